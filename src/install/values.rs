//! Numbers, times, flags and choices, as people type them.

use std::ops::RangeInclusive;
use std::str::FromStr;

use super::document::{Entry, nearest};
use super::refusal::{FileRefusal, excerpt};
use super::typed::canonical;
use crate::unit::logic::{INPUT_COUNT, Input, Keyword};

const SECONDS: [(&[&str], f64); 4] = [
    (&["", "s", "sec", "secs", "second", "seconds"], 1.0),
    (&["ms"], 0.001),
    (&["min", "mins", "minute", "minutes"], 60.0),
    (&["h", "hr", "hour", "hours"], 3600.0),
];
const METERS: [(&[&str], f64); 2] = [
    (&["", "m", "metres", "meters", "meter"], 1.0),
    (&["ft", "feet", "foot"], 0.3048),
];

/// A time as it is typed into a form. A bare number is in seconds.
pub fn parse_seconds(text: &str) -> Result<f64, &'static str> {
    quantity(text, &SECONDS, "a time, such as 10 s or 2 min")
}

/// As [`parse_seconds`], and also in seconds, but a bare number is in minutes.
pub fn parse_minutes(text: &str) -> Result<f64, &'static str> {
    let is_bare = !text.trim().ends_with(char::is_alphabetic);
    let seconds = quantity(text, &SECONDS, "a time, such as 15 min or 2 h")?;
    Ok(if is_bare { seconds * 60.0 } else { seconds })
}

/// To the nearest meter.
pub fn parse_meters(text: &str) -> Result<f64, &'static str> {
    quantity(text, &METERS, "a distance, such as 50 m or 150 ft").map(f64::round)
}

/// A number that is not negative, perhaps followed by one of `units`. The error is what was expected.
fn quantity(text: &str, units: &[(&[&str], f64)], what: &'static str) -> Result<f64, &'static str> {
    let text = text.trim().to_lowercase();
    let digits = text.trim_end_matches(char::is_alphabetic);
    let unit = &text[digits.len()..];
    let digits = digits.trim().replace('_', "");
    if digits
        .split_once(',')
        .is_some_and(|(_, rest)| rest.len() == 3)
    {
        return Err("no comma, which could mark either thousands or a fraction");
    }
    let number = digits.replace(',', ".").parse::<f64>().ok();
    let scale = units.iter().find(|(names, _)| names.contains(&unit));
    number
        .zip(scale)
        .map(|(number, (_, scale))| number * scale)
        .filter(|number| number.is_finite() && *number >= 0.0)
        .ok_or(what)
}

impl Entry {
    pub fn whole(&self, range: RangeInclusive<u32>) -> Result<u32, FileRefusal> {
        let number = self.quantity(&[(&[""], 1.0)], "a number")?;
        self.whole_within(number, range)
    }

    pub fn seconds(&self) -> Result<f64, FileRefusal> {
        self.quantity(&SECONDS, "a time in seconds, from 0 up")
    }

    pub fn whole_seconds(&self) -> Result<u32, FileRefusal> {
        self.whole_within(self.seconds()?, 0..=u32::MAX)
    }

    pub fn meters(&self) -> Result<u32, FileRefusal> {
        let meters = parse_meters(self.text()?).map_err(|what| self.expected(what))?;
        self.whole_within(meters, 0..=u32::MAX)
    }

    /// A whole number, perhaps followed by its `unit`.
    pub fn integer<T: FromStr>(&self, unit: &str) -> Result<T, FileRefusal> {
        let number = self.text()?.to_lowercase().replace('−', "-");
        let number = number.trim_end_matches(unit).trim().parse();
        number.map_err(|_| self.expected(&format!("a whole number of {unit}")))
    }

    pub fn flag(&self) -> Result<bool, FileRefusal> {
        match canonical(self.text()?).as_str() {
            "true" | "yes" | "y" | "on" | "1" => Ok(true),
            "false" | "no" | "n" | "off" | "0" => Ok(false),
            _ => Err(self.expected("true or false")),
        }
    }

    pub fn input(&self) -> Result<Input, FileRefusal> {
        Ok(Input::ALL[self.whole(1..=INPUT_COUNT as u32)? as usize - 1])
    }

    /// A keyword, its words for people, or one of its other `spellings`.
    pub fn keyword<K: Keyword>(&self, spellings: &[(&str, K)]) -> Result<K, FileRefusal> {
        let typed = canonical(self.text()?);
        let is_typed = |name: &str| canonical(name) == typed;
        let by_name = K::ALL
            .iter()
            .find(|it| is_typed(it.keyword()) || is_typed(&it.to_string()));
        let by_spelling = spellings.iter().find(|(name, _)| is_typed(name));
        if let Some(&found) = by_name.or(by_spelling.map(|(_, it)| it)) {
            return Ok(found);
        }
        let names: Vec<&str> = K::ALL.iter().map(|it| it.keyword()).collect();
        let guess = nearest(&typed, &names).map(|name| format!(" (did you mean `{name}`?)"));
        let guess = guess.unwrap_or_default();
        Err(self.expected(&format!("one of {}{guess}", names.join(", "))))
    }

    fn expected(&self, what: &str) -> FileRefusal {
        let typed = excerpt(self.text().unwrap_or_default());
        self.refuse(format_args!("found `{typed}`, but expected {what}"))
    }

    fn whole_within(&self, number: f64, range: RangeInclusive<u32>) -> Result<u32, FileRefusal> {
        let whole = number as u32;
        if f64::from(whole) == number && range.contains(&whole) {
            return Ok(whole);
        }
        Err(self.expected(&match range.into_inner() {
            (least, u32::MAX) => format!("a whole number from {least} up"),
            (least, most) => format!("a whole number from {least} to {most}"),
        }))
    }

    fn quantity(&self, units: &[(&[&str], f64)], what: &'static str) -> Result<f64, FileRefusal> {
        quantity(self.text()?, units, what).map_err(|what| self.expected(what))
    }
}
