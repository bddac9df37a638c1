//! One symbol, or one bit of it, sent wrong on purpose.

use std::str::FromStr;

use rand::RngExt;
use rand_pcg::Pcg64;

use super::frame::{Frame, RX_DELAY_SLOTS};
use super::heard::HeardSymbol;
use super::word::{self, WORD_BITS};
use crate::signals::range::OutOfRange;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum FaultError {
    #[error(transparent)]
    OutOfRange(#[from] OutOfRange),
    #[error("this call has no symbol {symbol}; they run from 0 to {last}, the error check")]
    NoSuchSymbol { symbol: usize, last: usize },
    #[error("a symbol has no bit {0}; they run from 0 to 9")]
    NoSuchBit(usize),
    #[error(
        "{0:?} names nothing to spoil; write SYMBOL[.BIT][:dx|rx|both], as in 7, 7:dx or 7.3:rx"
    )]
    NotASpoil(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spoil {
    /// Counted from 0, the first format specifier. The error check follows the last symbol.
    pub symbol: usize,
    /// The bit to flip, 0 to 9 in order of sending. `None` sends a word that is no symbol.
    pub bit: Option<usize>,
    pub copies: Copies,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Copies {
    Dx,
    Rx,
    Both,
}

impl Spoil {
    /// Changes the words of a frame's slots.
    pub(super) fn apply(
        self,
        frame: &Frame,
        words: &mut [u16],
        random: &mut Pcg64,
    ) -> Result<(), FaultError> {
        let last = frame.call.symbols().len();
        if self.symbol > last {
            return Err(FaultError::NoSuchSymbol {
                symbol: self.symbol,
                last,
            });
        }
        let delays: &[usize] = match self.copies {
            Copies::Dx => &[0],
            Copies::Rx => &[RX_DELAY_SLOTS],
            Copies::Both => &[0, RX_DELAY_SLOTS],
        };
        for delay in delays {
            let word = &mut words[HeardSymbol::call_dx_slot(self.symbol) + delay];
            *word = match self.bit {
                Some(bit @ WORD_BITS..) => return Err(FaultError::NoSuchBit(bit)),
                Some(bit) => *word ^ 1 << bit,
                None => garble(*word, random),
            };
        }
        Ok(())
    }
}

/// An invalid word with half of its bits changed, so that it keeps no trace of the symbol.
fn garble(sent: u16, random: &mut Pcg64) -> u16 {
    loop {
        let garbled = random.random_range(0..1 << WORD_BITS);
        if word::decode(garbled).is_none()
            && (garbled ^ sent).count_ones() as usize == WORD_BITS / 2
        {
            return garbled;
        }
    }
}

/// `SYMBOL[.BIT][:dx|rx|both]`. Both copies are spoiled unless one is named.
impl FromStr for Spoil {
    type Err = FaultError;

    fn from_str(text: &str) -> Result<Self, FaultError> {
        let refusal = || FaultError::NotASpoil(text.to_owned());
        let number = |digits: &str| digits.trim().parse().map_err(|_| refusal());
        let (place, copies) = text.split_once(':').unwrap_or((text, "both"));
        let (symbol, bit) = match place.split_once('.') {
            Some((symbol, bit)) => (number(symbol)?, Some(number(bit)?)),
            None => (number(place)?, None),
        };
        let copies = match copies.trim().to_ascii_lowercase().as_str() {
            "dx" => Copies::Dx,
            "rx" => Copies::Rx,
            "both" => Copies::Both,
            _ => return Err(refusal()),
        };
        Ok(Self {
            symbol,
            bit,
            copies,
        })
    }
}
