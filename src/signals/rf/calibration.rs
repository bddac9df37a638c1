//! The SDR's crystal, which sets both its tuning and its sample rate.

use super::detail::RfDetail;
use crate::check::SoundCardClock;
use crate::dsp::{Estimate, rounded};

/// No working crystal is further off than this.
const MAX_PPM: f64 = 1000.0;
/// An RTL-SDR tunes in steps of up to this, so its error differs a little from channel to channel.
const TUNING_STEP_PPM: f64 = 0.35;
/// A carrier that is less sure than this is too weak or too unsteady to be a reference.
const WORST_REFERENCE_PPM: f64 = 1.0;

/// How fast the receiver runs. A fast one makes carriers read low.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RfCalibration {
    ppm: f64,
    uncertainty_ppm: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum CalibrationError {
    #[error("an SDR error of {0} ppm is not credible; give -{MAX_PPM} to {MAX_PPM} ppm")]
    Offset(f64),
    #[error("an SDR uncertainty of {0} ppm is not possible; give 0 to {MAX_PPM} ppm")]
    Uncertainty(f64),
    #[error(
        "no steady carrier was heard on the channel; tune to the reference's exact frequency, and listen for 2 s or more"
    )]
    NoReference,
}

impl RfCalibration {
    pub const MOST_PPM: f64 = MAX_PPM;
    /// How far a warm dongle may stray from a figure that is given with no uncertainty.
    pub const USUAL_DRIFT_PPM: f64 = 2.0;
    /// Why a frequency is not judged.
    pub(crate) const NOT_CALIBRATED: &str = "The SDR is not calibrated, and may be 100 ppm off. Calibrate it on the RF page, or give its error (--rf-ppm).";
    pub(crate) const NO_CENTER: &str = "The capture doesn't say what frequency it is on (--centre-hz), so the error can't be judged.";
    /// What a plain dongle may be.
    pub(crate) const UNKNOWN: Self = Self {
        ppm: 0.0,
        uncertainty_ppm: 100.0,
    };
    /// For IQ that was computed, and met no crystal.
    pub const EXACT: Self = Self {
        ppm: 0.0,
        uncertainty_ppm: 0.0,
    };

    pub fn new(ppm: f64, uncertainty_ppm: f64) -> Result<Self, CalibrationError> {
        if !(-MAX_PPM..=MAX_PPM).contains(&ppm) {
            return Err(CalibrationError::Offset(ppm));
        }
        if !(0.0..=MAX_PPM).contains(&uncertainty_ppm) {
            return Err(CalibrationError::Uncertainty(uncertainty_ppm));
        }
        Ok(Self {
            ppm,
            uncertainty_ppm,
        })
    }

    /// From a transmission that is known to be on its channel's frequency, within `reference_ppm`.
    pub fn from_carrier(heard: &RfDetail, reference_ppm: f64) -> Result<Self, CalibrationError> {
        Self::new(0.0, reference_ppm)?;
        let found = heard.channel_hz.zip(heard.carrier_offset_hz);
        let (channel_hz, offset_hz) = found.ok_or(CalibrationError::NoReference)?;
        let ppm = offset_hz.times(-1e6 / (channel_hz + offset_hz.value));
        if ppm.uncertainty > WORST_REFERENCE_PPM {
            return Err(CalibrationError::NoReference);
        }
        let doubt_ppm = ppm.uncertainty + reference_ppm + TUNING_STEP_PPM + 0.01;
        Self::new(rounded(ppm.value, 2), rounded(doubt_ppm, 2))
    }

    pub const fn ppm(self) -> f64 {
        self.ppm
    }

    pub const fn uncertainty_ppm(self) -> f64 {
        self.uncertainty_ppm
    }

    /// The same crystal times the audio that is demodulated.
    pub fn as_clock(self) -> SoundCardClock {
        SoundCardClock::new(self.ppm, self.uncertainty_ppm).unwrap_or_default()
    }

    /// How far from the channel this receiver sees a carrier that is exactly on it.
    pub(super) fn apparent_offset_hz(self, channel_hz: f64) -> f64 {
        channel_hz / self.speed() - channel_hz
    }

    pub(super) fn doubt_hz(self, channel_hz: f64) -> f64 {
        channel_hz * self.uncertainty_ppm / 1e6
    }

    /// The true error of a carrier seen at this offset. The crystal's doubt is a bound, and adds in full.
    pub(crate) fn frequency_error(self, channel_hz: f64, offset_hz: Estimate) -> Estimate {
        Estimate::new(
            (channel_hz + offset_hz.value) * self.speed() - channel_hz,
            offset_hz.uncertainty + self.doubt_hz(channel_hz),
        )
    }

    pub(super) fn duration(self, measured_s: Estimate) -> Estimate {
        let doubt_s = measured_s.value * self.uncertainty_ppm / 1e6;
        Estimate::new(
            measured_s.value / self.speed(),
            measured_s.uncertainty + doubt_s,
        )
    }

    fn speed(self) -> f64 {
        1.0 + self.ppm / 1e6
    }
}

impl std::fmt::Display for RfCalibration {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:+.2} ±{:.2} ppm", self.ppm, self.uncertainty_ppm)
    }
}
