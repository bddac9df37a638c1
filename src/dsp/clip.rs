//! A piece of audio that is cheap to pass between threads, and spans of time in it.

use std::f64::consts::TAU;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::level::{mean_power, peak};
use super::rate::SampleRate;
use super::resample::Resampler;
use super::sine::SumsOfSquares;

/// Seconds from the start of a clip.
pub type Span = Range<f64>;

/// Mono samples, with full scale at ±1.
#[derive(Clone, PartialEq)]
pub struct Clip {
    pub rate: SampleRate,
    pub samples: Arc<[f32]>,
}

impl Clip {
    pub fn new(rate: SampleRate, samples: Vec<f32>) -> Self {
        Self {
            rate,
            samples: samples.into(),
        }
    }

    pub fn seconds(&self) -> f64 {
        self.rate.seconds(self.samples.len() as u64)
    }

    pub fn peak(&self) -> f32 {
        peak(&self.samples)
    }

    /// The samples whose instants lie in a span.
    pub fn indices(&self, span: &Span) -> Range<usize> {
        let rate_hz = f64::from(self.rate.hz());
        let index = |time_s: f64| ((time_s * rate_hz).ceil() as usize).min(self.samples.len());
        index(span.start)..index(span.end.max(span.start))
    }

    pub fn during(&self, span: &Span) -> &[f32] {
        &self.samples[self.indices(span)]
    }

    pub fn power(&self, span: &Span) -> f64 {
        mean_power(self.during(span))
    }

    /// Takes the least-squares sine of this frequency out of a span.
    pub fn fit_sine(&self, span: &Span, hz: f64) -> SumsOfSquares {
        SumsOfSquares::of(self.during(span), TAU * hz / f64::from(self.rate.hz()))
    }

    pub fn scaled(&self, gain: f32) -> Self {
        let samples = self.samples.iter().map(|x| x * gain).collect();
        Self { samples, ..*self }
    }

    pub fn without_offset(&self, offset: f32) -> Self {
        Self::new(self.rate, self.samples.iter().map(|x| x - offset).collect())
    }

    pub fn resampled(&self, rate: SampleRate) -> Self {
        if rate == self.rate {
            return self.clone();
        }
        let mut resampler = Resampler::new(self.rate, rate, 1);
        let mut samples = resampler.push(&[&self.samples]).remove(0);
        samples.extend(resampler.finish().remove(0));
        Self::new(rate, samples)
    }
}

pub fn shrink(span: &Span, margin_s: f64) -> Span {
    span.start + margin_s..span.end - margin_s
}

pub fn length_s(span: &Span) -> f64 {
    span.end - span.start
}

impl fmt::Debug for Clip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Clip({:.3} s at {} Hz)", self.seconds(), self.rate.hz())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_resampled_tone_keeps_its_pitch_level_and_length() {
        let tone = |hz: u32| -> Vec<f32> {
            let turns = |index| 2100.0 * f64::from(index) / f64::from(hz);
            (0..hz / 5)
                .map(|index| (turns(index) * std::f64::consts::TAU).sin() as f32)
                .collect()
        };
        for from_hz in [8_000, 44_100, 250_000, 384_000] {
            let from = SampleRate::new(from_hz).unwrap();
            let made = Clip::new(from, tone(from_hz))
                .resampled(SampleRate::DEFAULT)
                .samples;
            assert!(made.len().abs_diff(9600) <= 1);
            let middle = &made[2400..7200];
            let rises = middle
                .windows(2)
                .filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0)
                .count();
            let power = mean_power(middle);
            assert!(
                rises.abs_diff(210) <= 1 && (power - 0.5).abs() < 0.005,
                "from {from_hz} Hz"
            );
        }
    }
}
