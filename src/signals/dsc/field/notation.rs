//! A field's symbols as text, and back.
//!
//! The parser alone decides what is valid. Symbols get their usual notation only if it parses
//! back to them, and are otherwise listed as numbers, so that no value is ever lost.

use core::fmt::{self, Write};

use super::digits::{after, exactly, number, numerals, pairs};
use super::key::Key;
use super::place::{self, Position};
use super::{code, expansion, frequency};
use crate::signals::dsc::frame::Symbols;
use crate::signals::dsc::mmsi::{Mmsi, MmsiError};
use crate::signals::dsc::symbol::{
    DATA_REQUEST, EVEN_DIGITS, NO_INFORMATION, ODD_DIGITS, SHIP_POSITION_MARK,
};

/// The text of a field that a call leaves out, though its type should have it.
const OMITTED: &str = "omitted";
const MAX_PHONE_DIGITS: usize = 16;

pub(super) type Text = heapless::String<96>;

/// Why some text is not a value of a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum FieldError {
    #[error(transparent)]
    Mmsi(#[from] MmsiError),
    #[error("it must be one of {}", choices(*.0))]
    NotAChoice(Key),
    #[error("it must be {}", form(*.0))]
    Malformed(Key),
    #[error("symbols are numbers from 0 to 127, and a call has at most 64")]
    NotSymbols,
}

fn choices(key: Key) -> impl fmt::Display {
    fmt::from_fn(move |f| {
        key.choices()
            .iter()
            .try_for_each(|code| write!(f, "{}, ", code.name))?;
        f.write_str("or a symbol from 0 to 127")
    })
}

fn form(key: Key) -> impl fmt::Display {
    fmt::from_fn(move |f| {
        let what = match key {
            Key::Receive | Key::Transmit => {
                return f.write_str(
                    "like \"channel 72\", \"2182.0 kHz\" or \"HF channel 401\", or \"none\"",
                );
            }
            Key::Position | Key::ShipPosition => "\"unknown\", or degrees and whole minutes, ",
            Key::Area => "the northwest corner and the size in whole degrees, ",
            Key::Time => "\"unknown\", or hours and minutes of UTC, ",
            Key::Phone => "up to 16 digits, ",
            Key::StationName => "up to 10 of A-Z, 0-9, space and . , - /, ",
            _ => "",
        };
        write!(f, "{what}like \"{}\"", key.example())
    })
}

/// The values that are a word, as `(text, symbol, how many of it)`.
fn special_values(key: Key) -> &'static [(&'static str, u8, usize)] {
    match key {
        Key::Casualty => &[("unknown", NO_INFORMATION, 5)],
        Key::Position | Key::ShipPosition => &[("unknown", 99, 5), ("none", NO_INFORMATION, 5)],
        Key::Time => &[("unknown", 88, 2), ("none", NO_INFORMATION, 2)],
        Key::Receive | Key::Transmit | Key::Duration => &[("none", NO_INFORMATION, 3)],
        _ if key.specifier().is_some() => {
            &[("requested", DATA_REQUEST, 1), ("none", NO_INFORMATION, 1)]
        }
        _ => &[],
    }
}

/// The symbol that opens a field whatever its value.
fn mark(key: Key) -> Option<u8> {
    key.specifier()
        .or((key == Key::ShipPosition).then_some(SHIP_POSITION_MARK))
}

/// The symbols of a field from its text. `symbols 1 2 126` gives any field as numbers.
pub(crate) fn parse(key: Key, text: &str) -> Result<Symbols, FieldError> {
    let text = text.trim();
    if text == OMITTED {
        return Ok(Symbols::new());
    }
    if let Some(list) = after(text, "symbols ").or(after(text, "symbol ")) {
        return parse_symbols(list).ok_or(FieldError::NotSymbols);
    }
    // A station may be named NONE.
    let is_word =
        |word: &str| word == text || key != Key::StationName && word.eq_ignore_ascii_case(text);
    let data = match special_values(key).iter().find(|(word, ..)| is_word(word)) {
        Some(&(_, symbol, count)) => core::iter::repeat_n(symbol, count).collect(),
        None => parse_value(key, text)?,
    };
    Ok(mark(key).into_iter().chain(data).collect())
}

fn parse_symbols(list: &str) -> Option<Symbols> {
    let mut symbols = Symbols::new();
    for word in list.split([' ', ',']).filter(|word| !word.is_empty()) {
        symbols
            .push(word.parse().ok().filter(|&symbol| symbol < 128)?)
            .ok()?;
    }
    Some(symbols)
}

fn parse_value(key: Key, text: &str) -> Result<Symbols, FieldError> {
    if key.is_identity() {
        return Ok(parse_identity(text)?.into_iter().collect());
    }
    if !key.choices().is_empty() {
        let symbol = code::parse(key.choices(), text).ok_or(FieldError::NotAChoice(key))?;
        return Ok(core::iter::repeat_n(symbol, if key == Key::Format { 2 } else { 1 }).collect());
    }
    match key {
        _ if text.is_empty() => None,
        Key::Area => place::parse_area(text),
        Key::Position | Key::ShipPosition => place::parse_position(text),
        Key::Receive | Key::Transmit => frequency::parse(text),
        Key::Time => parse_clock(text, [24, 60]),
        Key::Duration => parse_clock(text, [100, 60, 60]),
        Key::Phone => parse_phone(text),
        Key::Unparsed => parse_symbols(text),
        _ => expansion::parse(key, text),
    }
    .ok_or(FieldError::Malformed(key))
}

