//! Instantaneous frequency: a windowed-sinc filter makes the analytic signal, and its turn is read.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::rate::SampleRate;
use super::window::{hann, sinc};

/// Weaker than this share of the strongest, a signal has no frequency to speak of: -26 dB.
const FAINTEST_SHARE: f64 = 0.0025;

/// Lengths are in samples.
#[derive(Clone, Copy, Debug)]
pub struct Discriminator {
    pub rate: SampleRate,
    pub center_hz: f64,
    /// Either side of the center.
    pub cutoff_hz: f64,
    pub filter_size: usize,
    pub step: usize,
    /// The turn is read over this many steps. More average more noise, but wrap around sooner.
    pub lag: usize,
}

/// The frequency of some audio over time.
#[derive(Clone, Debug)]
pub struct FrequencyTrace {
    /// Where the first value lies in the audio, in samples.
    pub first: f64,
    pub step: f64,
    /// Not a number where the audio is silent.
    pub hz: Vec<f32>,
}

impl Discriminator {
    /// The frequency and the power at each step.
    pub fn run(self, samples: &[f32]) -> Vec<(f64, f64)> {
        let Self {
            center_hz,
            filter_size: size,
            lag,
            ..
        } = self;
        let rate_hz = f64::from(self.rate.hz());
        let tap = |index: usize| {
            let from_middle = index as f64 - (size - 1) as f64 / 2.0;
            let window = hann((index + 1) as f64 / (size + 1) as f64);
            Complex64::from_polar(
                window * sinc(2.0 * self.cutoff_hz * from_middle / rate_hz),
                -TAU * center_hz * from_middle / rate_hz,
            )
        };
        let taps: Vec<Complex64> = (0..size).map(tap).collect();
        let filter = |window: &[f32]| -> Complex64 {
            let products = window.iter().zip(&taps);
            products.map(|(&sample, tap)| tap * f64::from(sample)).sum()
        };
        let analytic: Vec<Complex64> = samples
            .windows(size)
            .step_by(self.step)
            .map(filter)
            .collect();
        let radians_per_hz = TAU * (lag * self.step) as f64 / rate_hz;
        let at_center = Complex64::cis(center_hz * radians_per_hz);
        let read = |span: &[Complex64]| {
            let turn = span[lag] * (span[0] * at_center).conj();
            (center_hz + turn.arg() / radians_per_hz, turn.norm())
        };
        analytic.windows(lag + 1).map(read).collect()
    }
}

impl FrequencyTrace {
    /// Of keying between about these two tones.
    pub fn of(rate: SampleRate, samples: &[f32], [low_hz, high_hz]: [f64; 2]) -> Self {
        let cutoff_hz = 1.5 * (high_hz - low_hz);
        let filter_size = rate.samples(2.0 / cutoff_hz);
        let (step, lag) = ((filter_size / 12).max(1), 2);
        let center_hz = low_hz.midpoint(high_hz);
        let values = Discriminator {
            rate,
            center_hz,
            cutoff_hz,
            filter_size,
            step,
            lag,
        }
        .run(samples);
        let floor = FAINTEST_SHARE * values.iter().map(|&(_, power)| power).fold(0.0, f64::max);
        let audible = |(hz, power)| if power > floor { hz as f32 } else { f32::NAN };
        Self {
            first: (filter_size - 1 + lag * step) as f64 / 2.0,
            step: step as f64,
            hz: values.into_iter().map(audible).collect(),
        }
    }

    /// The values between two places in the audio.
    pub fn between(&self, start: f64, end: f64) -> std::ops::Range<usize> {
        let index = |at: f64| (((at - self.first) / self.step).ceil() as usize).min(self.hz.len());
        index(start)..index(end.max(start))
    }
}
