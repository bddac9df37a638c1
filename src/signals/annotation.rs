//! How a message is laid out under its waveform, after sigrok's annotation rows.
//!
//! A signal declares rows, and fills each with spans that have texts from long to short and a style.
//! Positions are in samples from the start of the stream.

use std::ops::Range;

/// All that the scope draws and says of one message.
#[derive(Debug, Default)]
pub struct Annotations {
    /// From the top down, each with its spans in order of time.
    pub rows: Vec<(Row, Vec<Annotation>)>,
    /// What a click or an arrow key selects, in order of time.
    pub symbols: Vec<Symbol>,
    /// The name and the meaning of each field.
    pub fields: Vec<(String, String)>,
    /// What users call such a message, as in "Good call".
    pub noun: &'static str,
    /// Why the message is not good.
    pub damage: Option<String>,
    /// How well it was heard, and what those figures mean.
    pub quality: (String, &'static str),
    /// While no symbol is selected, the inspector gives the `alert`, or else the `hint`.
    pub alert: Option<String>,
    pub hint: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Row {
    pub name: &'static str,
    pub kind: RowKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowKind {
    /// Digits from near, and a logic trace from afar. The first such row shades the waveform.
    Bits,
    /// Cells that lie edge to edge.
    Cells,
    /// Cells with a gap after each, which they borrow from when they are narrow.
    SpacedCells,
    /// Spaced likewise, and as tall as their levels.
    Bars,
}

#[derive(Clone, Debug, Default)]
pub struct Annotation {
    pub samples: Range<f64>,
    /// From long to short. The first that fits is drawn.
    pub texts: Vec<String>,
    pub style: Style,
    /// A bit's value or a bar's height, from 0 to 1.
    pub level: f32,
    /// Its tooltip and its accessible name. A cell without one takes no clicks.
    pub label: Option<String>,
    /// Indices into [`Annotations::symbols`]. It lights up with any, and a click selects the first.
    pub symbols: Range<usize>,
}

/// In rising order of concern: where spans are too dense to tell apart, the greatest shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Style {
    /// Preambles, sync words and parity.
    #[default]
    Framing,
    Data,
    /// For every other field, so that the eye can tell where one ends.
    AlternateData,
    Good,
    Doubtful,
    Bad,
}

/// A character of the message, as the inspector tells of it.
#[derive(Debug)]
pub struct Symbol {
    pub title: String,
    /// The name of the field that it is in.
    pub field: Option<String>,
    /// One for each time that it was sent.
    pub copies: Vec<SymbolCopy>,
    pub remark: String,
}

#[derive(Debug)]
pub struct SymbolCopy {
    /// The index of the row that shows it, whose name it goes by.
    pub row: usize,
    pub samples: Range<f64>,
    /// Its digits and the spaces between their groups, each with whether it was read wrongly.
    pub bits: Vec<(char, bool)>,
    /// How to read the bits.
    pub help: &'static str,
}

impl Annotations {
    /// The first row of bits, which is empty if there is none.
    pub fn bits(&self) -> &[Annotation] {
        let row = self.rows.iter().find(|(row, _)| row.kind == RowKind::Bits);
        row.map_or(&[], |(_, bits)| bits)
    }
}

impl Row {
    pub const fn new(name: &'static str, kind: RowKind) -> Self {
        Self { name, kind }
    }
}

impl Annotation {
    pub fn new(samples: Range<f64>, style: Style, texts: &[&str]) -> Self {
        Self {
            samples,
            texts: texts.iter().map(|&text| text.into()).collect(),
            style,
            ..Self::default()
        }
    }
}
