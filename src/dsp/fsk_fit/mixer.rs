//! Fits a sine of one frequency to any span of an excerpt, in constant time.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::Complex64;

use super::Pair;
use crate::dsp::history::Excerpt;

/// A bit is cut no finer than this, which bounds the memory at high sample rates.
const MAX_STEPS_PER_BIT: f64 = 128.0;

#[derive(Clone)]
pub struct Mixer {
    pub hz: f64,
    /// Spans begin and end on multiples of this many samples.
    pub step: usize,
    radians_per_sample: f64,
    /// Running sums at each step: of the audio times the sine, and of its square.
    sums: Vec<(Complex64, f64)>,
}

/// The least-squares sine of a span.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sine {
    /// Its peak amplitude, and its phase at the middle of the span asked for.
    pub phasor: Complex64,
    /// The part of the span's energy that it explains, and the part that it doesn't.
    pub energy: f64,
    pub residual: f64,
    /// The middle of the samples used.
    pub middle: f64,
}

impl Mixer {
    pub fn pair(excerpt: &Excerpt, hz: Pair<f64>, samples_per_bit: f64) -> Pair<Self> {
        let step = (samples_per_bit / MAX_STEPS_PER_BIT).ceil() as usize;
        Pair::from_fn(|is_y| Self::new(&excerpt.samples, *hz.of(is_y), excerpt.rate_hz(), step))
    }

    pub fn new(samples: &[f32], hz: f64, rate_hz: f64, step: usize) -> Self {
        let radians_per_sample = TAU * hz / rate_hz;
        let (turn_sin, turn_cos) = (-radians_per_sample).sin_cos();
        let (mut cos, mut sin) = (1.0, 0.0);
        let (mut sum, mut energy) = (Complex64::ZERO, 0.0);
        let mut sums = Vec::with_capacity(samples.len() / step + 1);
        sums.push((sum, energy));
        for chunk in samples.chunks_exact(step) {
            for &sample in chunk {
                let sample = f64::from(sample);
                sum.re += sample * cos;
                sum.im += sample * sin;
                energy += sample * sample;
                (cos, sin) = (
                    cos * turn_cos - sin * turn_sin,
                    cos * turn_sin + sin * turn_cos,
                );
            }
            sums.push((sum, energy));
        }
        Self {
            hz,
            step,
            radians_per_sample,
            sums,
        }
    }

    /// Fits the samples in a span. Fewer than two give a sine of nothing.
    pub fn fit(&self, span: Range<f64>) -> Sine {
        let index = |position: f64| {
            ((position / self.step as f64).ceil() as usize).min(self.sums.len() - 1)
        };
        let (first, last) = (index(span.start), index(span.end));
        let count = (last.saturating_sub(first) * self.step) as f64;
        if count < 2.0 {
            return Sine::default();
        }
        let middle = (first * self.step) as f64 + (count - 1.0) / 2.0;
        let sum = (self.sums[last].0 - self.sums[first].0)
            * Complex64::cis(self.radians_per_sample * middle);
        // About the middle, cosine and sine are orthogonal, but over so few cycles not equally strong.
        let imbalance = (self.radians_per_sample * count).sin() / self.radians_per_sample.sin();
        let phasor = Complex64::new(
            2.0 * sum.re / (count + imbalance),
            2.0 * sum.im / (count - imbalance),
        );
        let energy = phasor.re * sum.re + phasor.im * sum.im;
        Sine {
            phasor: phasor
                * Complex64::cis(
                    self.radians_per_sample * (span.start.midpoint(span.end) - middle),
                ),
            energy,
            residual: (self.sums[last].1 - self.sums[first].1 - energy).max(0.0),
            middle,
        }
    }
}
