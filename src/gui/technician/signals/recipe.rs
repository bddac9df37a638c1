//! A test signal, described by the few figures that make it.

use std::sync::Arc;

use crate::dsp::rate::SampleRate;
use crate::gui::kit::sentence;
use crate::gui::scope::Capture;
use crate::signals::dsc::Band;
use crate::signals::nbdp::{self, Sending, Transmission};
use crate::signals::tones::{Calibration, Tones};

#[derive(Clone, PartialEq)]
pub enum Recipe {
    Tones(Tones),
    Printing(Transmission, Sending),
    Calibration {
        signal: Calibration,
        band: Band,
        length_s: f64,
    },
}

/// Minutes of Morse or text are made at a rate that keeps them small. Playing resamples them.
const LONG_S: f64 = 61.0;
const LONG_RATE_HZ: u32 = 12_000;

impl Recipe {
    pub fn render(&self) -> Result<Arc<Capture>, String> {
        let length_s = match self {
            Self::Tones(tones) => tones.length_s(),
            Self::Printing(transmission, _) => transmission.seconds(),
            Self::Calibration { length_s, .. } => *length_s,
        };
        let rate = SampleRate::new(LONG_RATE_HZ)
            .ok()
            .filter(|_| length_s > LONG_S)
            .unwrap_or(SampleRate::DEFAULT);
        let samples: Vec<f32> = match self {
            Self::Tones(tones) => tones.samples(rate).collect(),
            Self::Calibration { signal, band, .. } => {
                signal.samples(*band, length_s, rate).map_err(sentence)?
            }
            Self::Printing(transmission, sending) => {
                let clip = sending.render(transmission, rate).map_err(sentence)?;
                let read = nbdp::hear(&clip)
                    .pop()
                    .map(|heard| heard.into_message(rate));
                return Ok(Arc::new(Capture::new(rate, 0, clip.samples, read)));
            }
        };
        Ok(Arc::new(Capture::new(rate, 0, samples.into(), None)))
    }
}
