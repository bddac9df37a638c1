//! What happens in a unit, as it is reported live and kept in its log.

use core::fmt;

use super::input::{Input, Reading};
use super::rules::CALLS_PER_ALARM;
use super::status::{Channel, Fault};

/// How many of its latest events a unit's log holds.
pub const LOG_ENTRIES: usize = 100;

/// What a call is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// `number` runs from 1 to 5.
    Alarm {
        input: Input,
        number: u8,
    },
    Trial,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Started,
    Configured {
        crc: u32,
    },
    Erased,
    Armed,
    Disarmed,
    WalkTestStarted,
    WalkTestEnded,
    /// An input's reading has changed. It is not logged.
    Input {
        input: Input,
        reading: Reading,
    },
    /// The channel has changed. It is not logged.
    Channel(Channel),
    AlarmSet(Input),
    /// By its clear delay, a reset, disarming or rewiring.
    AlarmCleared(Input),
    /// The input has been out of alarm for the re-arm time, so its next trip is a new alarm.
    Rearmed(Input),
    /// A call is due, but the channel is not free.
    HeldBack(Cause),
    /// The call's audio starts now, and lasts `CALL_MS`.
    Call(Cause),
    /// The alarm has had its last call.
    Silenced(Input),
    TrialGivenUp,
    Fault {
        fault: Fault,
        input: Option<Input>,
    },
    FaultCleared {
        fault: Fault,
        input: Option<Input>,
    },
}

/// An event, and when it happened. A unit counts its starts, and the time since.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Report {
    pub boot: u32,
    pub uptime_ms: u64,
    pub event: Event,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LogEntry {
    /// Counts from 1 over the unit's whole life.
    pub number: u32,
    pub report: Report,
    /// When it happened, if the unit came to know the time during that start.
    pub unix_s: Option<u32>,
}

impl Event {
    /// The input that it is about, if any.
    pub fn input(self) -> Option<Input> {
        match self {
            Self::Input { input, .. }
            | Self::AlarmSet(input)
            | Self::AlarmCleared(input)
            | Self::Rearmed(input)
            | Self::Silenced(input)
            | Self::HeldBack(Cause::Alarm { input, .. })
            | Self::Call(Cause::Alarm { input, .. }) => Some(input),
            Self::Fault { input, .. } | Self::FaultCleared { input, .. } => input,
            _ => None,
        }
    }

    pub(super) fn for_fault_change(
        before: Option<Fault>,
        after: Option<Fault>,
        input: Option<Input>,
        emit: &mut impl FnMut(Self),
    ) {
        if before != after {
            let over = before.map(|fault| Self::FaultCleared { fault, input });
            let begun = after.map(|fault| Self::Fault { fault, input });
            over.into_iter().chain(begun).for_each(emit);
        }
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Alarm { number, .. } => write!(f, "call {number} of {CALLS_PER_ALARM}"),
            Self::Trial => f.write_str("trial call"),
        }
    }
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(input) = self.input() {
            write!(f, "input {input}: ")?;
        }
        match self {
            Self::Started => f.write_str("the unit started"),
            Self::Configured { crc } => write!(f, "configuration {crc:08X} written"),
            Self::Erased => f.write_str("configuration erased"),
            Self::Armed => f.write_str("armed"),
            Self::Disarmed => f.write_str("disarmed"),
            Self::WalkTestStarted => f.write_str("walk test started"),
            Self::WalkTestEnded => f.write_str("walk test ended"),
            Self::Input { reading, .. } => write!(f, "{reading}"),
            Self::Channel(channel) => write!(f, "channel {channel}"),
            Self::AlarmSet(_) => f.write_str("alarm set"),
            Self::AlarmCleared(_) => f.write_str("alarm cleared"),
            Self::Rearmed(_) => f.write_str("re-armed; the next trip is a new alarm"),
            Self::HeldBack(cause) => write!(f, "{cause} held back until the channel is free"),
            Self::Call(cause) => write!(f, "{cause} sent"),
            Self::Silenced(_) => f.write_str("silent after the last call"),
            Self::TrialGivenUp => f.write_str("trial call given up"),
            Self::Fault { fault, .. } => write!(f, "fault: {fault}"),
            Self::FaultCleared { fault, .. } => write!(f, "fault over ({fault})"),
        }
    }
}
