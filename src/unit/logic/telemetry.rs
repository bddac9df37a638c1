//! What a unit measures, behind the verdicts in its status.

use super::calendar::ClockReading;
use super::gps::Fix;
use super::input::Reading;
use super::keyword::keywords;
use super::limits::INPUT_COUNT;
use super::position::Position;
use super::tuning::Tuning;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Telemetry {
    /// Across each terminal, in use or not. `None` is open.
    pub ohms: [Option<u32>; INPUT_COUNT],
    pub walk: [WalkStage; INPUT_COUNT],
    pub fix: Fix,
    /// The latest fixes agree well enough to be a center.
    pub is_steady: bool,
    pub center: Option<Position>,
    /// The speed at which a receiver is heard, with a fix or without.
    pub gps_baud: Option<u32>,
    pub clock: Option<ClockReading>,
    /// What is left of the test tone, while one sounds.
    pub tone_ms: Option<u32>,
    pub tuning: Option<Tuning>,
}

impl Telemetry {
    /// How far the boat is from the center.
    pub fn distance_m(&self) -> Option<u32> {
        Some(libm::roundf(self.center?.metres_to(self.fix.position()?)) as u32)
    }
}

keywords! {
    /// How far an input has come in the latest walk test.
    pub enum WalkStage {
        Untested = "untested", "not tested";
        Tripped = "tripped", "tripped, and not yet clear again";
        Passed = "passed", "passed";
    }
}

impl WalkStage {
    /// A float that sticks at its second try has not passed.
    pub(super) fn after(self, reading: Reading) -> Self {
        match (self, reading) {
            (_, Reading::Tripped) => Self::Tripped,
            (Self::Tripped, Reading::Clear) => Self::Passed,
            _ => self,
        }
    }
}
