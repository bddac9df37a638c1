//! A call's fields: where each lies among the symbols, and what it says.

mod code;
mod digits;
mod expansion;
pub mod frequency;
mod key;
mod layout;
pub mod notation;
mod place;

use core::fmt::{self, Write};
use core::ops::Range;

use super::frame::{MAX_SYMBOLS, Symbols};
use super::mmsi::Mmsi;
use super::symbol::NO_INFORMATION;
use notation::Text;

pub use key::Key;
pub use layout::{expansion_fields, fields, find, is_whole_call, is_whole_expansion};
pub use place::Position;

/// What VHF's users call [`Key::Receive`].
pub const WORKING_CHANNEL: &str = "Working channel";
/// The first symbol of a VHF channel's number.
const VHF_CHANNEL_MARK: u8 = 90;

/// One field of a call, whole or damaged.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field<'a> {
    pub key: Key,
    /// Which of the call's symbols it covers.
    pub range: Range<usize>,
    symbols: &'a [Option<u8>],
    /// ATIS is a national use, so its identity lies in [`Key::Unparsed`].
    is_atis: bool,
}

impl Field<'_> {
    /// Its symbols, if all were readable.
    pub fn symbols(&self) -> Option<Symbols> {
        self.symbols.iter().copied().collect()
    }

    /// The identity, if the field is one.
    pub fn mmsi(&self) -> Option<Mmsi> {
        Mmsi::from_symbols(&self.symbols().filter(|_| self.key.is_identity())?)
    }

    /// The ten digits, if the field is an ATIS identity.
    pub fn atis_identity(&self) -> Option<u64> {
        digits::number(&self.symbols().filter(|_| self.is_atis_identity())?)
    }

    fn is_atis_identity(&self) -> bool {
        self.is_atis && self.key == Key::Unparsed
    }

    /// Its name as a person reads it.
    pub fn label(&self) -> &'static str {
        if self.is_atis_identity() {
            "ATIS identity"
        } else if self.key == Key::Receive && self.symbols.first() == Some(&Some(VHF_CHANNEL_MARK))
        {
            WORKING_CHANNEL
        } else {
            self.key.label()
        }
    }

    /// Whether it is one of those that most calls leave at "no information", and is left so.
    pub fn is_blank(&self) -> bool {
        matches!(
            self.key,
            Key::SecondTelecommand | Key::Receive | Key::Transmit | Key::Filler
        ) && self
            .symbols
            .iter()
            .all(|&symbol| symbol == Some(NO_INFORMATION))
    }

    /// Its value in the notation that [`super::CallDraft::set`] reads, if all of it was readable.
    pub fn text(&self) -> Option<impl fmt::Display + use<>> {
        Some(notation::text(self.key, self.symbols()?))
    }

    /// What it says, in plain words.
    pub fn words(&self) -> impl fmt::Display {
        fmt::from_fn(|f| {
            if let Some(identity) = self.atis_identity() {
                return write!(f, "{identity}");
            }
            if let Some(words) = self.usual_words() {
                return f.write_str(&words);
            }
            f.write_str(match (self.symbols(), self.key) {
                (None, _) => "unreadable: ",
                (_, Key::Unparsed) => "",
                _ => "not assigned: ",
            })?;
            notation::write_list(self.symbols.iter().copied(), f)
        })
    }

    fn usual_words(&self) -> Option<Text> {
        let symbols = self.symbols()?;
        let text = notation::usual_text(self.key, &symbols)?;
        let mut words = Text::new();
        if let Some(mmsi) = self.mmsi() {
            write!(words, "{text} ({})", mmsi.description()).ok()?;
        } else if self.is_atis && self.key == Key::Format {
            words.push_str("ATIS").ok()?;
        } else if let Some(code) = code::by_symbol(self.key.choices(), symbols[0]) {
            words.push_str(code.words).ok()?;
        } else if self.key == Key::Time && symbols[0] < 24 {
            write!(words, "{text} UTC").ok()?;
        } else if self.key.specifier().is_some() && symbols[1] < 100 {
            expansion::write_words(self.key, &text, &mut words)?;
        } else {
            return Some(text);
        }
        Some(words)
    }
}

/// Symbols that were all readable, as [`fields`] takes them.
pub fn readable(symbols: &[u8]) -> heapless::Vec<Option<u8>, MAX_SYMBOLS> {
    let symbols = symbols.iter().take(MAX_SYMBOLS);
    symbols.copied().map(Some).collect()
}