/// `366123450`, or `366123450/5` with a tenth digit (M.1080).
fn parse_identity(text: &str) -> Result<[u8; 5], MmsiError> {
    let (mmsi, tenth) = match text.as_bytes() {
        [.., b'/', digit @ b'0'..=b'9'] => (&text[..text.len() - 2], digit - b'0'),
        _ => (text, 0),
    };
    let mut symbols = mmsi.parse::<Mmsi>()?.symbols();
    symbols[4] += tenth;
    Ok(symbols)
}

fn parse_clock<const N: usize>(text: &str, limits: [u8; N]) -> Option<Symbols> {
    let parts: Symbols = match exactly(numerals(text)) {
        Some([digits]) if digits.len() == 2 * N => pairs(digits.parse().ok()?, N as u32)?,
        _ => (exactly::<_, N>(numerals(text))?.into_iter())
            .map(|part| part.parse().ok())
            .collect::<Option<_>>()?,
    };
    let is_24_hour = !text.contains(['p', 'P', 'a', 'A']);
    (is_24_hour && parts.iter().zip(limits).all(|(&part, limit)| part < limit)).then_some(parts)
}

fn parse_phone(text: &str) -> Option<Symbols> {
    let digits = text.chars().filter(|&c| !" -.()+".contains(c));
    let count = digits.clone().count();
    if !(1..=MAX_PHONE_DIGITS).contains(&count) {
        return None;
    }
    let number = digits
        .map(|c| c.to_digit(10))
        .try_fold(0, |number, digit| Some(number * 10 + u64::from(digit?)))?;
    let mut symbols = pairs(number, count.div_ceil(2) as u32)?;
    symbols
        .insert(0, [EVEN_DIGITS, ODD_DIGITS][count % 2])
        .ok()?;
    Some(symbols)
}

/// The text that [`parse`] turns into these symbols.
pub(crate) fn text(key: Key, symbols: Symbols) -> impl fmt::Display {
    fmt::from_fn(move |f| match usual_text(key, &symbols) {
        Some(text) => f.write_str(&text),
        None if symbols.is_empty() => f.write_str(OMITTED),
        None => write_list(symbols.iter().copied().map(Some), f),
    })
}

pub(super) fn write_list(
    symbols: impl ExactSizeIterator<Item = Option<u8>>,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    f.write_str(if symbols.len() == 1 {
        "symbol"
    } else {
        "symbols"
    })?;
    symbols.into_iter().try_for_each(|symbol| match symbol {
        Some(symbol) => write!(f, " {symbol}"),
        None => f.write_str(" ?"),
    })
}

/// `None` if the symbols are no value that the standard assigns.
pub(super) fn usual_text(key: Key, symbols: &[u8]) -> Option<Text> {
    // After a four-symbol frequency, "none" is widened to match when the call is built.
    let symbols = match (key, symbols) {
        (Key::Transmit, [NO_INFORMATION, rest @ ..]) if rest == [NO_INFORMATION; 3] => rest,
        _ => symbols,
    };
    let data = symbols.get(usize::from(mark(key).is_some())..)?;
    let special = special_values(key).iter().find(|&&(_, symbol, count)| {
        data.len() == count && data.iter().all(|&each| each == symbol)
    });
    let mut text = Text::new();
    match special {
        Some((word, ..)) => text.push_str(word).ok()?,
        None => write_value(key, data, &mut text)?,
    }
    (parse(key, &text).ok()? == symbols).then_some(text)
}

fn write_value(key: Key, data: &[u8], text: &mut Text) -> Option<()> {
    if !key.choices().is_empty() {
        return text
            .push_str(code::by_symbol(key.choices(), *data.first()?)?.name)
            .ok();
    }
    match (key, data) {
        (Key::To | Key::From | Key::Casualty, _) => match (Mmsi::from_symbols(data)?, data[4] % 10)
        {
            (mmsi, 0) => write!(text, "{mmsi}").ok(),
            (mmsi, tenth) => write!(text, "{mmsi}/{tenth}").ok(),
        },
        (Key::Area, _) => place::write_area(data, text),
        (Key::Position | Key::ShipPosition, _) => {
            write!(text, "{}", Position::from_symbols(data)?).ok()
        }
        (Key::Receive | Key::Transmit, _) => frequency::write(data, text),
        (Key::Time, [hours, minutes]) => write!(text, "{hours:02}:{minutes:02}").ok(),
        (Key::Duration, [hours, minutes, seconds]) => {
            write!(text, "{hours:02}:{minutes:02}:{seconds:02}").ok()
        }
        (Key::Phone, [mark, digits @ ..]) => {
            let width = (2 * digits.len()).checked_sub(usize::from(*mark == ODD_DIGITS))?;
            write!(text, "{:0width$}", number(digits)?).ok()
        }
        _ => key
            .specifier()
            .and_then(|_| expansion::write(key, data, text)),
    }
}
