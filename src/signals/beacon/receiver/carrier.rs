//! Coherent detection. A fifth of a burst's power stays in its carrier, which gives the phase.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::{Complex32, Complex64};

use super::waveform::{Clock, PERIOD, RATE_HZ, Waveform};
use crate::dsp::{decibels, mean};

/// The carrier is looked for this far from the detector's bin, in these steps.
const REACH_HZ: f64 = 14.0;
const STEP_HZ: f64 = 0.5;

/// A stretch of IQ with one carrier at about 0 Hz.
#[derive(Clone)]
pub struct Baseband {
    pub samples: Vec<Complex32>,
    pub rate_hz: f64,
    /// The stream's time at the first sample.
    pub start_s: f64,
    /// How far the samples are true on their narrower side.
    pub reach_hz: f64,
}

impl Baseband {
    /// The samples of a span of the stream's time, as far as they are held.
    pub fn indices(&self, span_s: Range<f64>) -> Range<usize> {
        let index = |time_s: f64| ((time_s - self.start_s) * self.rate_hz).ceil() as usize;
        let start = index(span_s.start).min(self.samples.len());
        start..index(span_s.end).clamp(start, self.samples.len())
    }

    pub fn time_s(&self, index: usize) -> f64 {
        self.start_s + index as f64 / self.rate_hz
    }

    /// Moves the strongest line of a span to 0 Hz, and returns where it was. For [`RATE_HZ`].
    pub(super) fn center(&mut self, span_s: Range<f64>) -> f64 {
        let blocks = block_sums(&self.samples[self.indices(span_s)]);
        let power = |hz: f64| {
            let turn = Complex32::cis((TAU * hz * PERIOD as f64 / RATE_HZ) as f32);
            let horner = |sum: Complex32, block: &Complex32| sum * turn + block;
            blocks.iter().fold(Complex32::ZERO, horner).norm_sqr()
        };
        let steps = (REACH_HZ / STEP_HZ) as i32;
        let tried = (-steps..=steps).map(|step| f64::from(step) * STEP_HZ);
        let best = tried
            .map(|hz| (power(hz), hz))
            .max_by(|a, b| a.0.total_cmp(&b.0));
        let hz = best.map_or(0.0, |it| it.1);
        let (mut phasor, turn) = (Complex64::ONE, Complex64::cis(-TAU * hz / RATE_HZ));
        for sample in &mut self.samples {
            *sample *= Complex32::new(phasor.re as f32, phasor.im as f32);
            phasor *= turn;
        }
        hz
    }

    /// The parts in phase with the carrier and in quadrature, which holds the bits. The carrier's
    /// phase is that of the mean over `reach` bits to each side, under a triangular window.
    pub(super) fn arms(&self, reach: usize) -> [Waveform; 2] {
        let carrier = smoothed(&smoothed(&block_sums(&self.samples), reach / 2), reach / 2);
        let (mut in_phase, mut quadrature) = (Vec::new(), Vec::new());
        for (block, carrier) in self.samples.chunks(PERIOD).zip(carrier) {
            let back = carrier.conj().unscale(carrier.norm() + f32::MIN_POSITIVE);
            in_phase.extend(block.iter().map(|z| z.re * back.re - z.im * back.im));
            quadrature.extend(block.iter().map(|z| z.re * back.im + z.im * back.re));
        }
        [in_phase, quadrature].map(Waveform::new)
    }
}

/// From a stretch of the plain carrier, with the noise as the matched filter passes it.
pub(super) fn cn0_dbhz(arms: [&Waveform; 2], plain: Range<usize>) -> f64 {
    let amplitude = mean(
        arms[0].samples[plain.clone()]
            .iter()
            .map(|&it| f64::from(it)),
    );
    let clock = Clock {
        start: plain.start as f64 - 0.5,
        period: PERIOD as f64,
    };
    let halves = 0..(2 * plain.len() / PERIOD).saturating_sub(1);
    let power = |half: usize| {
        arms.iter()
            .map(|it| it.bit(clock, half as f64 / 2.0).powi(2))
            .sum()
    };
    let density = mean(halves.map(power)) / (PERIOD as f64 * RATE_HZ);
    (decibels(amplitude * amplitude) - decibels(density)).min(120.0)
}

fn block_sums(samples: &[Complex32]) -> Vec<Complex32> {
    samples.chunks(PERIOD).map(|it| it.iter().sum()).collect()
}

/// The moving sum over `reach` values to each side.
pub fn smoothed(values: &[Complex32], reach: usize) -> Vec<Complex32> {
    let mut sums = vec![Complex64::ZERO; values.len() + 1];
    for (index, z) in values.iter().enumerate() {
        sums[index + 1] = sums[index] + Complex64::new(z.re.into(), z.im.into());
    }
    let around = |index: usize| {
        let sum = sums[values.len().min(index + reach + 1)] - sums[index.saturating_sub(reach)];
        Complex32::new(sum.re as f32, sum.im as f32)
    };
    (0..values.len()).map(around).collect()
}
