//! A message as annotation rows: its bits, the two copies of each signal, and the characters.

use std::ops::Range;

use super::code::{self, Code, UNREAD, WORD_BITS};
use super::formats;
use super::heard::{Character, Heard, HeardWord, Mode};
use crate::signals::annotation::{
    Annotation, Annotations, Row, RowKind, Style, Symbol, SymbolCopy,
};

const BITS: usize = 0;
const CHARACTERS: usize = 3;
/// Below this confidence a character's cell warns.
const DOUBTFUL: f32 = 0.99;

pub(super) fn annotate(heard: &Heard) -> Annotations {
    let (names, hint) = match heard.mode {
        Mode::Arq => (
            ["Blocks", "Control"],
            "One station sends blocks of three signals, and the other answers each. Click one for its bits and samples.",
        ),
        _ => (
            ["DX", "RX"],
            "Each character is sent twice, as DX and then RX. Click one for its bits and samples, or zoom in to read them.",
        ),
    };
    let rows = [
        Row::new("Bits", RowKind::Bits),
        Row::new(names[0], RowKind::SpacedCells),
        Row::new(names[1], RowKind::SpacedCells),
        Row::new("Characters", RowKind::Cells),
    ];
    let damage = heard.damage();
    let mut annotations = Annotations {
        rows: rows.map(|row| (row, Vec::new())).into(),
        fields: vec![
            ("Message".into(), formats::title(heard)),
            ("Error rate".into(), formats::error_percent(heard)),
            ("Text".into(), heard.text.trim_end().into()),
        ],
        noun: "message",
        alert: damage.as_ref().map(|damage| format!("Damaged: {damage}.")),
        damage,
        quality: (
            formats::quality(heard, " · "),
            "Eb/N0 is the signal-to-noise ratio of one bit: its energy over the density of the noise.",
        ),
        hint,
        ..Annotations::default()
    };
    for character in &heard.characters {
        add(&mut annotations, character, heard.mode);
    }
    let bits = &mut annotations.rows[BITS].1;
    bits.sort_by(|a, b| a.samples.start.total_cmp(&b.samples.start));
    annotations
}

fn add(annotations: &mut Annotations, character: &Character, mode: Mode) {
    let Some((first_row, first)) = (0..2).find_map(|row| Some((row, character.copies[row]?)))
    else {
        return;
    };
    let (index, is_control) = (
        annotations.symbols.len(),
        mode == Mode::Arq && first_row == 1,
    );
    let name = name(character, is_control);
    let mut copies = Vec::new();
    for (row, copy) in character.copies.into_iter().enumerate() {
        let sent = character.code.map(|it| {
            if row == 1 && !is_control {
                it.second_copy()
            } else {
                it
            }
        });
        copies.extend(
            copy.map(|copy| add_copy(annotations, character, (BITS + 1 + row, copy), sent, &name)),
        );
    }

    let style = match (character.printed, character.confidence) {
        (Some(UNREAD), _) => Style::Bad,
        (None, _) => Style::Framing,
        (_, ..DOUBTFUL) => Style::Doubtful,
        _ => Style::Good,
    };
    if first_row == 0 {
        // In mode B a character has the time of two slots.
        let own = samples(first, character);
        let margin = if mode == Mode::Arq {
            0.0
        } else {
            (own.end - own.start) / 2.0
        };
        let mut cell = Annotation::new(own.start - margin..own.end + margin, style, &[&name]);
        (cell.label, cell.symbols) = (Some(format!("Character {index}: {name}")), index..index + 1);
        annotations.rows[CHARACTERS].1.push(cell);
    }
    let percent = (character.confidence * 1000.0).floor() / 10.0;
    annotations.symbols.push(Symbol {
        title: format!("Character {index} = {name}"),
        field: None,
        copies,
        remark: match (character.printed, character.code) {
            (Some(UNREAD), Some(_)) => "a shift was lost, so it may be a letter or a figure".into(),
            (_, None) => "no reading is likely enough".into(),
            (None, _) => "not printed".into(),
            _ => format!("{percent} % sure"),
        },
    });
}

fn add_copy(
    annotations: &mut Annotations,
    character: &Character,
    (row, copy): (usize, HeardWord),
    sent: Option<Code>,
    name: &str,
) -> SymbolCopy {
    let (index, span) = (annotations.symbols.len(), samples(copy, character));
    let bit_samples = (span.end - span.start) / WORD_BITS as f64;
    let sent_bits = code::bits(sent.map_or(copy.word, Code::word));
    let mut bits = vec![(' ', false)];
    for (place, (is_y, sent)) in code::bits(copy.word).zip(sent_bits).enumerate() {
        let start = span.start + place as f64 * bit_samples;
        let texts = if is_y { ["1 (Y)", "1"] } else { ["0 (B)", "0"] };
        let cell = Annotation::new(start..start + bit_samples, Style::Data, &texts);
        annotations.rows[BITS].1.push_mut(cell).level = is_y.into();
        bits.push((if is_y { '1' } else { '0' }, is_y != sent));
    }
    let (style, text) = match Code::of_word(copy.word) {
        None => (Style::Bad, "×".into()),
        Some(code) if Some(code) != sent => (Style::Doubtful, code.name()),
        Some(code) if code.is_service() => (Style::Framing, code.name()),
        Some(code) if character.printed == Some(UNREAD) => (Style::Data, code.name()),
        Some(_) => (Style::Data, name.into()),
    };
    let state = if style > Style::Good { ", corrupt" } else { "" };
    let (Row { name: row_name, .. }, cells) = &mut annotations.rows[row];
    let cell = cells.push_mut(Annotation::new(span.clone(), style, &[&text]));
    cell.label = Some(format!("Character {index} {row_name}: {name}{state}"));
    cell.symbols = index..index + 1;
    SymbolCopy {
        row,
        samples: span,
        bits,
        help: "Seven bits, of which three must be 1 (Y). An underlined bit read wrongly in this copy alone.",
    }
}

fn samples(copy: HeardWord, character: &Character) -> Range<f64> {
    copy.start_sample..copy.end_sample(character.keying)
}

fn name(character: &Character, is_control: bool) -> String {
    let control = Code::CONTROLS
        .iter()
        .position(|&it| is_control && character.code == Some(it));
    match (control, character.printed, character.code) {
        (Some(index), ..) => format!("CS{}", index + 1),
        (_, Some(printed), _) if !printed.is_whitespace() => printed.into(),
        (.., code) => code.map_or("×".into(), Code::name),
    }
}
