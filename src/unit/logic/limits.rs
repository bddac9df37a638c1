//! What a configuration may hold, and the reason for each thing that it may not.

use crate::signals::dsc::alarm::IdentityError;

pub const MAX_NAME_CHARS: usize = 40;
/// For both the set and the clear delay.
pub const MAX_DELAY_S: u32 = 3_600;
pub const MIN_REARM_S: u32 = 900;
pub const MAX_REARM_S: u32 = 86_400;
/// Any closer, and a fix's own wander would trip it.
pub const MIN_RADIUS_M: u32 = 15;
pub const MAX_RADIUS_M: u32 = 5_000;

/// Why a unit won't take a setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Problem {
    #[error("the name has {0} characters; a unit stores at most {MAX_NAME_CHARS}")]
    NameTooLong(usize),
    #[error("a name is one line of text, with no tabs or control characters")]
    NameNotOneLine,
    #[error("the inputs are numbered 1 to {INPUT_COUNT}")]
    NoSuchInput,
    #[error(transparent)]
    Identity(#[from] IdentityError),
    #[error("the boat would call itself; use the MMSI of the radio that should ring")]
    CallsItself,
    #[error("the re-arm time must be {MIN_REARM_S} s (15 min) to {MAX_REARM_S} s (a day)")]
    RearmOutOfRange,
    #[error("there are no sensors; add at least one")]
    NoSensors,
    #[error("a delay must be 0 to {MAX_DELAY_S} s")]
    DelayOutOfRange,
    #[error("the GPS radius must be {MIN_RADIUS_M} to {MAX_RADIUS_M} m")]
    RadiusOutOfRange,
    #[error("a GPS radius can only report the condition adrift")]
    RadiusNotAdrift,
    #[error("only one input can use the GPS")]
    SecondRadius,
}

pub const INPUT_COUNT: usize = 8;
