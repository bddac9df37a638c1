//! What each output may carry. This is the one table that lets a signal reach a radio.

use std::fmt;

use Destination::{Antenna, DummyLoad};

/// The most that a radio is given at once, from its first sound to its last.
pub const LONGEST_SIGNAL_S: f64 = 60.0;

/// What an output leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Destination {
    /// A speaker or a signal generator.
    Speaker,
    DummyLoad,
    Antenna,
}

/// Something that the gate can account for, and the radios that may carry it.
#[derive(Debug)]
pub struct Permit {
    /// Its signal's name in the registry.
    pub signal: &'static str,
    pub what: &'static str,
    pub radios: &'static [Destination],
}

const fn permit(
    signal: &'static str,
    what: &'static str,
    radios: &'static [Destination],
) -> Permit {
    Permit {
        signal,
        what,
        radios,
    }
}

/// Only the calls that `list` passes.
pub const CALL: Permit = permit("dsc", "a call", &[DummyLoad, Antenna]);
pub const CALIBRATION: Permit = permit("tones", "a calibration signal", &[DummyLoad]);
pub const TWO_TONE_ALARM: Permit = permit("tones", "the two-tone alarm", &[DummyLoad]);
pub const TELEGRAPH_ALARM: Permit = permit("tones", "the radiotelegraph alarm", &[DummyLoad]);

/// Any other sound is unaccounted for, and refused.
pub const PERMITS: [Permit; 4] = [CALL, CALIBRATION, TWO_TONE_ALARM, TELEGRAPH_ALARM];

impl Destination {
    pub fn is_radio(self) -> bool {
        self != Self::Speaker
    }

    pub fn may_carry(self) -> &'static str {
        match self {
            Self::Speaker => "anything",
            Self::DummyLoad => {
                "individual calls that are not distress or urgency, and calibration and alarm signals"
            }
            Self::Antenna => "undamaged individual routine calls and test calls",
        }
    }
}

impl fmt::Display for Destination {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Speaker => "a speaker or signal generator",
            Self::DummyLoad => "a radio on a dummy load",
            Self::Antenna => "a radio on an antenna",
        })
    }
}
