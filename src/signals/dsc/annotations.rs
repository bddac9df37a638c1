//! A heard call as annotation rows: its bits, the two copies of each symbol, confidence and fields.

use std::ops::Range;

use super::field::{self, Field};
use super::frame::{self, FIRST_SYMBOL_SLOT, RX_DELAY_SLOTS};
use super::heard::{Damage, Heard, HeardBlock, HeardSymbol, Source};
use super::word::{self, WORD_BITS};
use crate::signals::annotation::{
    Annotation, Annotations, Row, RowKind, Style, Symbol, SymbolCopy,
};

pub const ROWS: [Row; 5] = [
    Row::new("Bits", RowKind::Bits),
    Row::new("DX", RowKind::SpacedCells),
    Row::new("RX", RowKind::SpacedCells),
    Row::new("Confidence", RowKind::Bars),
    Row::new("Fields", RowKind::Cells),
];
const BITS: usize = 0;
const DX: usize = 1;
const RX: usize = 2;
const CONFIDENCE: usize = 3;
const FIELDS: usize = 4;

const DATA_BITS: usize = 7;
/// Below this confidence a symbol's bar warns.
const DOUBTFUL: f32 = 0.99;

pub(super) fn annotate(heard: &Heard) -> Annotations {
    let sideband = if heard.is_inverted {
        " · tones swapped (wrong sideband)"
    } else {
        ""
    };
    let damage = heard.call.damage;
    let expansion_damage = heard.expansion.as_ref().and_then(|block| block.damage);
    let annotations = Annotations {
        rows: ROWS.map(|row| (row, Vec::new())).into(),
        noun: "call",
        damage: damage.map(|damage| damage.to_string()),
        quality: (
            format!(
                "Eb/N0 {:.1} dB · tone offset {:+.1} Hz{sideband}",
                heard.snr_db, heard.tone_offset_hz
            ),
            "Eb/N0 is the signal-to-noise ratio of one bit: its energy over the density of the noise.",
        ),
        alert: damage
            .map(|damage| format!("Damaged: {damage}."))
            .or(expansion_damage.map(|damage| format!("The expansion is damaged: {damage}."))),
        hint: "Each symbol is sent twice, as DX and then RX. Click one for its bits and samples, or zoom in to read them.",
        ..Annotations::default()
    };
    let mut annotator = Annotator { heard, annotations };
    annotator.bits();
    annotator.preamble();
    annotator.block(&heard.call, field::fields(&heard.call.symbol_values()));
    if let Some(expansion) = &heard.expansion {
        annotator.block(
            expansion,
            field::expansion_fields(&expansion.symbol_values()),
        );
    }
    annotator.annotations
}

struct Annotator<'a> {
    heard: &'a Heard,
    annotations: Annotations,
}

