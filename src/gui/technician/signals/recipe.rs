//! A test signal, described by the few figures that make it.

use std::sync::Arc;

use crate::dsp::rate::SampleRate;
use crate::gui::scope::Capture;
use crate::signals::OutOfRange;
use crate::signals::dsc::Band;
use crate::signals::tones::{Calibration, Tones};

#[derive(Clone, PartialEq)]
pub enum Recipe {
    Tones(Tones),
    Calibration {
        signal: Calibration,
        band: Band,
        length_s: f64,
    },
}

/// Minutes of Morse are made at a rate that keeps them small. Playing resamples them.
const LONG_S: f64 = 61.0;
const LONG_RATE_HZ: u32 = 12_000;

impl Recipe {
    pub fn render(&self) -> Result<Arc<Capture>, OutOfRange> {
        let length_s = match self {
            Self::Tones(tones) => tones.length_s(),
            Self::Calibration { length_s, .. } => *length_s,
        };
        let rate = SampleRate::new(LONG_RATE_HZ)
            .ok()
            .filter(|_| length_s > LONG_S)
            .unwrap_or(SampleRate::DEFAULT);
        let samples: Vec<f32> = match self {
            Self::Tones(tones) => tones.samples(rate).collect(),
            Self::Calibration { signal, band, .. } => signal.samples(*band, length_s, rate)?,
        };
        Ok(Arc::new(Capture::new(rate, 0, samples.into(), None)))
    }
}
