//! Which of an alarm's five calls a call is. The call doesn't say, so its time must: 80.179(e)(8).
//!
//! A repeat is known by falling in a slot, a whole number of intervals after the last call heard.
//! A call in no slot is taken for a new alarm, since that is the reading that wakes someone.

use crate::unit::logic::{CALLS_PER_ALARM, Rules};

const FIRST_REPEAT_S: f64 = Rules::LAWFUL.first_repeat_ms as f64 / 1000.0;
const LATER_REPEAT_S: f64 = Rules::LAWFUL.later_repeat_ms as f64 / 1000.0;
/// No lawful repeat is early, but the watch's own timing is not exact.
const EARLY_S: f64 = 2.0;
/// A busy channel, the boat's other alarms and the unit's margin for its clock all delay a repeat.
const LATE_S: f64 = 120.0;

/// The last call that was heard of one alarm.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Series {
    pub call: u8,
    pub at_s: f64,
}

/// A call still to come, and the earliest that it may.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Due {
    pub call: u8,
    pub at_s: f64,
}

impl Series {
    pub fn slots(self) -> impl Iterator<Item = Due> {
        (self.call..CALLS_PER_ALARM).scan(self.at_s, |at_s, before| {
            *at_s += match before {
                1 => FIRST_REPEAT_S,
                _ => LATER_REPEAT_S,
            };
            Some(Due {
                call: before + 1,
                at_s: *at_s,
            })
        })
    }

    /// The first call that could still come.
    pub fn next_due(self, now_s: f64) -> Option<Due> {
        self.slots().find(|due| now_s <= due.at_s + LATE_S)
    }

    /// Whether a call at this time would be the prompt repeat of a first call.
    pub fn is_just_before(self, at_s: f64) -> bool {
        (0.0..2.0 * FIRST_REPEAT_S).contains(&(at_s - self.at_s))
    }

    /// Whether a call in this slot can be nothing but the repeat. A second call that is late may as
    /// well begin a real alarm, when the first was a trial call.
    pub fn is_surely_repeated(self, due: Due, at_s: f64) -> bool {
        due.call == self.call + 1 && (due.call > 2 || self.is_just_before(at_s))
    }

    /// The slot that a call at this time falls in.
    pub fn slot_at(self, at_s: f64) -> Option<Due> {
        self.next_due(at_s).filter(|due| match due.call {
            // A unit that repeats too soon is still repeating.
            2 => at_s >= self.at_s,
            // The call taken for the first may have been the second.
            _ if self.call == 1 => at_s >= due.at_s - FIRST_REPEAT_S - EARLY_S,
            _ => at_s >= due.at_s - EARLY_S,
        })
    }
}