impl Annotator<'_> {
    fn put(
        &mut self,
        row: usize,
        samples: Range<f64>,
        style: Style,
        texts: &[&str],
    ) -> &mut Annotation {
        self.annotations.rows[row]
            .1
            .push_mut(Annotation::new(samples, style, texts))
    }

    fn bits(&mut self) {
        let heard = self.heard;
        for (bit, &is_one) in (0..).zip(&heard.bits) {
            let is_data = bit as usize % WORD_BITS < DATA_BITS;
            let style = if is_data { Style::Data } else { Style::Framing };
            let texts = if is_one {
                ["1 (Y)", "1"]
            } else {
                ["0 (B)", "0"]
            };
            let samples = heard.bit_sample(bit)..heard.bit_sample(bit + 1);
            self.put(BITS, samples, style, &texts).level = is_one.into();
        }
    }

    /// The dots and the phasing characters.
    fn preamble(&mut self) {
        let heard = self.heard;
        let dots = heard.start_sample as f64..heard.phasing_sample;
        if !dots.is_empty() {
            let count = format!("{} dots", heard.dot_bits);
            self.put(FIELDS, dots, Style::Framing, &[&count, "Dots"]);
        }
        let phasing = heard.phasing_sample..field_samples(heard, FIRST_SYMBOL_SLOT).start;
        self.put(FIELDS, phasing, Style::Framing, &["Phasing"]);
        for slot in 0..FIRST_SYMBOL_SLOT + RX_DELAY_SLOTS {
            if frame::phasing_symbol(slot).is_some() {
                let read = word::decode(word::from_bits(slot_bits(heard, slot)));
                let text = read.map_or_else(|| "×".into(), |symbol| symbol.to_string());
                self.put(
                    [DX, RX][slot % 2],
                    heard.slot_samples(slot),
                    Style::Framing,
                    &[&text],
                );
            }
        }
    }

    /// The call or its expansion, with its error check. Every symbol is in exactly one field.
    fn block<'a>(&mut self, block: &HeardBlock, fields: impl IntoIterator<Item = Field<'a>>) {
        for field in fields.into_iter().filter(|field| !field.range.is_empty()) {
            let symbols = &block.symbols[field.range.clone()];
            let is_sound = symbols.iter().all(|symbol| symbol.value.is_some());
            self.field(field.label(), field.words().to_string(), symbols, is_sound);
            if field.is_blank() {
                self.annotations.fields.pop();
                if let Some(cell) = self.annotations.rows[FIELDS].1.last_mut() {
                    (cell.texts, cell.style) = (vec!["none".into()], Style::Framing);
                }
            }
        }
        let is_sound = block.damage.is_none();
        let verdict = match block.damage {
            None => " (correct)",
            Some(Damage::WrongErrorCheck { .. }) => " (wrong)",
            Some(_) => "",
        };
        self.field("ECC", block.ecc.text() + verdict, &[block.ecc], is_sound);
    }

    fn field(&mut self, name: &str, value: String, symbols: &[HeardSymbol], is_sound: bool) {
        let first = self.annotations.symbols.len();
        let style = [Style::Data, Style::AlternateData][self.annotations.rows[FIELDS].1.len() % 2];
        for symbol in symbols {
            self.symbol(symbol, name, style);
        }
        let around = |index: usize| field_samples(self.heard, symbols[index].dx_slot);
        let samples = around(0).start..around(symbols.len() - 1).end;
        let whole = format!("{name}: {value}");
        let texts = shortenings(name, &value);
        let texts: Vec<&str> = texts.iter().map(String::as_str).collect();
        let cell = self.put(
            FIELDS,
            samples,
            if is_sound { style } else { Style::Bad },
            &texts,
        );
        (cell.label, cell.symbols) = (Some(whole), first..first + symbols.len());
        self.annotations.fields.push((name.into(), value));
    }

    fn symbol(&mut self, symbol: &HeardSymbol, field: &str, field_style: Style) {
        let (heard, index) = (self.heard, self.annotations.symbols.len());
        let value = symbol.text();
        let copies = [
            (DX, symbol.dx_slot, Source::Dx),
            (RX, symbol.rx_slot(), Source::Rx),
        ];
        let copies = copies.map(|(row, slot, alone)| {
            let is_whole = [Source::Both, alone].contains(&symbol.source);
            let (style, texts): (_, &[&str]) = match symbol.source {
                _ if is_whole => (field_style, &[&value]),
                Source::Neither => (Style::Bad, &[&value]),
                Source::Combined | Source::ErrorCheck => {
                    (Style::Doubtful, &[&format!("~{value}"), &value])
                }
                _ => (Style::Bad, &["×"]),
            };
            let state = if is_whole { "" } else { ", corrupt" };
            let label = format!("Symbol {index} {}: {value}{state}", ROWS[row].name);
            let cell = self.put(row, heard.slot_samples(slot), style, texts);
            (cell.label, cell.symbols) = (Some(label), index..index + 1);
            copy(heard, symbol, row, slot)
        });

        let style = match symbol.confidence {
            _ if symbol.value.is_none() => Style::Bad,
            ..DOUBTFUL => Style::Doubtful,
            _ => Style::Good,
        };
        let percent = (symbol.confidence * 100.0).floor().to_string();
        let texts: [&str; 2] = [&format!("{percent} %"), &percent];
        let bar = self.put(
            CONFIDENCE,
            heard.slot_samples(symbol.dx_slot),
            style,
            &texts,
        );
        (bar.level, bar.symbols) = (symbol.confidence, index..index + 1);

        let percent = (symbol.confidence * 1000.0).floor() / 10.0;
        self.annotations.symbols.push(Symbol {
            title: format!("Symbol {index} = {value}"),
            field: Some(field.into()),
            copies: copies.into(),
            remark: format!("{percent} % sure, {}", source_text(symbol.source)),
        });
    }
}

