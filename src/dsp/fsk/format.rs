//! What the front end is told of a keying: its baud, its tones and its pass band.

use crate::dsp::window::hann;

/// The rate of the complex samples that the front end makes.
pub const BASEBAND_HZ: usize = 4800;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FskFormat {
    /// 1200 for fixed tones. For searched ones, a divisor of 600.
    pub baud: u32,
    /// The lower, then the higher.
    pub tones_hz: [u32; 2],
    /// Where the gain starts to rise, is full, starts to fall, and is gone.
    pub pass_band_hz: [f32; 4],
    /// The lowest and the highest centre to search, where the tones move with an SSB receiver's
    /// tuning. `None` for fixed tones, as through FM.
    pub searched_hz: Option<[u32; 2]>,
}

impl FskFormat {
    /// 100 Bd with a shift of 170 Hz, through an SSB receiver: MF/HF DSC and direct printing.
    pub const NARROW_BAND: Self = Self {
        baud: 100,
        tones_hz: [1615, 1785],
        pass_band_hz: [150.0, 300.0, 3200.0, 3500.0],
        searched_hz: Some([390, 3040]),
    };

    /// Of the front end's output.
    pub const fn samples_per_bit(&self) -> usize {
        BASEBAND_HZ / self.baud as usize
    }

    pub const fn centre_hz(&self) -> u32 {
        self.tones_hz[0].midpoint(self.tones_hz[1])
    }

    pub const fn shift_hz(&self) -> u32 {
        self.tones_hz[1] - self.tones_hz[0]
    }

    /// The pass band's gain, which has raised-cosine edges.
    pub(super) fn gain(&self, hz: f32) -> f32 {
        let rise =
            |start: f32, end: f32| hann(((hz - start) / (end - start)).clamp(0.0, 1.0) / 2.0);
        let [rising, full, falling, gone] = self.pass_band_hz;
        rise(rising, full) * (1.0 - rise(falling, gone))
    }
}
