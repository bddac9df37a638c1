//! What is there with the transmitter off: neighbors, and the receiver's own spurs and DC spike.

use std::ops::Range;

use num_complex::Complex64;

use super::density::{Density, around};
use super::detector::{BIN_HZ, MOST_SPIKE_POWER};
use crate::dsp::median;

/// Fewer frames are too noisy to tell a spur by, and earlier ones fade.
const LEAST_FRAMES: u32 = 4;
const MOST_FRAMES: u32 = 48;
/// A line spreads this far in the detector's frames.
pub const LINE_REACH_HZ: f64 = 2.0 * BIN_HZ;

#[derive(Clone)]
pub struct Ambient {
    density: Density,
    spike: Complex64,
    frames: u32,
}

impl Ambient {
    pub fn new(span_hz: Range<f64>) -> Self {
        Self {
            density: Density::silent(span_hz, BIN_HZ),
            spike: Complex64::ZERO,
            frames: 0,
        }
    }

    pub fn add(&mut self, density: &Density, spike: Complex64) {
        self.frames = (self.frames + 1).min(MOST_FRAMES);
        let share = 1.0 / f64::from(self.frames);
        self.density.blend(density, share);
        self.spike += (spike - self.spike) * share;
    }

    pub fn forget(&mut self) {
        self.frames = 0;
    }

    pub fn is_known(&self) -> bool {
        self.frames >= LEAST_FRAMES
    }

    pub fn noise_per_hz(&self) -> Option<f64> {
        let cells = self.density.cells(self.density.span_hz());
        (self.is_known()).then(|| median(cells.map(|(_, power)| power)) / BIN_HZ)
    }

    /// The DC spike's amplitude and phase.
    pub fn spike(&self) -> Option<Complex64> {
        (self.is_known() && self.spike.norm_sqr() < MOST_SPIKE_POWER).then_some(self.spike)
    }

    /// The power about an offset, if that stands out of the noise.
    pub fn line_power(&self, hz: f64, noise_per_hz: f64) -> f64 {
        let power = self.density.power(around(hz, LINE_REACH_HZ));
        let stands_out = power > 5.0 * noise_per_hz * 2.0 * LINE_REACH_HZ;
        if self.is_known() && stands_out {
            power
        } else {
            0.0
        }
    }
}
