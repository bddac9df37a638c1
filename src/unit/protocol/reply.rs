//! What a unit sends: a reply, `<NUMBER word fields`, or an event, `!word fields`.

use core::fmt;

use super::fields::{
    Fields, ParseError, hex, joined, keyword_or_other, plain, set, split_word, words,
};
use super::hello::Hello;
use super::line::Line;
use super::{event, status, telemetry};
use crate::unit::logic::{
    Blocker, Denied, Keyword, LogEntry, Report, Set, Status, Telemetry, keywords,
};

keywords! {
    pub enum Reason {
        UnknownRequest = "unknown-request", "the unit doesn't know this request";
        BadRequest = "bad-request", "a field of the request is missing or malformed";
        UnknownKey = "unknown-key", "the unit doesn't know this setting; update its firmware";
        BadValue = "bad-value", "the unit can't take this value";
        NotBegun = "not-begun", "no write has begun; the unit may have restarted";
        WrongCrc = "wrong-crc", "the staged settings don't match their CRC; write again";
        Invalid = "invalid", "the configuration breaks a rule or a limit of the unit";
        Memory = "memory", "the unit can't write its memory";
        Busy = "busy", "the unit is transmitting; try again in a second";
        Blocked = "blocked", "the unit is not ready";
        WalkTest = "walk-test", "a walk test is running; end it first";
        WrongRecipient = "wrong-recipient", "the unit is set to call another MMSI; write the job first";
        TooSoon = "too-soon", "the last trial call was too recent";
        /// From a unit that is newer than this program.
        Other = "other", "the unit gave a reason that this version of ch70 doesn't know";
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Refusal {
    pub reason: Reason,
    /// With [`Reason::Blocked`].
    pub blockers: Set<Blocker>,
    /// With [`Reason::TooSoon`].
    pub wait_ms: Option<u32>,
}

impl From<Reason> for Refusal {
    fn from(reason: Reason) -> Self {
        Self {
            reason,
            blockers: Set::EMPTY,
            wait_ms: None,
        }
    }
}

impl From<Denied> for Refusal {
    fn from(denied: Denied) -> Self {
        match denied {
            Denied::Blocked(blockers) => Self {
                blockers,
                ..Reason::Blocked.into()
            },
            Denied::WalkTest => Reason::WalkTest.into(),
            Denied::TooSoon { wait_ms } => Self {
                wait_ms: Some(wait_ms),
                ..Reason::TooSoon.into()
            },
        }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.wait_ms {
            Some(wait_ms) => write!(f, "{}; wait {} s", self.reason, wait_ms.div_ceil(1000)),
            None if self.blockers.is_empty() => self.reason.fmt(f),
            None => joined(self.blockers.iter(), ". Also, ").fmt(f),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply<'a> {
    Ok,
    Refused(Refusal),
    Hello(Hello),
    Status(Status),
    Telemetry(Telemetry),
    /// A `key=value`.
    Setting(&'a str),
    /// There is no setting with that index. The CRC is of all that there are.
    SettingsEnd {
        crc: u32,
    },
    Entry(LogEntry),
    LogEnd,
}

impl<'a> Reply<'a> {
    pub fn line(&self, number: u16) -> Line {
        Line::seal(format_args!("<{number} {self}"))
    }

    /// Reads what `Display` writes.
    pub fn parse(text: &'a str) -> Result<Self, ParseError> {
        let (word, rest) = split_word(text);
        let fields = Fields(rest);
        Ok(match word {
            "ok" => Self::Ok,
            "refused" => Self::Refused(Refusal {
                reason: fields.required("reason", keyword_or_other)?,
                blockers: fields.optional("blockers", set)?.unwrap_or_default(),
                wait_ms: fields.optional("wait_ms", plain)?,
            }),
            "hello" => Self::Hello(Hello::parse(fields)?),
            "status" => Self::Status(status::parse(fields)?),
            "telemetry" => Self::Telemetry(telemetry::parse(fields)?),
            "setting" => Self::Setting(rest),
            "settings-end" => Self::SettingsEnd {
                crc: fields.required("crc", hex)?,
            },
            "entry" => Self::Entry(event::parse_entry(fields)?),
            "log-end" => Self::LogEnd,
            _ => return Err(ParseError::Unknown),
        })
    }
}

impl fmt::Display for Reply<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ok => f.write_str("ok"),
            Self::Refused(Refusal {
                reason,
                blockers,
                wait_ms,
            }) => {
                write!(f, "refused reason={}", reason.keyword())?;
                if !blockers.is_empty() {
                    write!(f, " blockers={}", words(*blockers))?;
                }
                wait_ms.map_or(Ok(()), |wait_ms| write!(f, " wait_ms={wait_ms}"))
            }
            Self::Hello(hello) => hello.write(f),
            Self::Status(it) => status::write(f, it),
            Self::Telemetry(it) => telemetry::write(f, it),
            Self::Setting(setting) => write!(f, "setting {setting}"),
            Self::SettingsEnd { crc } => write!(f, "settings-end crc={crc:08X}"),
            Self::Entry(entry) => event::write_entry(f, entry),
            Self::LogEnd => f.write_str("log-end"),
        }
    }
}

/// Any line that a unit sends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Message<'a> {
    /// The reply's text is as [`Reply::parse`] takes it.
    Reply {
        number: u16,
        text: &'a str,
    },
    Event(Report),
}

impl<'a> Message<'a> {
    pub fn parse(body: &'a str) -> Result<Self, ParseError> {
        let (first, rest) = split_word(body);
        match first.split_at_checked(1) {
            Some(("<", number)) => Ok(Self::Reply {
                number: plain(number).ok_or(ParseError::Field("number"))?,
                text: rest,
            }),
            Some(("!", name)) => event::parse(name, Fields(rest)).map(Self::Event),
            _ => Err(ParseError::Unknown),
        }
    }
}
