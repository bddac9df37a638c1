//! A whole call, and what can be asked of it.

use super::alarm;
use super::band::Band;
use super::field::{self, Key, Position};
use super::frame::{Block, END_SYMBOLS, Frame, MAX_SYMBOLS};
use super::mmsi::Mmsi;
use super::symbol::*;

/// A whole DSC call, with its M.821 expansion if it has one.
///
/// Real stations stray from the standard's tables, so a call keeps any symbols between its two
/// format specifiers and its end of sequence, assigned or not. It prints as one line of plain words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    frame: Frame,
}

/// Why some symbols are not a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CallError {
    /// The first two symbols are not alike.
    #[error("a call must begin with its format specifier twice")]
    NoFormat,
    /// The last symbol is not 117, 122 or 127.
    #[error("the last symbol must be an end of sequence: 117, 122 or 127")]
    NoEnd,
    /// There are more than 64 symbols, or one is above 127.
    #[error("symbols run from 0 to 127, and there may be at most {MAX_SYMBOLS}")]
    OutOfRange,
}

impl Call {
    /// The call of these symbols, from the first format specifier to the end of sequence.
    pub fn from_symbols(band: Band, symbols: &[u8]) -> Result<Self, CallError> {
        if !matches!(symbols, [first, second, _, ..] if first == second) {
            return Err(CallError::NoFormat);
        }
        check_end(symbols)?;
        let frame = Frame::new(band, symbols).map_err(|_| CallError::OutOfRange)?;
        Ok(Self { frame })
    }

    /// Adds an expansion, given from its first specifier to its end of sequence.
    pub fn with_expansion(mut self, symbols: &[u8]) -> Result<Self, CallError> {
        check_end(symbols)?;
        self.frame.expansion = Some(Block::expansion(symbols).map_err(|_| CallError::OutOfRange)?);
        Ok(self)
    }

    /// The moored-vessel alarm call of 47 CFR 80.179(e)(6).
    pub fn moored_alarm(to: Mmsi, from: Mmsi) -> Self {
        Self {
            frame: alarm::frame(to, from),
        }
    }

    /// The band that it is sent on.
    pub fn band(&self) -> Band {
        self.frame.band
    }

    /// Its symbols, from the first format specifier to the end of sequence.
    pub fn symbols(&self) -> &[u8] {
        self.frame.call.symbols()
    }

    /// The symbols of its expansion, from the first specifier to the end of sequence.
    pub fn expansion(&self) -> Option<&[u8]> {
        self.frame.expansion.as_ref().map(Block::symbols)
    }

    /// The station or group called. Distress alerts, all-ships calls and area calls have none.
    pub fn to(&self) -> Option<Mmsi> {
        Mmsi::from_symbols(self.field(Key::To)?)
    }

    /// The sender.
    pub fn from(&self) -> Option<Mmsi> {
        Mmsi::from_symbols(self.field(Key::From)?)
    }

    /// Whether it has exactly the form of 47 CFR 80.179(e)(6), whoever it names.
    pub fn is_moored_alarm(&self) -> bool {
        let (Some(to), Some(from)) = (self.to(), self.from()) else {
            return false;
        };
        let symbols = self.symbols().iter().enumerate();
        let without_tenth_digits = symbols.map(|(index, &symbol)| match index {
            6 | 12 => symbol / 10 * 10,
            _ => symbol,
        });
        self.band() == Band::Vhf
            && self.expansion().is_none()
            && without_tenth_digits.eq(alarm::symbols(to, from))
    }

    /// Whether it is a distress alert, acknowledgement, cancellation or relay, or could be taken
    /// for one.
    pub fn is_distress_class(&self) -> bool {
        self.category() == Some(DISTRESS)
            || matches!(
                self.command(Key::FirstTelecommand),
                Some(DISTRESS_ACKNOWLEDGEMENT | DISTRESS_RELAY)
            )
    }
}

#[doc(hidden)]
impl Call {
    /// A test call, which asks one station for an acknowledgement.
    pub fn test(band: Band, to: Mmsi, from: Mmsi) -> Self {
        let mut symbols = alarm::symbols(to, from);
        (symbols[7], symbols[13], symbols[21]) = (SAFETY, TEST, ACKNOWLEDGEMENT_REQUESTED);
        Self::from_symbols(band, &symbols).expect("these symbols make a call")
    }

    /// Ready to send, with the standard's dot pattern and the right error checks.
    pub fn frame(&self) -> Frame {
        self.frame.clone()
    }

    /// The format specifier, which says whom the call is for.
    pub fn format(&self) -> u8 {
        self.symbols()[0]
    }

    /// An alert sends no category, but has one.
    fn category(&self) -> Option<u8> {
        match self.format() {
            DISTRESS => Some(DISTRESS),
            _ => self.command(Key::Category),
        }
    }

    /// The ten digits that an ATIS transmitter sends in place of an MMSI.
    pub fn atis_identity(&self) -> Option<u64> {
        field::find(&field::readable(self.symbols()), Key::Unparsed)?.atis_identity()
    }

    /// A test call or its acknowledgement: individual, and neither distress nor urgency.
    pub fn is_test(&self) -> bool {
        self.format() == INDIVIDUAL
            && matches!(self.category(), Some(SAFETY | ROUTINE))
            && self.command(Key::FirstTelecommand) == Some(TEST)
    }

    pub fn is_acknowledgement(&self) -> bool {
        self.end() == ACKNOWLEDGEMENT
    }

    /// The position that it reports, with its expansion's decimals.
    pub fn position(&self) -> Option<Position> {
        let symbols = self
            .field(Key::Position)
            .or_else(|| self.field(Key::ShipPosition)?.get(1..))?;
        let position = Position::from_symbols(symbols)?;
        let expansion = self.expansion().unwrap_or_default();
        let decimals = field::expansion_fields(&field::readable(expansion))
            .iter()
            .find(|field| field.key == Key::PositionDecimals)
            .map(|field| &expansion[field.range.start + 1..field.range.end]);
        Some(position.with_decimals(decimals.unwrap_or_default()))
    }

    /// The symbols of a field, if the call has it.
    pub fn field(&self, key: Key) -> Option<&[u8]> {
        let range = field::find(&field::readable(self.symbols()), key)?.range;
        Some(&self.symbols()[range])
    }

    /// The symbol of a field that has just one.
    pub fn command(&self, key: Key) -> Option<u8> {
        self.field(key)?.first().copied()
    }

    pub fn end(&self) -> u8 {
        self.symbols()[self.symbols().len() - 1]
    }
}

fn check_end(symbols: &[u8]) -> Result<(), CallError> {
    match symbols.last() {
        Some(last) if END_SYMBOLS.contains(last) => Ok(()),
        _ => Err(CallError::NoEnd),
    }
}
