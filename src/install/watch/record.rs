//! One event and its time: a line of the journal, of `--json`, and of the user's program's input.

use jiff::Timestamp;
use jiff::tz::TimeZone;
use serde::{Deserialize, Serialize};

use super::roster::Boat;
use crate::unit::logic::CALLS_PER_ALARM;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Moment {
    #[serde(rename = "received_at")]
    Live(Timestamp),
    /// Seconds from the start of a recording.
    #[serde(rename = "at_s")]
    Recorded(f64),
}

/// An `id` ties together the calls of one alarm, and its acknowledgement.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "event", rename_all = "kebab-case")]
pub enum Event {
    Alarm {
        #[serde(flatten)]
        boat: Boat,
        call: u8,
        /// The calls of the series that went unheard just before this one.
        missed: u8,
        next_call_in_s: Option<f64>,
        to: String,
        id: u64,
    },
    /// A damaged call that, as far as it can be read, is this boat's alarm.
    PossibleAlarm {
        #[serde(flatten)]
        boat: Boat,
        id: u64,
    },
    Distress {
        /// The sender, which for a relay is not the vessel in distress.
        #[serde(flatten)]
        boat: Boat,
        what: String,
        position: Option<String>,
        id: u64,
    },
    Deaf {
        cause: String,
        id: u64,
    },
    Hearing,
    Acknowledged {
        what: String,
        id: u64,
    },
    Started,
    Stopped,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    #[serde(flatten)]
    pub event: Event,
    #[serde(flatten)]
    pub at: Moment,
    /// It repeats what somebody has acknowledged already.
    #[serde(rename = "acknowledged", default, skip_serializing_if = "is_false")]
    pub is_acknowledged: bool,
    #[serde(rename = "rehearsal", default, skip_serializing_if = "is_false")]
    pub is_rehearsal: bool,
}

fn is_false(flag: &bool) -> bool {
    !flag
}

impl Moment {
    /// To the millisecond.
    pub fn recorded(seconds: f64) -> Self {
        Self::Recorded((seconds * 1000.0).round() / 1000.0)
    }

    /// To the millisecond.
    pub fn at(time: Timestamp) -> Self {
        Self::Live(Timestamp::from_millisecond(time.as_millisecond()).unwrap_or(time))
    }

    /// From the Unix epoch, or from the start of the recording.
    pub fn seconds(self) -> f64 {
        match self {
            Self::Live(time) => time.as_millisecond() as f64 / 1000.0,
            Self::Recorded(seconds) => seconds,
        }
    }

    /// As `Fri Dec 25, 03:04:05`, or a place in a recording.
    pub fn words(self, zone: &TimeZone) -> String {
        match self {
            Self::Live(time) => {
                let local = zone.to_datetime(time);
                local.strftime("%a %b %-d, %H:%M:%S").to_string()
            }
            Self::Recorded(seconds) => format!("{seconds:.1} s"),
        }
    }
}

impl Event {
    /// That of the alert that it raises, if it raises one.
    pub fn alert_id(&self) -> Option<u64> {
        match *self {
            Self::Alarm { id, .. }
            | Self::PossibleAlarm { id, .. }
            | Self::Distress { id, .. }
            | Self::Deaf { id, .. } => Some(id),
            _ => None,
        }
    }

    /// What it is about, in a few words.
    pub fn subject(&self) -> String {
        match self {
            Self::Alarm { boat, .. } => boat.title(),
            Self::PossibleAlarm { boat, .. } => format!("Perhaps {}", boat.title()),
            Self::Distress { what, .. } | Self::Acknowledged { what, .. } => what.clone(),
            Self::Deaf { .. } => "The watch can't hear".into(),
            Self::Hearing => "The watch can hear again".into(),
            Self::Started => "The watch started".into(),
            Self::Stopped => "The watch stopped".into(),
        }
    }
}

impl Record {
    pub fn new(event: Event, at: Moment) -> Self {
        Self {
            event,
            at,
            is_acknowledged: false,
            is_rehearsal: false,
        }
    }

    /// One line for a person, fit for a text message.
    pub fn text(&self) -> String {
        let subject = self.event.subject();
        let text = match &self.event {
            Event::Alarm {
                boat, call, missed, ..
            } => format!(
                "ALARM: {subject}. Call {call} of {CALLS_PER_ALARM}{}.{}",
                match missed {
                    0 => String::new(),
                    _ => format!(" ({missed} not heard)"),
                },
                owner(boat)
            ),
            Event::PossibleAlarm { boat, .. } => format!(
                "POSSIBLE ALARM: a damaged call seems to come from {}.{}",
                boat.title(),
                owner(boat)
            ),
            Event::Distress { boat, position, .. } => format!(
                "DISTRESS: {subject}.{}{}{}",
                sentence("Position", position.as_deref()),
                sentence("Sent by", boat.vessel.as_ref().map(|_| boat.title())),
                owner(boat)
            ),
            Event::Deaf { cause, .. } => format!("THE WATCH CAN'T HEAR: {cause}."),
            Event::Hearing => format!("{subject}. Calls made meanwhile were missed."),
            Event::Acknowledged { .. } => format!("Acknowledged: {subject}."),
            Event::Started | Event::Stopped => format!("{subject}."),
        };
        match self.is_rehearsal {
            true => format!("Rehearsal, not real. {text}"),
            false => text,
        }
    }

    /// One line, without its ending.
    pub fn json(&self) -> String {
        let mut object = serde_json::json!(self);
        object["text"] = self.text().into();
        object.to_string()
    }
}

fn sentence(label: &str, value: Option<impl AsRef<str>>) -> String {
    value.map_or(String::new(), |it| format!(" {label} {}.", it.as_ref()))
}

fn owner(boat: &Boat) -> String {
    let parts = [boat.owner.as_deref(), boat.owner_phone.as_deref()];
    let parts: Vec<&str> = parts.into_iter().flatten().collect();
    sentence("Owner:", (!parts.is_empty()).then(|| parts.join(", ")))
}
