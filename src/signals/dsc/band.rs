//! The two bands, and the nominal signal of each (M.493 §1.3).

#[cfg(feature = "std")]
use crate::dsp::fsk::FskFormat;

/// The radio band of a call, which sets its tones and its rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Band {
    /// VHF channel 70: 1200 Bd.
    Vhf,
    /// MF/HF: 100 Bd.
    Hf,
}

impl Band {
    /// Bits a second.
    pub const fn baud(self) -> u32 {
        match self {
            Self::Vhf => 1200,
            Self::Hf => 100,
        }
    }

    /// The lower tone, which carries a one.
    pub const fn y_tone_hz(self) -> u32 {
        match self {
            Self::Vhf => 1300,
            Self::Hf => 1615,
        }
    }

    /// The higher tone, which carries a zero.
    pub const fn b_tone_hz(self) -> u32 {
        match self {
            Self::Vhf => 2100,
            Self::Hf => 1785,
        }
    }

    /// For the FSK front end. On VHF, hum and its first harmonics lie below the pass band.
    #[cfg(feature = "std")]
    pub(crate) const fn fsk(self) -> FskFormat {
        match self {
            Self::Vhf => FskFormat {
                baud: self.baud(),
                tones_hz: [self.y_tone_hz(), self.b_tone_hz()],
                pass_band_hz: [400.0, 620.0, 3000.0, 3300.0],
                searched_hz: None,
            },
            Self::Hf => FskFormat::NARROW_BAND,
        }
    }
}
