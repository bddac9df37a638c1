//! The fields of the `status` reply.

use core::fmt;

use super::fields::{
    Fields, ParseError, flag, hex, number_or_dash, parse_number_or_dash, plain, set, words, yes_no,
};
use crate::unit::logic::{CALLS_PER_ALARM, INPUT_COUNT, InputStatus, Keyword, Outlook, Status};

const INPUT_KEYS: [&str; INPUT_COUNT] = ["in1", "in2", "in3", "in4", "in5", "in6", "in7", "in8"];

pub(super) fn write(f: &mut fmt::Formatter<'_>, status: &Status) -> fmt::Result {
    write!(f, "status boot={} at_ms={}", status.boot, status.uptime_ms)?;
    if let Some(crc) = status.config_crc {
        write!(f, " crc={crc:08X}")?;
    }
    write!(
        f,
        " armed={} moored={} channel={} keyed={}",
        yes_no(status.armed),
        yes_no(status.moored),
        status.channel.keyword(),
        yes_no(status.keyed)
    )?;
    if let Some(walk_test_ms) = status.walk_test_ms {
        write!(f, " walk_ms={walk_test_ms}")?;
    }
    write!(
        f,
        " trial_ms={} blockers={} faults={}",
        status.trial_wait_ms,
        words(status.blockers),
        words(status.faults)
    )?;
    INPUT_KEYS
        .iter()
        .zip(&status.inputs)
        .filter_map(|(key, input)| Some((key, input.as_ref()?)))
        .try_for_each(|(key, input)| write_input(f, key, input))
}

fn write_input(f: &mut fmt::Formatter<'_>, key: &str, input: &InputStatus) -> fmt::Result {
    let (reading, alarm) = (input.reading.keyword(), input.alarm.keyword());
    write!(
        f,
        " {key}={reading},{alarm},{},{},",
        input.set_percent, input.calls_sent
    )?;
    write!(
        f,
        "{},{}",
        number_or_dash(input.next_call_ms),
        yes_no(input.seen)
    )?;
    input.outlook.map_or(Ok(()), |it| {
        write!(f, ",{},{}", it.calls_left, number_or_dash(it.hold_ms))
    })
}

pub(super) fn parse(fields: Fields) -> Result<Status, ParseError> {
    let mut inputs = [None; INPUT_COUNT];
    for (input, key) in inputs.iter_mut().zip(INPUT_KEYS) {
        *input = fields.optional(key, parse_input)?;
    }
    Ok(Status {
        boot: fields.required("boot", plain)?,
        uptime_ms: fields.required("at_ms", plain)?,
        config_crc: fields.optional("crc", hex)?,
        armed: fields.required("armed", flag)?,
        moored: fields.required("moored", flag)?,
        channel: fields.required("channel", Keyword::from_keyword)?,
        keyed: fields.required("keyed", flag)?,
        walk_test_ms: fields.optional("walk_ms", plain)?,
        trial_wait_ms: fields.required("trial_ms", plain)?,
        blockers: fields.required("blockers", set)?,
        faults: fields.required("faults", set)?,
        inputs,
    })
}

fn parse_input(text: &str) -> Option<InputStatus> {
    let mut parts = text.split(',');
    Some(InputStatus {
        reading: Keyword::from_keyword(parts.next()?)?,
        alarm: Keyword::from_keyword(parts.next()?)?,
        set_percent: plain(parts.next()?)?,
        calls_sent: plain(parts.next()?)?,
        next_call_ms: parse_number_or_dash(parts.next()?)?,
        seen: flag(parts.next()?)?,
        outlook: parse_outlook(parts),
    })
}

/// A unit may leave these out, or have items of its own in their place.
fn parse_outlook<'a>(mut parts: impl Iterator<Item = &'a str>) -> Option<Outlook> {
    Some(Outlook {
        calls_left: plain(parts.next()?).filter(|&calls| calls <= CALLS_PER_ALARM)?,
        hold_ms: parse_number_or_dash(parts.next()?)?,
    })
}
