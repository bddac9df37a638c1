//! A sliding window on a stream, from which a signal is cut once it has been found.

use std::ops::Range;

use super::level::mean_power;
use super::rate::SampleRate;

/// A mean over this time cancels 1300 Hz and, nearly, 2100 and 2200 Hz.
const HUM_MEAN_S: f64 = 3.0 / 1300.0;

/// Keying whose phase jumps has up to half this share of its own power down there.
const MIN_HUM_SHARE: f64 = 0.02;

pub struct SampleHistory {
    rate: SampleRate,
    kept: usize,
    first: u64,
    samples: Vec<f32>,
}

/// A stretch of the stream. Indexes count from its own first sample.
pub struct Excerpt {
    pub rate: SampleRate,
    pub first: u64,
    pub samples: Vec<f32>,
}

impl SampleHistory {
    /// It holds at least the newest block, and the `kept_s` before it.
    pub fn new(rate: SampleRate, kept_s: f64) -> Self {
        Self {
            rate,
            kept: rate.samples(kept_s),
            first: 0,
            samples: Vec::new(),
        }
    }

    /// For a stream that is joined at this sample.
    pub fn starting_at(self, first: u64) -> Self {
        Self { first, ..self }
    }

    pub fn push(&mut self, block: &[f32]) {
        // Old samples go in batches, since dropping them moves the rest.
        let old = self.samples.len().saturating_sub(self.kept);
        if old > self.kept / 2 {
            self.samples.drain(..old);
            self.first += old as u64;
        }
        self.samples.extend_from_slice(block);
    }

    pub fn rate(&self) -> SampleRate {
        self.rate
    }

    /// How many samples the stream has had.
    pub fn end(&self) -> u64 {
        self.first + self.samples.len() as u64
    }

    pub fn end_s(&self) -> f64 {
        self.rate.seconds(self.end())
    }

    /// The part of a range that is held.
    pub fn held(&self, range: Range<u64>) -> Range<u64> {
        let start = range.start.clamp(self.first, self.end());
        start..range.end.clamp(start, self.end())
    }

    /// As much of the range as is held.
    pub fn slice(&self, range: Range<u64>) -> &[f32] {
        let Range { start, end } = self.held(range);
        &self.samples[(start - self.first) as usize..(end - self.first) as usize]
    }

    /// As much of the time as is held, without its hum and DC.
    pub fn excerpt(&self, span_s: Range<f64>) -> Excerpt {
        let [start, end] =
            [span_s.start, span_s.end].map(|time_s| self.rate.samples(time_s) as u64);
        let mut samples = self.slice(start..end).to_vec();
        remove_hum(&mut samples, self.rate);
        Excerpt {
            rate: self.rate,
            first: self.held(start..end).start,
            samples,
        }
    }
}

impl Excerpt {
    pub fn rate_hz(&self) -> f64 {
        self.rate.hz().into()
    }

    /// The stream's time at an index.
    pub fn time_s(&self, index: f64) -> f64 {
        (self.first as f64 + index) / self.rate_hz()
    }

    /// Where a time falls, between samples and perhaps outside the excerpt.
    pub fn position(&self, time_s: f64) -> f64 {
        time_s * self.rate_hz() - self.first as f64
    }

    /// The nearest sample of the excerpt, or its end.
    pub fn index(&self, time_s: f64) -> usize {
        (self.position(time_s).round() as usize).min(self.samples.len())
    }
}

/// Any filter smears edges a little, so audio with no hum to speak of is left as it is.
fn remove_hum(samples: &mut [f32], rate: SampleRate) {
    let reach = rate.samples(HUM_MEAN_S / 2.0);
    // A pass takes mains hum down by about 27 dB.
    for _ in 0..3 {
        let hum = moving_mean(&moving_mean(samples, reach), reach);
        if mean_power(&hum) <= MIN_HUM_SHARE * mean_power(samples) {
            return;
        }
        samples
            .iter_mut()
            .zip(hum)
            .for_each(|(sample, hum)| *sample -= hum);
    }
}

fn moving_mean(samples: &[f32], reach: usize) -> Vec<f32> {
    let mut count = reach.min(samples.len()) as u32;
    let mut sum: f64 = samples.iter().take(reach).copied().map(f64::from).sum();
    let mut means = vec![0.0; samples.len()];
    for (index, mean) in means.iter_mut().enumerate() {
        let mut change = 0.0;
        if index + reach < samples.len() {
            (change, count) = (f64::from(samples[index + reach]), count + 1);
        }
        if index > reach {
            (change, count) = (change - f64::from(samples[index - reach - 1]), count - 1);
        }
        sum += change;
        *mean = sum as f32 / count as f32;
    }
    means
}
