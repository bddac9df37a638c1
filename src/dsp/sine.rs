//! The oscillator, and the least-squares fit of a sine of known frequency.
//!
//! This is the three-parameter sine fit of IEEE 1057 without its offset. With time counted from the
//! middle of N samples, cos ωn and sin ωn are orthogonal, and their energies are (N ± D) / 2, where
//! D = sin Nω / sin ω. So the fit is the correlation Σ x e^(-jωn), with each part divided by its own.

use std::f64::consts::TAU;
use std::ops::{Add, Range};

use num_complex::Complex64;

/// A complex oscillator by recurrence: each sample is the last one, turned by a step.
#[derive(Clone, Copy)]
pub struct Oscillator {
    phasor: Complex64,
    turn: Complex64,
}

impl Oscillator {
    pub fn new(first: Complex64, radians_per_sample: f64) -> Self {
        Self {
            phasor: first,
            turn: Complex64::cis(radians_per_sample),
        }
    }

    /// The next sample. The product is written out, which keeps unoptimised builds quick.
    #[inline(always)]
    pub fn advance(&mut self) -> Complex64 {
        let (now, turn) = (self.phasor, self.turn);
        self.phasor.re = now.re * turn.re - now.im * turn.im;
        self.phasor.im = now.re * turn.im + now.im * turn.re;
        now
    }
}

/// The sums Σ x e^(-jωn) and Σ x² of the samples so far.
pub struct Correlator {
    oscillator: Oscillator,
    pub sum: Complex64,
    energy: f64,
}

impl Correlator {
    pub fn new(radians_per_sample: f64) -> Self {
        Self {
            oscillator: Oscillator::new(Complex64::ONE, -radians_per_sample),
            sum: Complex64::ZERO,
            energy: 0.0,
        }
    }

    #[inline(always)]
    pub fn add(&mut self, sample: f64) {
        let phasor = self.oscillator.advance();
        self.sum.re += sample * phasor.re;
        self.sum.im += sample * phasor.im;
        self.energy += sample * sample;
    }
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

impl Sine {
    /// From a [`Correlator`]'s sums over these samples. Where the normal equations are singular, as
    /// for one sample or at 0 Hz, the sine explains nothing.
    fn solve(sum: Complex64, energy: f64, samples: Range<usize>, radians_per_sample: f64) -> Self {
        let count = samples.len() as f64;
        let middle = samples.start as f64 + (count - 1.0) / 2.0;
        let sum = sum * Complex64::cis(radians_per_sample * middle);
        let dirichlet = (radians_per_sample * count).sin() / radians_per_sample.sin();
        let (cos_energy, sin_energy) = ((count + dirichlet) / 2.0, (count - dirichlet) / 2.0);
        let phasor = if cos_energy * sin_energy > 1e-9 {
            Complex64::new(sum.re / cos_energy, sum.im / sin_energy)
        } else {
            Complex64::ZERO
        };
        let explained = phasor.re * sum.re + phasor.im * sum.im;
        Self {
            phasor,
            energy: explained,
            residual: (energy - explained).max(0.0),
            middle,
        }
    }
}

/// The energy of some samples, before and after a sine is taken out. Those of several fits add.
#[derive(Clone, Copy, Debug, Default)]
pub struct SumsOfSquares {
    pub count: usize,
    total: f64,
    pub residual: f64,
}

impl SumsOfSquares {
    pub fn of(samples: &[f32], radians_per_sample: f64) -> Self {
        let mut sums = Correlator::new(radians_per_sample);
        for &sample in samples {
            sums.add(sample.into());
        }
        let sine = Sine::solve(sums.sum, sums.energy, 0..samples.len(), radians_per_sample);
        Self {
            count: samples.len(),
            total: sums.energy,
            residual: sine.residual,
        }
    }

    pub fn power(&self) -> f64 {
        self.total / self.count.max(1) as f64
    }

    pub fn residual_power(&self) -> f64 {
        self.residual / self.count.max(1) as f64
    }

    pub fn tone_power(&self) -> f64 {
        self.power() - self.residual_power()
    }

    pub fn residual_share(&self) -> f64 {
        if self.total > 0.0 {
            self.residual / self.total
        } else {
            1.0
        }
    }
}

impl Add for SumsOfSquares {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            count: self.count + other.count,
            total: self.total + other.total,
            residual: self.residual + other.residual,
        }
    }
}

/// Prefix sums of a [`Correlator`], which fit a sine to any span in constant time.
#[derive(Clone)]
pub struct Mixer {
    pub hz: f64,
    /// Spans begin and end on multiples of this many samples.
    pub step: usize,
    radians_per_sample: f64,
    sums: Vec<(Complex64, f64)>,
}

impl Mixer {
    pub fn new(samples: &[f32], hz: f64, rate_hz: f64, step: usize) -> Self {
        let radians_per_sample = TAU * hz / rate_hz;
        let mut running = Correlator::new(radians_per_sample);
        let mut sums = Vec::with_capacity(samples.len() / step + 1);
        sums.push((running.sum, running.energy));
        for chunk in samples.chunks_exact(step) {
            for &sample in chunk {
                running.add(sample.into());
            }
            sums.push((running.sum, running.energy));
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
        let samples = first * self.step..last * self.step;
        if samples.len() < 2 {
            return Sine::default();
        }
        let (before, after) = (self.sums[first], self.sums[last]);
        let radians = self.radians_per_sample;
        let mut sine = Sine::solve(after.0 - before.0, after.1 - before.1, samples, radians);
        sine.phasor *= Complex64::cis(radians * (span.start.midpoint(span.end) - sine.middle));
        sine
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fraction_of_a_cycle_fits_exactly_and_a_singular_fit_explains_nothing() {
        let radians = TAU * 1300.0 / 48_000.0;
        let sample = |index| (0.5 * (radians * f64::from(index) + 1.0).cos()) as f32;
        let samples: Vec<f32> = (0..40).map(sample).collect();
        let sine = Mixer::new(&samples, 1300.0, 48_000.0, 1).fit(7.0..19.0);
        let expected = Complex64::from_polar(0.5, radians * 13.0 + 1.0);
        assert!((sine.phasor - expected).norm() < 1e-6, "{sine:?}");

        let share = |samples, radians| SumsOfSquares::of(samples, radians).residual_share();
        assert!(share(&samples[7..19], radians) < 1e-12);
        assert!(share(&samples, radians * 2100.0 / 1300.0) > 0.5);
        assert_eq!(
            [share(&samples[..1], radians), share(&samples, 0.0)],
            [1.0; 2]
        );
    }
}
