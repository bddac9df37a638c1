//! The recent past of a stream, from which a signal is measured once it has been found.

use std::ops::Range;

use super::noise::mean_power;
use super::rate::SampleRate;

/// The longest MF/HF call with its dots, and the time that the receiver takes to report it.
const KEPT_S: f64 = 40.0;
/// Old samples go in batches, since dropping them moves the rest.
const SLACK_S: f64 = 5.0;
/// A mean over this time cancels 1300 Hz and, nearly, 2100 and 2200 Hz.
const HUM_MEAN_S: f64 = 3.0 / 1300.0;

/// Keying whose phase jumps has up to half this share of its own power down there.
const MIN_HUM_SHARE: f64 = 0.02;

pub struct SampleHistory {
    rate: SampleRate,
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
    pub fn new(rate: SampleRate) -> Self {
        Self::starting_at(rate, 0)
    }

    pub fn starting_at(rate: SampleRate, first: u64) -> Self {
        Self {
            rate,
            first,
            samples: Vec::new(),
        }
    }

    pub fn push(&mut self, samples: &[f32]) {
        if self.samples.len() > self.rate.samples(KEPT_S + SLACK_S) {
            let old = self.samples.len() - self.rate.samples(KEPT_S);
            self.samples.drain(..old);
            self.first += old as u64;
        }
        self.samples.extend_from_slice(samples);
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

    /// As much of the range as is held.
    pub fn slice(&self, range: Range<u64>) -> &[f32] {
        let index = |sample: u64| (sample.clamp(self.first, self.end()) - self.first) as usize;
        &self.samples[index(range.start)..index(range.end.max(range.start))]
    }

    /// As much of the time as is held, without its hum and DC.
    pub fn excerpt(&self, span_s: Range<f64>) -> Excerpt {
        let [start, end] =
            [span_s.start, span_s.end].map(|time_s| self.rate.samples(time_s) as u64);
        let mut samples = self.slice(start..end).to_vec();
        remove_hum(&mut samples, self.rate);
        Excerpt {
            rate: self.rate,
            first: start.clamp(self.first, self.end()),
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
    let (mut sum, mut start, mut end) = (0.0, 0, 0);
    (0..samples.len())
        .map(|index| {
            while end < samples.len() && end <= index + reach {
                sum += f64::from(samples[end]);
                end += 1;
            }
            if start + reach < index {
                sum -= f64::from(samples[start]);
                start += 1;
            }
            (sum / (end - start) as f64) as f32
        })
        .collect()
}
