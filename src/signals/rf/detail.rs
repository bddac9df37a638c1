//! What an RF measurement holds besides its figures.

use super::emission::Emission;
use crate::dsp::{Estimate, rounded};

#[derive(Clone, Debug, PartialEq)]
pub struct RfDetail {
    /// `None` if the capture doesn't say where it is.
    pub channel_hz: Option<f64>,
    pub emission: Emission,
    /// The transmitter's mean power, as the mask took it.
    pub power_w: f64,
    /// From the channel, by the receiver's uncorrected crystal.
    pub carrier_offset_hz: Option<Estimate>,
    /// It was still on the air, and a later measurement with the same start replaces this one.
    pub is_ongoing: bool,
    /// kHz from the middle of the mask, and dB over the mean power in `resolution_hz`.
    pub spectrum: Vec<[f32; 2]>,
    pub resolution_hz: f64,
    /// The mask's lower and upper halves, each as a line on the same axes.
    pub mask: [Vec<[f32; 2]>; 2],
}

impl RfDetail {
    /// Nothing is drawn under this.
    pub const FLOOR_DB: f64 = -80.0;

    /// Such as "16K0G2B on 156.525 MHz".
    pub fn heading(&self) -> String {
        match self.channel_hz {
            Some(hz) if hz < 30e6 => format!("{} on {} kHz", self.emission, hz.round() / 1e3),
            Some(hz) => format!("{} on {} MHz", self.emission, hz.round() / 1e6),
            None => self.emission.to_string(),
        }
    }

    pub fn plot_title(&self) -> String {
        format!("{}, under {}", self.heading(), self.mask_in_words())
    }

    /// The spectrum or half of the mask, as it is kept and printed.
    pub fn printed(line: &[[f32; 2]]) -> Vec<[f64; 2]> {
        let point = |&[khz, db]: &[f32; 2]| {
            [
                rounded(khz.into(), 3),
                rounded(f64::from(db).max(Self::FLOOR_DB), 1),
            ]
        };
        line.iter().map(point).collect()
    }

    pub fn mask_in_words(&self) -> String {
        format!(
            "the mask for a transmitter taken as {} W. Levels are in {} Hz, against its mean power",
            self.power_w, self.resolution_hz
        )
    }
}
