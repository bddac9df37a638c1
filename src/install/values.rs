//! Numbers, times, flags and choices, as people type them.

use std::ops::RangeInclusive;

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
const METRES: [(&[&str], f64); 1] = [(&["", "m", "metres", "meters"], 1.0)];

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

    pub fn metres(&self) -> Result<u32, FileRefusal> {
        let metres = self.quantity(&METRES, "a distance in metres")?;
        self.whole_within(metres, 0..=u32::MAX)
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

    /// A number that is not negative, perhaps followed by one of `units`.
    fn quantity(&self, units: &[(&[&str], f64)], what: &str) -> Result<f64, FileRefusal> {
        let text = self.text()?.to_lowercase();
        let digits = text.trim_end_matches(char::is_alphabetic);
        let unit = &text[digits.len()..];
        let digits = digits.trim().replace('_', "");
        if digits
            .split_once(',')
            .is_some_and(|(_, rest)| rest.len() == 3)
        {
            return Err(self.expected("no comma, which could mark either thousands or a fraction"));
        }
        let number = digits.replace(',', ".").parse::<f64>().ok();
        let scale = units.iter().find(|(names, _)| names.contains(&unit));
        number
            .zip(scale)
            .map(|(number, (_, scale))| number * scale)
            .filter(|number| number.is_finite() && *number >= 0.0)
            .ok_or_else(|| self.expected(what))
    }
}
