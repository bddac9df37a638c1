//! What a receiver reports. Sample positions count from the start of the stream.

use std::ops::Range;

use super::band::Band;
use super::frame::{self, FIRST_SYMBOL_SLOT, RX_DELAY_SLOTS};
use super::word::WORD_BITS;

/// One call as it was heard, good or damaged.
#[derive(Clone, Debug, PartialEq)]
pub struct Heard {
    pub band: Band,
    /// Where the dots heard begin.
    pub start_sample: u64,
    /// Where the last slot ends, that of the expansion if there is one.
    pub end_sample: u64,
    /// Where slot 0, the first phasing character, begins. It is negative if the stream began later.
    pub phasing_sample: f64,
    /// As measured, so that it shows the sender's clock.
    pub samples_per_bit: f64,
    pub dot_bits: u32,
    pub call: HeardBlock,
    pub expansion: Option<HeardBlock>,
    /// Each bit decided alone, from slot 0 to the end. `true` is a one.
    pub bits: Vec<bool>,
    /// Eb/N0: the energy of one channel bit over the density of the noise.
    pub snr_db: f32,
    /// How far the middle of the two tones lies from 1700 Hz.
    pub tone_offset_hz: f32,
    /// Y was the higher tone, as on the wrong sideband.
    pub is_inverted: bool,
}

/// The symbols of a call or of its expansion, up to the first end of sequence.
#[derive(Clone, Debug, PartialEq)]
pub struct HeardBlock {
    pub symbols: Vec<HeardSymbol>,
    /// As received.
    pub ecc: HeardSymbol,
    /// `None` if the block is good: then every symbol has a value and the error check holds.
    pub damage: Option<Damage>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HeardSymbol {
    /// `None` where unreadable.
    pub value: Option<u8>,
    /// The chance that the value is right, from its two copies alone: 0 to 1.
    pub confidence: f32,
    pub source: Source,
    /// The slot of the DX copy.
    pub dx_slot: usize,
}

/// Which copy supplied a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// Each copy alone reads as this value.
    Both,
    Dx,
    Rx,
    /// Neither copy alone does, but the two together do.
    Combined,
    /// The rest of the call settled it, through the error check.
    ErrorCheck,
    /// The symbol is unreadable.
    Neither,
}

/// Why a call is not good.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Damage {
    #[error("wrong error check: {received} was sent, but the symbols give {computed}")]
    WrongErrorCheck { received: u8, computed: u8 },
    /// The error check counts as a symbol.
    #[error("{count} {} unreadable in both copies", if *count == 1 { "symbol is" } else { "symbols are" })]
    Unreadable { count: usize },
    #[error("too weak to be sure: another reading fits nearly as well")]
    Uncertain,
    /// The signal stopped, or ran on.
    #[error("no end-of-sequence symbol: the call is cut off")]
    NoEnd,
    /// The two format specifiers differ, or a distress or all-ships one was heard only once.
    #[error("the format specifier was not heard twice alike")]
    FormatUnconfirmed,
    #[error("the parts don't fit: audio was lost or added, or a second call cut in")]
    Spliced,
    /// Strong bits are wrong, and mending others would give another call.
    #[error("too many bits are wrong to be sure of the call")]
    BitsFlipped,
}

impl Heard {
    /// Whether the call itself is good. An expansion has its own [`HeardBlock::damage`].
    pub fn is_good(&self) -> bool {
        self.call.damage.is_none()
    }

    /// Whether the call's symbols are those that were sent, though its error check may be wrong.
    pub fn is_read(&self) -> bool {
        matches!(
            self.call.damage,
            None | Some(Damage::WrongErrorCheck { .. })
        )
    }

    /// Where a bit begins, counting bits from slot 0. The dots have negative numbers.
    pub fn bit_sample(&self, bit: i64) -> f64 {
        self.phasing_sample + bit as f64 * self.samples_per_bit
    }

    pub fn slot_samples(&self, slot: usize) -> Range<f64> {
        let first_bit = (slot * WORD_BITS) as i64;
        self.bit_sample(first_bit)..self.bit_sample(first_bit + WORD_BITS as i64)
    }

    /// The frame that was sent, if every symbol of the call was read. A wrong error check stays.
    pub fn frame(&self) -> Option<frame::Frame> {
        let mut frame = frame::Frame::new(self.band, &self.call.values()?).ok()?;
        frame.call.ecc = self.call.ecc.value?;
        frame.expansion = self.expansion.as_ref().and_then(|heard| {
            let mut block = frame::Block::expansion(&heard.values()?).ok()?;
            block.ecc = heard.ecc.value?;
            Some(block)
        });
        Some(frame)
    }
}

impl HeardBlock {
    /// The symbols, then the error check.
    pub fn symbols_and_ecc(&self) -> impl Iterator<Item = &HeardSymbol> + Clone {
        self.symbols.iter().chain([&self.ecc])
    }

    /// How many symbols, the error check among them, were readable in neither copy.
    pub fn unreadable_count(&self) -> usize {
        let symbols = self.symbols_and_ecc();
        symbols.filter(|symbol| symbol.value.is_none()).count()
    }

    /// The symbols, with `None` where unreadable.
    pub fn symbol_values(&self) -> Vec<Option<u8>> {
        self.symbols.iter().map(|symbol| symbol.value).collect()
    }

    /// The symbols, if every one was readable.
    pub fn values(&self) -> Option<Vec<u8>> {
        self.symbols.iter().map(|symbol| symbol.value).collect()
    }
}

impl HeardSymbol {
    /// The slot of the DX copy of a call's symbol, counting from the first format specifier.
    pub const fn call_dx_slot(index: usize) -> usize {
        FIRST_SYMBOL_SLOT + 2 * index
    }

    /// Its number, or `?` if it is unreadable.
    pub fn text(&self) -> String {
        self.value.map_or("?".into(), |value| value.to_string())
    }

    pub const fn rx_slot(&self) -> usize {
        self.dx_slot + RX_DELAY_SLOTS
    }
}

impl Source {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Both => "both",
            Self::Dx => "dx",
            Self::Rx => "rx",
            Self::Combined => "combined",
            Self::ErrorCheck => "error-check",
            Self::Neither => "neither",
        }
    }
}
