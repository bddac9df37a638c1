//! What a transmitter is made to do for a test, whether by a person or as the virtual one.

use super::emission::CHANNEL_70_HZ;
use super::options::{RfOptions, Timer};

const CHANNEL_72_HZ: f64 = 156_625e3;
const CHANNEL_16_HZ: f64 = 156_800e3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Program {
    /// DSC test calls.
    Calls,
    /// Loud speech, on VHF.
    Speech,
    /// The key is held, with nothing said.
    HeldKey,
    /// A recorded distress message is asked for without a break.
    RecordedMessage,
}

impl Program {
    pub const fn timer(self) -> Option<Timer> {
        match self {
            Self::Calls | Self::Speech => None,
            Self::HeldKey => Some(Timer::TimeOut),
            Self::RecordedMessage => Some(Timer::RecordedMessage),
        }
    }

    /// Channel 72 is a working channel that every radio has, and near enough to 70 to share a capture.
    pub const fn vhf_channel_hz(self) -> f64 {
        match self {
            Self::Calls => CHANNEL_70_HZ,
            Self::Speech | Self::HeldKey => CHANNEL_72_HZ,
            Self::RecordedMessage => CHANNEL_16_HZ,
        }
    }

    pub const fn judged_by(self, options: RfOptions) -> RfOptions {
        RfOptions {
            timer: self.timer(),
            is_fully_driven: matches!(self, Self::Speech),
            ..options
        }
    }
}
