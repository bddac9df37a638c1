//! From the receiver's nominal bits and cycles a bit to the stream's samples and hertz.

use crate::dsp::fsk::{FskFormat, PerTone, Scale};

const FORMAT: FskFormat = FskFormat::NARROW_BAND;
pub const HALF_SHIFT_CYCLES: f64 = FORMAT.shift_hz() as f64 / FORMAT.baud as f64 / 2.0;

#[derive(Clone, Copy)]
pub struct Timebase {
    scale: Scale,
    pub first_sample: u64,
}

impl Timebase {
    pub const fn new(scale: Scale, first_sample: u64) -> Self {
        Self {
            scale,
            first_sample,
        }
    }

    pub fn sample(self, bit: f64) -> f64 {
        self.first_sample as f64
            + self
                .scale
                .audio_sample(bit * FORMAT.samples_per_bit() as f64)
    }

    pub fn samples_in(self, bits: f64) -> f64 {
        self.sample(bits) - self.sample(0.0)
    }

    pub fn hz(self, cycles: f64) -> f64 {
        cycles * self.scale.baseband_hz / FORMAT.samples_per_bit() as f64
    }
}

/// B, and then Y.
pub fn tones_cycles(center_cycles: f64, is_inverted: bool) -> PerTone<f64> {
    let half_shift = if is_inverted { -1.0 } else { 1.0 } * HALF_SHIFT_CYCLES;
    [center_cycles + half_shift, center_cycles - half_shift]
}
