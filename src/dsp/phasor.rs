//! One steady line in IQ, such as a receiver's DC spike: finding its amplitude and phase, and taking it out.

use std::f64::consts::TAU;

use num_complex::{Complex32, Complex64};

use super::sine::Oscillator;

/// A line's frequency, and where in its stream the samples at hand begin.
#[derive(Clone, Copy)]
pub struct Line {
    pub cycles_per_sample: f64,
    pub first_sample: u64,
}

impl Line {
    fn oscillator(self, phasor: Complex64) -> Oscillator {
        let cycles = (self.cycles_per_sample * self.first_sample as f64).fract();
        let first = phasor * Complex64::cis(TAU * cycles);
        Oscillator::new(first, TAU * self.cycles_per_sample)
    }

    /// The samples' correlation with the line: its phasor at the stream's start, times their count.
    pub fn correlate(self, samples: impl Iterator<Item = Complex32>) -> Complex64 {
        let mut oscillator = self.oscillator(Complex64::ONE);
        let term = |z: Complex32| Complex64::new(z.re.into(), z.im.into());
        samples.map(|z| term(z) * oscillator.advance().conj()).sum()
    }

    pub fn subtract(self, phasor: Complex64, samples: &mut [Complex32]) {
        let mut oscillator = self.oscillator(phasor);
        for sample in samples {
            let Complex64 { re, im } = oscillator.advance();
            *sample -= Complex32::new(re as f32, im as f32);
        }
    }
}
