//! Times and sensors as the window and the papers name them.

use jiff::ZonedDateTime;
use jiff::civil::{DateTime, Time};

use crate::unit::logic::{Config, Input};

/// A length of time, in the one or two units that suit it.
pub fn duration(seconds: f64) -> String {
    let minutes = (seconds / 60.0).round() as u64;
    match (minutes / 60, minutes % 60) {
        _ if seconds < 9.95 && seconds.fract() >= 0.05 => format!("{seconds:.1} s"),
        _ if seconds < 99.5 => format!("{seconds:.0} s"),
        (0, minutes) => format!("{minutes} min"),
        (hours @ 72.., _) => format!("{} days", (hours + 12) / 24),
        (hours, 0) => format!("{hours} h"),
        (hours, minutes) => format!("{hours} h {minutes} min"),
    }
}

/// The time here, to the second.
pub fn local_now() -> DateTime {
    let now = ZonedDateTime::now().datetime();
    now.with().subsec_nanosecond(0).build().unwrap_or(now)
}

/// When a result was found, as `25 Dec 2026, 14:02`.
pub fn moment(at: DateTime) -> String {
    let is_day_only = at.time() == Time::midnight();
    let time = if is_day_only { "" } else { ", %H:%M" };
    at.strftime(&format!("%-d %b %Y{time}")).to_string()
}

/// The sensor's name, or else its input's number.
pub fn sensor_name(config: Option<&Config>, input: Input) -> String {
    match config.and_then(|config| config.sensor(input)) {
        Some(sensor) if !sensor.name.is_empty() => sensor.name.to_string(),
        _ => format!("Input {input}"),
    }
}

/// `1 call`, `3 calls`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
