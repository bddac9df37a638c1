//! The prior: how likely each symbol is at each place, and each length of block.
//!
//! Real stations stray from the standard's tables and a test bench strays on purpose, so these
//! are soft constraints. The one hard rule is that a block stops at its first end-of-sequence symbol.

use std::ops::RangeInclusive;

use crate::signals::dsc::field::{self, Key};
use crate::signals::dsc::frame::END_SYMBOLS;
use crate::signals::dsc::symbol::NO_INFORMATION;
use crate::signals::dsc::word::SYMBOL_COUNT;

/// A chance for each symbol.
pub type Prior = [f64; SYMBOL_COUNT];

/// The symbols that open an expansion's fields.
const SPECIFIERS: RangeInclusive<usize> = 100..=106;
/// The chance of an expansion that follows the check at once, in place of the end's repeats.
const GAPLESS_CHANCE: f32 = 1e-3;

/// The chance of a symbol, or of a length, that the standard doesn't put there.
const STRAY_SYMBOL: f64 = 1e-4;
const STRAY_LENGTH: f64 = 1e-3;
/// The least chance of a length that most calls of a shape have.
const USUAL_LENGTH: f64 = 0.45;
const ACS_CATEGORY_PLACE: usize = 7;
/// An automatic-connection call may have 122 as its second telecommand.
const SECOND_TELECOMMAND_PLACE: usize = ACS_CATEGORY_PLACE + 7;

/// A family of blocks that begin alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Alert,
    AllShips,
    Addressed,
    /// A format specifier that the standard doesn't assign.
    Unknown,
    Expansion,
}

/// What the standard says of a block's length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Length {
    /// Its fields give just this length.
    Fixed,
    /// It may have this length or another, as with a telephone number.
    Free,
    /// The standard never gives it this length.
    Stray,
}

#[derive(Clone, Copy)]
enum Field {
    Digits,
    /// The ninth digit of an MMSI, and a tenth that is nearly always 0.
    LastDigits,
    /// The same, unless the address is an area.
    AddressEnd,
    Category,
    Command,
    Data,
    Any,
}

impl Shape {
    pub const CALLS: [Self; 4] = [Self::Addressed, Self::AllShips, Self::Alert, Self::Unknown];

    pub const KNOWN_FORMATS: [u8; 6] = [102, 112, 114, 116, 120, 123];

    pub fn of_format(format: u8) -> Self {
        match format {
            112 => Self::Alert,
            116 => Self::AllShips,
            _ if Self::KNOWN_FORMATS.contains(&format) => Self::Addressed,
            _ => Self::Unknown,
        }
    }

    /// How many places the first symbol fills: a format specifier goes twice.
    pub fn opening_places(self) -> usize {
        if self == Self::Expansion { 1 } else { 2 }
    }

    pub fn opening_prior(self) -> Prior {
        prior(|symbol| match (self, symbol) {
            (Self::Expansion, _) if SPECIFIERS.contains(&symbol.into()) => 0.14,
            (Self::Expansion, _) => STRAY_SYMBOL,
            _ if Self::of_format(symbol) != self => 0.0,
            (Self::Unknown, _) => STRAY_SYMBOL / 10.0,
            (_, 120) => 0.6,
            _ => 0.08,
        })
    }

    /// The prior of a place after the opening that is not the end of sequence.
    pub fn body_prior(self, place: usize) -> Prior {
        let field = self.field(place - self.opening_places());
        let mut prior = prior(|symbol| match (field, symbol) {
            (Field::Any, _) => 1.0 / SYMBOL_COUNT as f64,
            (Field::Digits, 0..100) => 0.01,
            (Field::LastDigits, 0..100) if symbol.is_multiple_of(10) => 0.09,
            (Field::LastDigits, 0..100) => 0.001,
            (Field::AddressEnd, 0..100) if symbol.is_multiple_of(10) => 0.07,
            (Field::AddressEnd, 0..100) => 0.003,
            (Field::Category, 100 | 108 | 110 | 112) => 0.24,
            (Field::Category, 103 | 106) => 0.01,
            (Field::Command, 100..) => 0.04,
            (Field::Data, NO_INFORMATION) => 0.35,
            (Field::Data, _) => 0.005,
            _ => STRAY_SYMBOL,
        });
        if self == Self::Addressed && place == SECOND_TELECOMMAND_PLACE {
            prior[122] = STRAY_SYMBOL;
        }
        prior
    }

    /// The chance that a block has `count` symbols, its end of sequence among them.
    pub fn length_chance(self, count: usize) -> f64 {
        match (self, count) {
            (Self::Alert, 17) | (Self::Addressed, 22) => 0.8,
            (Self::AllShips, 17 | 24) | (Self::Expansion, 6) => USUAL_LENGTH,
            (Self::Addressed, 19..=33)
            | (Self::AllShips, 19)
            | (Self::Expansion | Self::Unknown, _) => 0.01,
            _ => STRAY_LENGTH,
        }
    }

    pub fn length_of(self, symbols: &[u8]) -> Length {
        let is_usual = self.length_chance(symbols.len()) >= USUAL_LENGTH;
        let symbols = field::readable(symbols);
        let (is_whole, may_vary) = if self == Self::Expansion {
            (field::is_whole_expansion(&symbols), !is_usual)
        } else {
            let fields = field::fields(&symbols);
            let width = |key| Some(fields.iter().find(|field| field.key == key)?.range.len());
            let may_vary =
                width(Key::Phone).is_some() || width(Key::Receive) != width(Key::Transmit);
            (field::is_whole_call(&symbols), may_vary)
        };
        match (is_whole, is_usual) {
            (true, _) if !may_vary => Length::Fixed,
            (false, false) => Length::Stray,
            _ => Length::Free,
        }
    }

    fn field(self, after_opening: usize) -> Field {
        use Field::{AddressEnd, Category, Command, Digits, LastDigits};
        let header: &[Field] = match self {
            Self::Alert => &[Digits, Digits, Digits, Digits, LastDigits, Command],
            Self::AllShips => &[
                Category, Digits, Digits, Digits, Digits, LastDigits, Command,
            ],
            Self::Addressed => &[
                Digits, Digits, Digits, Digits, AddressEnd, Category, Digits, Digits, Digits,
                Digits, LastDigits, Command,
            ],
            Self::Unknown | Self::Expansion => return Field::Any,
        };
        header.get(after_opening).copied().unwrap_or(Field::Data)
    }
}

/// The odds that such an expansion opens at a place, given the odds of each symbol there.
pub fn gapless_odds(both_copies: &[f32; SYMBOL_COUNT]) -> f32 {
    let specifiers = &both_copies[SPECIFIERS];
    GAPLESS_CHANCE * specifiers.iter().sum::<f32>() / specifiers.len() as f32
}

fn prior(chance: impl Fn(u8) -> f64) -> Prior {
    let mut prior: Prior = std::array::from_fn(|symbol| chance(symbol as u8));
    END_SYMBOLS
        .iter()
        .for_each(|&end| prior[usize::from(end)] = 0.0);
    prior
}