/// From long to short. A field of one symbol has room for about five letters.
fn shortenings(name: &str, value: &str) -> Vec<String> {
    // The words in brackets, such as an MMSI's country, are the first to go.
    let brief = value.split(" (").next().unwrap_or_default();
    let mut texts = vec![
        format!("{name}: {value}"),
        format!("{name}: {brief}"),
        brief.into(),
    ];
    let word = match brief {
        "no information" => "none",
        "acknowledgment requested" => "RQ",
        "this is an acknowledgment" => "BQ",
        "no acknowledgment requested" => "EOS",
        // Part of a number would read as another number.
        _ if brief.contains(|it: char| it.is_ascii_digit()) && !brief.contains('J') => name,
        _ => brief
            .rsplit("distress ")
            .next()
            .and_then(|rest| rest.split([' ', ',']).next())
            .unwrap_or(brief),
    };
    texts.push(word.into());
    let cut = |letters: usize| {
        Some(format!(
            "{}.",
            word.get(..letters).filter(|_| word.len() > letters + 1)?
        ))
    };
    texts.extend([5, 4, 3].into_iter().filter_map(cut));
    texts
}

/// One copy's bits, with those marked that differ from the symbol's.
fn copy(heard: &Heard, symbol: &HeardSymbol, row: usize, slot: usize) -> SymbolCopy {
    let mut sent = symbol
        .value
        .map(word::encode)
        .into_iter()
        .flat_map(word::bits);
    let mut bits = Vec::new();
    for (place, bit) in slot_bits(heard, slot).enumerate() {
        bits.extend((place % DATA_BITS == 0).then_some((' ', false)));
        bits.push((if bit { '1' } else { '0' }, sent.next() == Some(!bit)));
    }
    SymbolCopy {
        row,
        samples: heard.slot_samples(slot),
        bits,
        help: "Seven bits, lowest first, then their count of zeros. An underlined bit read wrongly on its own.",
    }
}

/// A DX slot with half of the RX slot on either side, so that fields lie edge to edge.
fn field_samples(heard: &Heard, dx_slot: usize) -> Range<f64> {
    let half_slot = heard.samples_per_bit * WORD_BITS as f64 / 2.0;
    let Range { start, end } = heard.slot_samples(dx_slot);
    start - half_slot..end + half_slot
}

/// A slot's bits as each was decided alone. There are fewer than ten where the audio ended.
fn slot_bits(heard: &Heard, slot: usize) -> impl Iterator<Item = bool> {
    heard
        .bits
        .iter()
        .copied()
        .skip(slot * WORD_BITS)
        .take(WORD_BITS)
}

fn source_text(source: Source) -> &'static str {
    match source {
        Source::Both => "both copies agree",
        Source::Dx => "from the DX copy; RX is corrupt",
        Source::Rx => "from the RX copy; DX is corrupt",
        Source::Combined => "from the two copies together",
        Source::ErrorCheck => "settled by the error check",
        Source::Neither => "unreadable in both copies",
    }
}
