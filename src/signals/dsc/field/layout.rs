//! Which symbols make which field (M.493 Tables A1-4.x, M.821).
//!
//! Real stations stray from the tables, and a damaged call has holes, so nothing is refused here:
//! every symbol ends up in exactly one field.

use super::key::Key;
use super::{Field, frequency};
use crate::signals::dsc::frame::{END_SYMBOLS, MAX_SYMBOLS};
use crate::signals::dsc::symbol::*;

/// From the casualty to the mode that follows.
const DISTRESS_DETAIL_SYMBOLS: usize = 14;
/// A position, its filler and its time.
const POSITION_REPLY_SYMBOLS: usize = 8;
/// In a call that has an address.
const FIRST_SENDER_SYMBOL: usize = 8;

pub type Fields<'a> = heapless::Vec<Field<'a>, MAX_SYMBOLS>;

/// The fields of a call, given from its first format specifier, with `None` where unreadable.
pub fn fields(symbols: &[Option<u8>]) -> Fields<'_> {
    let mut cursor = Cursor::new(symbols);
    cursor.call();
    cursor.finish()
}

/// The first field of a call with this key.
pub fn find(symbols: &[Option<u8>], key: Key) -> Option<Field<'_>> {
    fields(symbols).into_iter().find(|field| field.key == key)
}

/// The fields of an expansion, given from its first specifier.
pub fn expansion_fields(symbols: &[Option<u8>]) -> Fields<'_> {
    let mut cursor = Cursor::new(symbols);
    while cursor.remaining() > 0 {
        let key = cursor.peek(0).and_then(Key::of_specifier);
        let data = match cursor.peek(1) {
            Some(DATA_REQUEST | NO_INFORMATION) => 1,
            _ => (1..cursor.remaining())
                .take_while(|&ahead| cursor.peek(ahead).is_none_or(|symbol| symbol < 100))
                .count(),
        };
        cursor.take(key.unwrap_or(Key::Unparsed), 1 + data);
    }
    cursor.finish()
}

/// Whether a call has each field that its layout gives it, and nothing more.
pub fn is_whole_call(symbols: &[Option<u8>]) -> bool {
    let mut cursor = Cursor::new(symbols);
    is_atis(symbols) || cursor.call().is_some() && cursor.remaining() == 0
}

/// Whether each field of an expansion has the length that M.821 §2.1.2 gives it.
pub fn is_whole_expansion(symbols: &[Option<u8>]) -> bool {
    expansion_fields(symbols).iter().all(|field| {
        let data = &field.symbols[1..];
        let lengths = match field.key {
            Key::Unparsed => return false,
            Key::End => 0..=0,
            _ if matches!(data, [Some(DATA_REQUEST | NO_INFORMATION)]) => return true,
            Key::PositionDecimals => 4..=4,
            Key::PositionSource => 3..=3,
            Key::StationName => 1..=10,
            Key::AreaDecimals => 12..=12,
            _ => 2..=2,
        };
        lengths.contains(&data.len())
    })
}

/// Whether a call is ATIS: format 121, ten digits of which the first is 9, and the end.
fn is_atis(symbols: &[Option<u8>]) -> bool {
    let [
        first,
        second,
        identity @ ..,
        None | Some(NO_ACKNOWLEDGEMENT),
    ] = symbols
    else {
        return false;
    };
    second.or(*first) == Some(NATIONAL)
        && matches!(identity, [None | Some(90..100), _, _, _, _])
        && identity.iter().flatten().all(|&pair| pair < 100)
}

struct Cursor<'a> {
    symbols: &'a [Option<u8>],
    next: usize,
    /// Where the end of sequence is, or the length if there is none.
    end: usize,
    fields: Fields<'a>,
}

impl<'a> Cursor<'a> {
    fn new(symbols: &'a [Option<u8>]) -> Self {
        let symbols = &symbols[..symbols.len().min(MAX_SYMBOLS)];
        let has_end = matches!(symbols.last(), Some(Some(last)) if END_SYMBOLS.contains(last));
        Self {
            symbols,
            next: 0,
            end: symbols.len() - usize::from(has_end),
            fields: Fields::new(),
        }
    }

    fn remaining(&self) -> usize {
        self.end - self.next
    }

    fn peek(&self, ahead: usize) -> Option<u8> {
        *self.symbols[self.next..self.end].get(ahead)?
    }

