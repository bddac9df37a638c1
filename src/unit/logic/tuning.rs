//! What suits one board and its radio. It is no part of a job, so a write leaves it alone.

use core::ops::RangeInclusive;

use super::keyword::keywords;
use crate::signals::dsc::{Band, Modulation};

/// A test tone ends by itself after this long.
pub const TONE_MS: u32 = 60_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tuning {
    /// The transmitter is keyed this long before the audio starts.
    pub ptt_lead_ms: u16,
    /// Raises the tones and the baud rate, to make up for a slow crystal.
    pub trim_ppm: i16,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            ptt_lead_ms: 300,
            trim_ppm: 0,
        }
    }
}

impl Tuning {
    /// The longest keeps a transmission under 2 s, and so within a board's watchdog.
    pub const PTT_LEAD_MS: RangeInclusive<u16> = 50..=1_200;
    pub const TRIM_PPM: RangeInclusive<i16> = -200..=200;

    pub fn is_valid(self) -> bool {
        Self::PTT_LEAD_MS.contains(&self.ptt_lead_ms) && Self::TRIM_PPM.contains(&self.trim_ppm)
    }

    /// What to send with, by the board's own clock.
    pub fn modulation(self) -> Modulation {
        sped_up(Modulation::nominal(Band::Vhf), self.trim_ppm)
    }
}

pub(crate) fn sped_up(modulation: Modulation, ppm: i16) -> Modulation {
    const MILLION: i64 = 1_000_000;
    let scale = |it: u32| (i64::from(it) * (MILLION + i64::from(ppm)) + MILLION / 2) / MILLION;
    Modulation {
        y_millihertz: scale(modulation.y_millihertz) as u32,
        b_millihertz: scale(modulation.b_millihertz) as u32,
        millibaud: scale(modulation.millibaud) as u32,
        ..modulation
    }
}

keywords! {
    /// One of the call's two tones, held steady at its level in a call.
    pub enum Tone {
        Y = "1300", "1300 Hz";
        B = "2100", "2100 Hz";
    }
}
