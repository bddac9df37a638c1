//! Test signals: the alarms, Morse, the distress procedures, calibration, and faults on purpose.
//!
//! Samples are mono, with full scale at ±1.

use std::ops::RangeInclusive;

use super::morse;

/// The lengths that a two-tone alarm or a calibration signal can be given.
pub const LENGTH_S: RangeInclusive<f64> = 0.5..=600.0;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum SignalError {
    #[error("{what} of {value} {unit} is out of range; use {} to {} {unit}", range.start(), range.end())]
    OutOfRange {
        what: &'static str,
        value: f64,
        unit: &'static str,
        range: RangeInclusive<f64>,
    },
    #[error("Morse has no sign for {0:?}; use letters, digits and . , : ? ' - / ( ) \" = + @")]
    NotMorse(char),
    #[error("a < in Morse text needs its >, as in <SOS>")]
    OpenProsign,
    #[error("there is nothing to send; give some text")]
    NoText,
    #[error(
        "the text is too long; the limit is {} characters",
        morse::MAX_CHARACTERS
    )]
    TextTooLong,
    #[error("the {0} is blank; fill it in to send this in Morse")]
    Blank(&'static str),
    #[error("this call has no symbol {symbol}; they run from 0 to {last}, the error check")]
    NoSuchSymbol { symbol: usize, last: usize },
    #[error("a symbol has no bit {0}; they run from 0 to 9")]
    NoSuchBit(usize),
    #[error(
        "{0:?} names nothing to spoil; write SYMBOL[.BIT][:dx|rx|both], as in 7, 7:dx or 7.3:rx"
    )]
    NotASpoil(String),
}

/// Passes a value in its range, and refuses any other, NaN included.
pub fn within(
    what: &'static str,
    value: f64,
    unit: &'static str,
    range: RangeInclusive<f64>,
) -> Result<f64, SignalError> {
    if range.contains(&value) {
        Ok(value)
    } else {
        Err(SignalError::OutOfRange {
            what,
            value,
            unit,
            range,
        })
    }
}
