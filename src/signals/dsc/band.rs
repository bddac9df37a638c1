//! The two bands, and the nominal signal of each (M.493 §1.3).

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
}
