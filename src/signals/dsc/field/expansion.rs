//! The data of an expansion's fields, after their specifiers (M.821 §2.1.2).

use core::fmt::Write;

use super::code::{self, DATUMS, POSITION_SOURCES};
use super::digits::{exactly, fixed, number, pairs, parse_fixed};
use super::key::Key;
use crate::signals::dsc::frame::Symbols;

/// A character's place here is its symbol. 10 is not assigned.
const ALPHABET: &[u8; 42] = b"0123456789\0ABCDEFGHIJKLMNOPQRSTUVWXYZ.,-/ ";
const MAX_NAME_CHARACTERS: usize = 10;

/// The decimal places of each four-digit number in a field that is all numbers.
const fn places(key: Key) -> &'static [u32] {
    match key {
        Key::PositionDecimals => &[4, 4],
        Key::Speed | Key::Course => &[1],
        Key::AreaDecimals => &[2, 2, 2, 2, 1, 1],
        _ => &[0],
    }
}

pub(super) fn write(key: Key, data: &[u8], text: &mut impl Write) -> Option<()> {
    match (key, data) {
        (Key::PositionSource, &[source, hdop, datum]) => {
            let source = code::by_symbol(POSITION_SOURCES, source)?.name;
            let datum = code::by_symbol(DATUMS, datum)?.name;
            write!(text, "{source} {} {datum}", fixed(hdop.into(), 1)).ok()
        }
        (Key::StationName, _) => data.iter().try_for_each(|&symbol| {
            text.write_char(char::from(*ALPHABET.get(usize::from(symbol))?))
                .ok()
        }),
        (Key::Persons, _) => write!(text, "{}", number(data)?).ok(),
        _ => data.chunks(2).zip(places(key)).enumerate().try_for_each(
            |(index, (digits, &places))| {
                let gap = if index == 0 { "" } else { " " };
                write!(text, "{gap}{}", fixed(number(digits)?, places)).ok()
            },
        ),
    }
}

/// The same data as [`write`] gives, with its units.
pub(super) fn write_words(key: Key, text: &str, words: &mut impl Write) -> Option<()> {
    match key {
        Key::PositionDecimals => {
            let [latitude, longitude] = exactly(text.split(' '))?;
            write!(words, "{latitude}' more of latitude, {longitude}' of longitude")
        }
        Key::PositionSource => {
            let [source, hdop, datum] = exactly(text.split(' '))?;
            let spelt = |codes, name| Some(code::by_symbol(codes, code::parse(codes, name)?)?.words);
            let (source, datum) = (spelt(POSITION_SOURCES, source)?, spelt(DATUMS, datum)?);
            write!(words, "{source}, HDOP {hdop}, {datum}")
        }
        Key::AreaDecimals => {
            let [latitude, longitude, height, width, speed, course] = exactly(text.split(' '))?;
            write!(
                words,
                "corner {latitude}' and {longitude}' more, size {height}' by {width}' more, {speed} kn, {course}°"
            )
        }
        Key::Speed => write!(words, "{text} kn"),
        Key::Course => write!(words, "{text}°"),
        _ => words.write_str(text),
    }
    .ok()
}

pub(super) fn parse(key: Key, text: &str) -> Option<Symbols> {
    let mut parts = text.split([' ', ',']).filter(|part| !part.is_empty());
    match key {
        Key::PositionSource => {
            let [source, hdop, datum] = exactly(parts)?;
            let hdop = pairs(parse_fixed(hdop, 1)?, 1)?[0];
            let data = [
                code::parse(POSITION_SOURCES, source)?,
                hdop,
                code::parse(DATUMS, datum)?,
            ];
            Symbols::from_slice(&data)
                .ok()
                .filter(|data| number(data).is_some())
        }
        Key::StationName if text.len() > MAX_NAME_CHARACTERS => None,
        Key::StationName => text
            .bytes()
            .map(|byte| {
                let place = ALPHABET
                    .iter()
                    .position(|known| known.eq_ignore_ascii_case(&byte));
                place.filter(|_| byte != 0).map(|place| place as u8)
            })
            .collect(),
        _ => {
            let mut data = Symbols::new();
            for &places in places(key) {
                data.extend(pairs(parse_fixed(parts.next()?, places)?, 2)?);
            }
            parts.next().is_none().then_some(data)
        }
    }
}
