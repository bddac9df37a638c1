//! Events on the wire, live and as log entries.

use core::fmt;

use super::fields::{Fields, ParseError, hex, keyword_or_other, plain};
use super::line::Line;
use crate::unit::logic::{BELIEVABLE_UNIX_S, Cause, Event, Keyword, LogEntry, Report};

impl Event {
    /// Its word on the serial line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Started => "started",
            Self::Configured { .. } => "configured",
            Self::Erased => "erased",
            Self::Armed => "armed",
            Self::Disarmed => "disarmed",
            Self::WalkTestStarted => "walk-started",
            Self::WalkTestEnded => "walk-ended",
            Self::Input { .. } => "input",
            Self::Channel(_) => "channel",
            Self::AlarmSet(_) => "alarm-set",
            Self::AlarmCleared(_) => "alarm-cleared",
            Self::Rearmed(_) => "rearmed",
            Self::HeldBack(Cause::Alarm { .. }) => "held-back",
            Self::HeldBack(Cause::Trial) => "trial-held-back",
            Self::Call(Cause::Alarm { .. }) => "call",
            Self::Call(Cause::Trial) => "trial-call",
            Self::Silenced(_) => "silenced",
            Self::TrialGivenUp => "trial-given-up",
            Self::Fault { .. } => "fault",
            Self::FaultCleared { .. } => "fault-cleared",
        }
    }
}

impl Report {
    pub fn line(&self) -> Line {
        Line::seal(format_args!("!{}", fmt::from_fn(|f| write_report(f, self))))
    }
}

pub(super) fn write_entry(f: &mut fmt::Formatter<'_>, entry: &LogEntry) -> fmt::Result {
    write!(f, "entry id={} event=", entry.number)?;
    write_report(f, &entry.report)?;
    entry
        .unix_s
        .map_or(Ok(()), |unix_s| write!(f, " time={unix_s}"))
}

fn write_report(f: &mut fmt::Formatter<'_>, report: &Report) -> fmt::Result {
    let (boot, uptime_ms, event) = (report.boot, report.uptime_ms, report.event);
    write!(f, "{} boot={boot} at_ms={uptime_ms}", event.name())?;
    if let Some(input) = event.input() {
        write!(f, " input={input}")?;
    }
    match event {
        Event::Configured { crc } => write!(f, " crc={crc:08X}"),
        Event::Input { reading, .. } => write!(f, " reading={}", reading.keyword()),
        Event::Channel(channel) => write!(f, " channel={}", channel.keyword()),
        Event::HeldBack(Cause::Alarm { number, .. }) | Event::Call(Cause::Alarm { number, .. }) => {
            write!(f, " number={number}")
        }
        Event::Fault { fault, .. } | Event::FaultCleared { fault, .. } => {
            write!(f, " fault={}", fault.keyword())
        }
        _ => Ok(()),
    }
}

/// The number of an `entry`, which can be read even if its event is unknown.
pub(super) fn entry_number(fields: Fields) -> Result<u32, ParseError> {
    fields.required("id", plain)
}

pub(super) fn parse_entry(fields: Fields) -> Result<LogEntry, ParseError> {
    Ok(LogEntry {
        number: entry_number(fields)?,
        report: parse(fields.required("event", Some)?, fields)?,
        // Another maker's unit may have a `time` of its own, in any form.
        unix_s: fields.optional("time", believable_time).unwrap_or_default(),
    })
}

fn believable_time(text: &str) -> Option<u32> {
    plain(text).filter(|it| BELIEVABLE_UNIX_S.contains(it))
}

pub(super) fn parse(name: &str, fields: Fields) -> Result<Report, ParseError> {
    let input = || fields.required("input", plain);
    let alarm = || {
        Ok(Cause::Alarm {
            input: input()?,
            number: fields.required("number", plain)?,
        })
    };
    let fault = || fields.required("fault", keyword_or_other);
    let event = match name {
        "started" => Event::Started,
        "configured" => Event::Configured {
            crc: fields.required("crc", hex)?,
        },
        "erased" => Event::Erased,
        "armed" => Event::Armed,
        "disarmed" => Event::Disarmed,
        "walk-started" => Event::WalkTestStarted,
        "walk-ended" => Event::WalkTestEnded,
        "input" => Event::Input {
            input: input()?,
            reading: fields.required("reading", Keyword::from_keyword)?,
        },
        "channel" => Event::Channel(fields.required("channel", Keyword::from_keyword)?),
        "alarm-set" => Event::AlarmSet(input()?),
        "alarm-cleared" => Event::AlarmCleared(input()?),
        "rearmed" => Event::Rearmed(input()?),
        "held-back" => Event::HeldBack(alarm()?),
        "trial-held-back" => Event::HeldBack(Cause::Trial),
        "call" => Event::Call(alarm()?),
        "trial-call" => Event::Call(Cause::Trial),
        "silenced" => Event::Silenced(input()?),
        "trial-given-up" => Event::TrialGivenUp,
        "fault" => Event::Fault {
            fault: fault()?,
            input: fields.optional("input", plain)?,
        },
        "fault-cleared" => Event::FaultCleared {
            fault: fault()?,
            input: fields.optional("input", plain)?,
        },
        _ => return Err(ParseError::Unknown),
    };
    Ok(Report {
        boot: fields.required("boot", plain)?,
        uptime_ms: fields.required("at_ms", plain)?,
        event,
    })
}
