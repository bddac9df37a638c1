//! Something that needs a person: a boat's alarm, a distress call, or a watch that can't hear.

use super::record::{Event, Record};
use super::roster::Boat;
use super::series::{Due, Series};

/// An unanswered distress alert is repeated every 3.5 to 4.5 minutes (M.493 Annex 4 §3.2.4.2).
const DISTRESS_REPEAT_S: f64 = 600.0;
/// A little longer than the wait between a boat's calls.
const POSSIBLE_REPEAT_S: f64 = 1200.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Alert {
    pub id: u64,
    /// The latest call, or the cause.
    pub latest: Record,
    pub is_acknowledged: bool,
}

impl Alert {
    /// The boat whose alarm this is, and how far its calls have come.
    pub(super) fn series(&self) -> Option<(&Boat, Series)> {
        let Event::Alarm { boat, call, .. } = &self.latest.event else {
            return None;
        };
        let (call, at_s) = (*call, self.latest.at.seconds());
        Some((boat, Series { call, at_s }))
    }

    /// The first of a boat's calls that could still come.
    pub fn next_due(&self, now_s: f64) -> Option<Due> {
        self.series()?.1.next_due(now_s)
    }

    pub(super) fn is_possible_alarm_of(&self, mmsi: &str) -> bool {
        matches!(&self.latest.event, Event::PossibleAlarm { boat, .. } if boat.mmsi == mmsi)
    }

    pub fn is_deafness(&self) -> bool {
        matches!(self.latest.event, Event::Deaf { .. })
    }

    /// Whether no further call can belong to it.
    pub(super) fn is_over(&self, now_s: f64) -> bool {
        match self.latest.event {
            Event::Alarm { .. } => self.next_due(now_s).is_none(),
            Event::PossibleAlarm { .. } => now_s > self.latest.at.seconds() + POSSIBLE_REPEAT_S,
            Event::Distress { .. } => now_s > self.latest.at.seconds() + DISTRESS_REPEAT_S,
            _ => false,
        }
    }

    /// The lower, the sooner it is shown.
    pub fn rank(&self) -> u8 {
        match &self.latest.event {
            _ if self.latest.is_rehearsal => 4,
            Event::Distress { .. } => 0,
            Event::Alarm { boat, .. } if boat.vessel.is_some() => 1,
            Event::Alarm { .. } | Event::PossibleAlarm { .. } => 2,
            _ => 3,
        }
    }
}
