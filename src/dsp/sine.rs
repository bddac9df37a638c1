//! The oscillator, and the least-squares fit of a sine of known frequency.
//!
//! This is the three-parameter sine fit of IEEE 1057 without its offset. With time counted from the
//! middle of N samples, cos ωn and sin ωn are orthogonal, and their energies are (N ± D) / 2, where
//! D = sin Nω / sin ω. So the fit is the correlation Σ x e^(-jωn), with each part divided by its own.

use std::f64::consts::TAU;
use std::ops::{Add, Range};
use std::sync::Arc;

use num_complex::{Complex32, Complex64};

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

pub fn narrow(value: Complex64) -> Complex32 {
    Complex32::new(value.re as f32, value.im as f32)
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

/// The part of a span's energy that its least-squares sine explains, and the part that it doesn't.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shares {
    pub energy: f64,
    pub residual: f64,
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
    /// Shared, since a fit tries its variants on copies.
    sums: Arc<Vec<Prefix>>,
    /// 1 / (1 - e^(-2jω)), which sums the geometric series of the squared phasors.
    series: Complex64,
}

/// The sums of the samples before one, and the oscillator at that one.
#[derive(Clone, Copy)]
struct Prefix {
    sum: Complex64,
    energy: f64,
    phasor: Complex64,
}

impl Mixer {
    pub fn new(samples: &[f32], hz: f64, rate_hz: f64, step: usize) -> Self {
        Self::in_buffer(Vec::new(), samples, hz, rate_hz, step)
    }

    /// Mixes again in the same memory, since fresh pages cost more than the sums do.
    pub fn retune(&mut self, samples: &[f32], hz: f64, rate_hz: f64) {
        let buffer = Arc::into_inner(std::mem::take(&mut self.sums)).unwrap_or_default();
        *self = Self::in_buffer(buffer, samples, hz, rate_hz, self.step);
    }

    fn in_buffer(
        mut sums: Vec<Prefix>,
        samples: &[f32],
        hz: f64,
        rate_hz: f64,
        step: usize,
    ) -> Self {
        let radians_per_sample = TAU * hz / rate_hz;
        // Each step is summed against one table and then turned, so no sample waits for the last.
        let tap = |index: usize| Complex64::cis(-radians_per_sample * index as f64);
        let taps: Vec<Complex64> = (0..step).map(tap).collect();
        let mut oscillator = Oscillator::new(Complex64::ONE, -radians_per_sample * step as f64);
        let mut last = Prefix {
            sum: Complex64::ZERO,
            energy: 0.0,
            phasor: oscillator.advance(),
        };
        sums.clear();
        sums.reserve(samples.len() / step + 1);
        sums.push(last);
        let mut add = move |re: f64, im: f64, energy: f64| {
            last.sum.re += re * last.phasor.re - im * last.phasor.im;
            last.sum.im += re * last.phasor.im + im * last.phasor.re;
            last.energy += energy;
            last.phasor = oscillator.advance();
            last
        };
        if step == 1 {
            sums.extend(
                samples
                    .iter()
                    .map(move |&x| add(x as f64, 0.0, x as f64 * x as f64)),
            );
        } else {
            sums.extend(samples.chunks_exact(step).map(move |chunk| {
                let (mut re, mut im, mut energy, mut index) = (0.0, 0.0, 0.0, 0);
                while index < step {
                    let sample = chunk[index] as f64;
                    re += sample * taps[index].re;
                    im += sample * taps[index].im;
                    energy += sample * sample;
                    index += 1;
                }
                add(re, im, energy)
            }));
        }
        Self {
            hz,
            step,
            radians_per_sample,
            sums: sums.into(),
            series: (1.0 - tap(2)).inv(),
        }
    }

    /// The first step at or after a position. Without SSE4, `ceil` would be a call.
    #[inline(always)]
    fn index(&self, position: f64) -> usize {
        let steps = if self.step == 1 {
            position
        } else {
            position / self.step as f64
        };
        let whole = steps as u32;
        (whole as usize + usize::from(f64::from(whole) < steps)).min(self.sums.len() - 1)
    }

    /// What [`Self::fit`] finds of the energy, with no trigonometry. From the correlation S and
    /// Q = Σ e^(-2jωn), the sine explains 2 (N |S|² - Re Q* S²) / (N² - |Q|²).
    #[inline]
    pub fn shares(&self, span: Range<f64>) -> Shares {
        self.shares_between(self.steps(span))
    }

    /// The steps at which a span begins and ends.
    #[inline(always)]
    pub fn steps(&self, span: Range<f64>) -> (usize, usize) {
        (self.index(span.start), self.index(span.end))
    }

    #[inline(always)]
    pub fn shares_between(&self, (first, last): (usize, usize)) -> Shares {
        let count = (last.saturating_sub(first) * self.step) as u32 as f64;
        if count < 2.0 {
            return Shares::default();
        }
        let (before, after) = (&self.sums[first], &self.sums[last]);
        let sum = after.sum - before.sum;
        let squares = (before.phasor - after.phasor) * (before.phasor + after.phasor) * self.series;
        let determinant = count * count - squares.norm_sqr();
        let energy = if determinant > 4e-9 {
            2.0 * (count * sum.norm_sqr() - (squares.conj() * sum * sum).re) / determinant
        } else {
            0.0
        };
        Shares {
            energy: energy.max(0.0),
            residual: (after.energy - before.energy - energy).max(0.0),
        }
    }

    /// Fits the samples in a span. Fewer than two give a sine of nothing.
    pub fn fit(&self, span: Range<f64>) -> Sine {
        let (first, last) = (self.index(span.start), self.index(span.end));
        let samples = first * self.step..last * self.step;
        if samples.len() < 2 {
            return Sine::default();
        }
        let (before, after) = (self.sums[first], self.sums[last]);
        let radians = self.radians_per_sample;
        let mut sine = Sine::solve(
            after.sum - before.sum,
            after.energy - before.energy,
            samples,
            radians,
        );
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

        for (hz, step) in [(1300.0, 1), (2100.0, 1), (2100.0, 3), (0.0, 1)] {
            let mixer = Mixer::new(&samples, hz, 48_000.0, step);
            let (sine, shares) = (mixer.fit(6.5..30.0), mixer.shares(6.5..30.0));
            assert!((sine.energy - shares.energy).abs() < 1e-9, "{hz} Hz");
            assert!((sine.residual - shares.residual).abs() < 1e-9, "{hz} Hz");
        }

        let share = |samples, radians| SumsOfSquares::of(samples, radians).residual_share();
        assert!(share(&samples[7..19], radians) < 1e-12);
        assert!(share(&samples, radians * 2100.0 / 1300.0) > 0.5);
        assert_eq!(
            [share(&samples[..1], radians), share(&samples, 0.0)],
            [1.0; 2]
        );
    }
}
