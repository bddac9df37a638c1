//! A heard call, laid out as the rows and the inspector show it.

use std::ops::Range;

use super::span::Span;
use crate::signals::dsc::word::WORD_BITS;
use crate::signals::dsc::{Heard, HeardBlock, HeardSymbol, Source, field};

/// One of the two times that each symbol is sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sending {
    Dx,
    Rx,
}

impl Sending {
    pub const BOTH: [Self; 2] = [Self::Dx, Self::Rx];

    pub fn name(self) -> &'static str {
        match self {
            Self::Dx => "DX",
            Self::Rx => "RX",
        }
    }

    pub fn slot(self, symbol: &HeardSymbol) -> usize {
        match self {
            Self::Dx => symbol.dx_slot,
            Self::Rx => symbol.rx_slot(),
        }
    }

    /// Whether this copy alone reads as the symbol.
    pub fn supplied(self, symbol: &HeardSymbol) -> bool {
        matches!(
            (self, symbol.source),
            (_, Source::Both) | (Self::Dx, Source::Dx) | (Self::Rx, Source::Rx)
        )
    }
}

/// Neighbouring symbols that mean one thing.
#[derive(Debug)]
pub(super) struct Field {
    pub name: String,
    pub value: String,
    /// Indices into [`Decoded::symbols`].
    pub symbols: Range<usize>,
    pub is_sound: bool,
}

/// The symbols of a call and its expansion in one list, error checks included.
#[derive(Debug, Default)]
pub(super) struct Decoded {
    pub symbols: Vec<HeardSymbol>,
    pub fields: Vec<Field>,
}

impl Decoded {
    pub fn new(heard: &Heard) -> Self {
        let values = |block: &HeardBlock| -> Vec<Option<u8>> {
            block.symbols.iter().map(|symbol| symbol.value).collect()
        };
        let mut decoded = Self::default();
        decoded.add(&heard.call, field::fields(&values(&heard.call)));
        if let Some(expansion) = &heard.expansion {
            decoded.add(expansion, field::expansion_fields(&values(expansion)));
        }
        decoded
    }

    fn add<'a>(&mut self, block: &HeardBlock, fields: impl IntoIterator<Item = field::Field<'a>>) {
        let first = self.symbols.len();
        let fields = fields.into_iter().filter(|field| !field.range.is_empty());
        self.fields.extend(fields.map(|field| {
            Field {
                name: field.label().into(),
                value: field.words().to_string(),
                is_sound: block.symbols[field.range.clone()]
                    .iter()
                    .all(|symbol| symbol.value.is_some()),
                symbols: first + field.range.start..first + field.range.end,
            }
        }));
        self.symbols.extend(&block.symbols);
        let is_sound = block.damage.is_none();
        self.fields.push(Field {
            name: "Error check".into(),
            value: value_text(&block.ecc),
            symbols: self.symbols.len()..self.symbols.len() + 1,
            is_sound,
        });
        self.symbols.push(block.ecc);
    }

    pub fn field_of(&self, symbol: usize) -> Option<&Field> {
        self.fields
            .iter()
            .find(|field| field.symbols.contains(&symbol))
    }

    /// Where the DX copies of some symbols lie, each with half of the slot on either side.
    pub fn span(&self, heard: &Heard, symbols: Range<usize>) -> Span {
        let half_slot = heard.samples_per_bit * WORD_BITS as f64 / 2.0;
        let start = heard
            .slot_samples(self.symbols[symbols.start].dx_slot)
            .start;
        let end = heard
            .slot_samples(self.symbols[symbols.end - 1].dx_slot)
            .end;
        (start - half_slot..end + half_slot).into()
    }
}

pub(super) fn value_text(symbol: &HeardSymbol) -> String {
    symbol
        .value
        .map_or_else(|| "?".into(), |value| value.to_string())
}

/// A slot's bits as each was decided alone. There are fewer than ten where the audio ended.
pub(super) fn slot_bits(heard: &Heard, slot: usize) -> impl Iterator<Item = bool> + Clone {
    heard
        .bits
        .iter()
        .copied()
        .skip(slot * WORD_BITS)
        .take(WORD_BITS)
}

pub(super) fn source_text(source: Source) -> &'static str {
    match source {
        Source::Both => "both copies agree",
        Source::Dx => "from the DX copy; RX is spoiled",
        Source::Rx => "from the RX copy; DX is spoiled",
        Source::Combined => "from the two copies together",
        Source::ErrorCheck => "settled by the error check",
        Source::Neither => "unreadable in both copies",
    }
}