    /// Makes a field of the next symbols. `None` if too few are left.
    fn take(&mut self, key: Key, count: usize) -> Option<()> {
        if count == 0 || count > self.remaining() {
            return None;
        }
        let range = self.next..self.next + count;
        self.next = range.end;
        let symbols = &self.symbols[range.clone()];
        self.fields
            .push(Field {
                key,
                range,
                symbols,
                is_atis: is_atis(self.symbols),
            })
            .ok()
    }

    fn finish(mut self) -> Fields<'a> {
        let is_unreadable_end =
            self.end == self.symbols.len() && self.remaining() == 1 && self.peek(0).is_none();
        if !is_unreadable_end {
            self.take(Key::Unparsed, self.remaining());
        }
        self.end = self.symbols.len();
        self.take(Key::End, 1);
        self.fields
    }

    fn call(&mut self) -> Option<()> {
        let format = self.peek(1).or(self.peek(0));
        self.take(Key::Format, 2)?;
        match format? {
            DISTRESS => {
                self.take(Key::From, 5)?;
                return self.distress_information();
            }
            AREA => self.take(Key::Area, 5)?,
            GROUP | INDIVIDUAL | AUTOMATIC => self.take(Key::To, 5)?,
            ALL_SHIPS => (),
            _ => return None,
        }
        let category = self.peek(0);
        self.take(Key::Category, 1)?;
        self.take(Key::From, 5)?;
        let telecommand = self.peek(0);
        self.take(Key::FirstTelecommand, 1)?;
        let may_be_distress = matches!(
            telecommand,
            None | Some(DISTRESS_ACKNOWLEDGEMENT | DISTRESS_RELAY)
        );
        if may_be_distress
            && (category == Some(DISTRESS) || self.remaining() == DISTRESS_DETAIL_SYMBOLS)
        {
            self.take(Key::Casualty, 5)?;
            return self.distress_information();
        }
        self.take(Key::SecondTelecommand, 1)?;
        if format == Some(AUTOMATIC) {
            self.automatic_service(telecommand)
        } else if telecommand == Some(POSITION) && self.has_position() {
            self.take(Key::Position, 5)?;
            self.take(Key::Filler, 1)?;
            self.take(Key::Time, 2)
        } else {
            self.frequencies()
        }
    }

    fn has_position(&self) -> bool {
        self.peek(0) != Some(SHIP_POSITION_MARK)
            && (self.remaining() >= POSITION_REPLY_SYMBOLS
                || matches!(self.peek(0), Some(0..40 | 99)))
    }

    fn distress_information(&mut self) -> Option<()> {
        self.take(Key::Nature, 1)?;
        self.take(Key::Position, 5)?;
        self.take(Key::Time, 2)?;
        self.take(Key::Mode, 1)
    }

    fn automatic_service(&mut self, telecommand: Option<u8>) -> Option<()> {
        if telecommand == Some(END_OF_CALL) && self.has_duration() {
            self.take(Key::Duration, 3)?;
        }
        if !self.is_at_phone() {
            self.frequencies()?;
        }
        self.is_at_phone()
            .then(|| self.take(Key::Phone, self.remaining()))?
    }

    /// The coast station gives the duration in its reply, and also when it ends a call unasked, with
    /// 127 (Table A1-4.10.1, note 1). A ship's request has the channel there.
    fn has_duration(&self) -> bool {
        // A channel, a fine frequency, a position or a phone number; no call lasts so many hours.
        let may_be_hours = !matches!(self.peek(0), Some(30..=EVEN_DIGITS));
        match self.symbols.get(self.end) {
            Some(Some(ACKNOWLEDGEMENT)) => true,
            Some(Some(NO_ACKNOWLEDGEMENT)) => may_be_hours,
            Some(_) => false,
            // With the end lost, the sender's leading 00 shows a coast station.
            None => may_be_hours && self.symbols[FIRST_SENDER_SYMBOL] == Some(0),
        }
    }

    fn is_at_phone(&self) -> bool {
        matches!(self.peek(0), Some(ODD_DIGITS | EVEN_DIGITS))
    }

    fn frequencies(&mut self) -> Option<()> {
        if self.peek(0) == Some(SHIP_POSITION_MARK) {
            return self.take(Key::ShipPosition, 6);
        }
        let width = frequency::width(self.peek(0));
        self.take(Key::Receive, width)?;
        match self.peek(0) {
            // On VHF the automatic service names one channel only.
            Some(ODD_DIGITS | EVEN_DIGITS) => Some(()),
            None | Some(NO_INFORMATION) => self.take(Key::Transmit, width),
            first => self.take(Key::Transmit, frequency::width(first)),
        }
    }
}
