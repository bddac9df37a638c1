//! The fields of the `telemetry` reply.

use core::fmt;

use super::fields::{
    Fields, ParseError, flag, joined, number_or_dash, parse_number_or_dash, plain, yes_no,
};
use crate::unit::logic::{ClockReading, Fix, INPUT_COUNT, Keyword, Position, Telemetry, Tuning};

pub(super) fn write(f: &mut fmt::Formatter<'_>, it: &Telemetry) -> fmt::Result {
    let (fix, error_m) = match it.fix {
        Fix::Lost => ("lost", None),
        Fix::Jumping => ("jumping", None),
        Fix::Rough { error_m, .. } => ("rough", Some(error_m)),
        Fix::At(_) => ("good", None),
    };
    write!(
        f,
        "telemetry ohms={} walk={} fix={fix} steady={}",
        joined(it.ohms.into_iter().map(number_or_dash), ","),
        joined(it.walk.into_iter().map(Keyword::keyword), ","),
        yes_no(it.is_steady)
    )?;
    write_optional(f, "position", it.fix.position().map(position))?;
    write_optional(f, "error_m", error_m)?;
    write_optional(f, "center", it.center.map(position))?;
    write_optional(f, "gps_baud", it.gps_baud)?;
    write_optional(f, "time", it.clock.map(|it| it.unix_s))?;
    write_optional(f, "time_from", it.clock.map(|it| it.source.keyword()))?;
    write_optional(f, "tone_ms", it.tone_ms)?;
    write_optional(f, "ptt_lead_ms", it.tuning.map(|it| it.ptt_lead_ms))?;
    write_optional(f, "trim_ppm", it.tuning.map(|it| it.trim_ppm))
}

fn write_optional(
    f: &mut fmt::Formatter<'_>,
    key: &str,
    value: Option<impl fmt::Display>,
) -> fmt::Result {
    value.map_or(Ok(()), |value| write!(f, " {key}={value}"))
}

fn position(it: Position) -> impl fmt::Display {
    fmt::from_fn(move |f| write!(f, "{},{}", it.north_microdegrees, it.east_microdegrees))
}

pub(super) fn parse(fields: Fields) -> Result<Telemetry, ParseError> {
    let position = || fields.required("position", parse_position);
    let fix = match fields.required("fix", Some)? {
        "good" => Fix::At(position()?),
        "rough" => Fix::Rough {
            position: position()?,
            error_m: fields.required("error_m", plain)?,
        },
        "jumping" => Fix::Jumping,
        _ => Fix::Lost,
    };
    let time = fields.optional("time", plain)?;
    let source = fields.optional("time_from", Some)?;
    let ptt_lead_ms = fields.optional("ptt_lead_ms", plain)?;
    let trim_ppm = fields.optional("trim_ppm", plain)?;
    Ok(Telemetry {
        ohms: fields.required("ohms", |text| for_each_input(text, parse_number_or_dash))?,
        walk: fields.required("walk", |text| for_each_input(text, Keyword::from_keyword))?,
        fix,
        is_steady: fields.required("steady", flag)?,
        center: fields.optional("center", parse_position)?,
        gps_baud: fields.optional("gps_baud", plain)?,
        clock: (time.zip(source.and_then(Keyword::from_keyword)))
            .map(|(unix_s, source)| ClockReading { unix_s, source }),
        tone_ms: fields.optional("tone_ms", plain)?,
        tuning: (ptt_lead_ms.zip(trim_ppm)).map(|(ptt_lead_ms, trim_ppm)| Tuning {
            ptt_lead_ms,
            trim_ppm,
        }),
    })
}

fn for_each_input<T>(text: &str, parse: fn(&str) -> Option<T>) -> Option<[T; INPUT_COUNT]> {
    let items = text.split(',').take(INPUT_COUNT).map_while(parse);
    let items: heapless::Vec<T, INPUT_COUNT> = items.collect();
    items.into_array().ok()
}

fn parse_position(text: &str) -> Option<Position> {
    let (north, east) = text.split_once(',')?;
    let within = |text, degrees: u32| {
        plain(text).filter(|it: &i32| it.unsigned_abs() <= degrees * 1_000_000)
    };
    Some(Position {
        north_microdegrees: within(north, 90)?,
        east_microdegrees: within(east, 180)?,
    })
}
