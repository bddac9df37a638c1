//! The sound card's clock, by which every frequency and every time is measured.

use crate::dsp::Estimate;

/// No working sound card is further off than this.
const MAX_PPM: f64 = 10_000.0;

/// How fast the recording card's clock ran. A fast clock makes tones read low.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SoundCardClock {
    ppm: f64,
    uncertainty_ppm: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum ClockError {
    #[error("a clock error of {0} ppm is not credible; give -{MAX_PPM} to {MAX_PPM} ppm")]
    Offset(f64),
    #[error("a clock uncertainty of {0} ppm is not possible; give 0 to {MAX_PPM} ppm")]
    Uncertainty(f64),
    #[error(
        "no steady tone of {0} Hz was heard; record the reference for 10 s or more, and check its frequency"
    )]
    NoReference(f64),
}

impl SoundCardClock {
    pub const UNCALIBRATED: Self = Self {
        ppm: 0.0,
        uncertainty_ppm: 100.0,
    };

    pub fn new(ppm: f64, uncertainty_ppm: f64) -> Result<Self, ClockError> {
        if !(-MAX_PPM..=MAX_PPM).contains(&ppm) {
            return Err(ClockError::Offset(ppm));
        }
        if !(0.0..=MAX_PPM).contains(&uncertainty_ppm) {
            return Err(ClockError::Uncertainty(uncertainty_ppm));
        }
        Ok(Self {
            ppm,
            uncertainty_ppm,
        })
    }

    pub const fn ppm(self) -> f64 {
        self.ppm
    }

    pub const fn uncertainty_ppm(self) -> f64 {
        self.uncertainty_ppm
    }

    /// The true frequency or baud of one measured by this clock.
    pub fn frequency(self, measured: Estimate) -> Estimate {
        self.with_doubt(measured.times(1.0 + self.ppm / 1e6))
    }

    /// The true length of a time measured by this clock.
    pub fn duration(self, measured: Estimate) -> Estimate {
        self.with_doubt(measured.times(1.0 / (1.0 + self.ppm / 1e6)))
    }

    /// The clock's error is a bound, not a scatter, so it adds in full.
    fn with_doubt(self, estimate: Estimate) -> Estimate {
        let doubt = estimate.value.abs() * self.uncertainty_ppm / 1e6;
        Estimate::new(estimate.value, estimate.uncertainty + doubt)
    }
}

impl Default for SoundCardClock {
    fn default() -> Self {
        Self::UNCALIBRATED
    }
}

impl std::fmt::Display for SoundCardClock {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if *self == Self::UNCALIBRATED {
            write!(f, "not calibrated, taken as ±{} ppm", self.uncertainty_ppm)
        } else {
            write!(f, "{:+.2} ±{:.2} ppm", self.ppm, self.uncertainty_ppm)
        }
    }
}
