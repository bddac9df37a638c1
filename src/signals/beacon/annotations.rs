//! A burst under its waveform: its bits, its hex digits and its fields.

use std::ops::{Range, RangeInclusive};

use super::burst::Burst;
use super::codec::{FrameSync, SYNC_BITS};
use super::formats;
use crate::dsp::rate::SampleRate;
use crate::signals::annotation::{
    Annotation, Annotations, Row, RowKind, Style, Symbol, SymbolCopy,
};

const BITS: Row = Row::new("Bits", RowKind::Bits);
const HEX: Row = Row::new("Hex", RowKind::Cells);
const FIELDS: Row = Row::new("Fields", RowKind::Cells);
const BITS_ROW: usize = 0;

/// A field's bits, its name and its value.
type Part = (RangeInclusive<usize>, &'static str, String);

pub fn annotate(burst: &Burst, rate: SampleRate) -> Annotations {
    let sample = |number: usize| burst.bit_s(number) * f64::from(rate.hz());
    let span = |bits: &RangeInclusive<usize>| sample(*bits.start())..sample(bits.end() + 1);
    let parts = parts(burst);
    let symbols_over = |bits: &RangeInclusive<usize>| -> Range<usize> {
        let index = |number| parts.partition_point(|part| *part.0.end() < number);
        index(*bits.start())..parts.len().min(index(*bits.end()) + 1)
    };
    let cell = |bits: RangeInclusive<usize>, plain: Style, texts: &[&str]| Annotation {
        symbols: symbols_over(&bits),
        ..Annotation::new(span(&bits), concern(burst, &bits).unwrap_or(plain), texts)
    };
    let plain = |number: usize| {
        if number > SYNC_BITS {
            Style::Data
        } else {
            Style::Framing
        }
    };
    let bit = |number: usize| Annotation {
        level: f32::from(burst.bits.bit(number)),
        ..cell(
            number..=number,
            plain(number),
            &[digit(burst.bits.bit(number))],
        )
    };
    let hex = |first: usize| {
        let value = (first..first + 4).fold(0, |sum, it| 2 * sum + u8::from(burst.bit(it)));
        cell(first..=first + 3, plain(first), &[&format!("{value:X}")])
    };
    let field = |(index, (bits, name, value)): (usize, &Part)| {
        let is_framing = *bits.end() <= SYNC_BITS || name.starts_with("BCH");
        let style = match index % 2 {
            _ if *name == "Frame sync" && burst.sync == FrameSync::Live => Style::Bad,
            _ if is_framing => Style::Framing,
            0 => Style::Data,
            _ => Style::AlternateData,
        };
        let whole = format!("{name}: {value}");
        let brief = if is_framing && *name != "Frame sync" {
            name
        } else {
            &**value
        };
        Annotation {
            label: Some(whole.clone()),
            ..cell(bits.clone(), style, &[&whole, brief])
        }
    };
    let as_read = |it: usize| {
        (
            ['0', '1'][usize::from(burst.bits.bit(it))],
            is_marked(burst, it),
        )
    };
    let symbol = |(bits, name, value): &Part| Symbol {
        title: match bits.clone().count() {
            1 => format!("Bit {}", bits.start()),
            _ => format!("Bits {} to {}", bits.start(), bits.end()),
        },
        field: Some(format!("{name}: {value}")),
        copies: vec![SymbolCopy {
            row: BITS_ROW,
            samples: span(bits),
            bits: [(' ', false)]
                .into_iter()
                .chain(bits.clone().map(as_read))
                .collect(),
            help: "The bits as they were read, the most significant first. A marked one was corrected, or is in doubt.",
        }],
        remark: remark(burst, bits).into(),
    };
    let facts = burst.message.map(|it| it.facts()).unwrap_or_default();
    Annotations {
        rows: vec![
            (BITS, (1..=burst.bit_count).map(bit).collect()),
            (HEX, (1..burst.bit_count - 2).step_by(4).map(hex).collect()),
            (FIELDS, parts.iter().enumerate().map(field).collect()),
        ],
        symbols: parts.iter().map(symbol).collect(),
        fields: facts
            .into_iter()
            .map(|(name, value)| (name.into(), value))
            .collect(),
        noun: "burst",
        damage: formats::damage(burst).map(Into::into),
        quality: (
            formats::quality(burst),
            "By the receiver's own clock. Measure gives the verdicts.",
        ),
        alert: (burst.sync == FrameSync::Live).then(|| formats::LIVE_WARNING.into()),
        hint: "Click a field to see its bits.",
    }
}

const fn digit(bit: bool) -> &'static str {
    if bit { "1" } else { "0" }
}

/// They cover every bit that was heard.
fn parts(burst: &Burst) -> Vec<Part> {
    let mut parts = vec![
        (1..=15, "Preamble", "ones".into()),
        (
            16..=SYNC_BITS,
            "Frame sync",
            formats::sync_name(burst.sync).into(),
        ),
    ];
    let fields = burst.message.into_iter().flat_map(|it| it.details().fields);
    parts.extend(fields.map(|field| (field.bits, field.name, field.value)));
    let next = parts.last().map_or(1, |part| part.0.end() + 1);
    if next <= burst.bit_count {
        parts.push((next..=burst.bit_count, "Not read", "in doubt".into()));
    }
    parts
}

fn is_marked(burst: &Burst, number: usize) -> bool {
    let is_bad_sync = number <= SYNC_BITS && burst.bits.bit(number) != burst.sync.bit(number);
    is_bad_sync || burst.corrected.contains(&number) || burst.unsure.contains(&number)
}

fn is_sure(burst: &Burst, bits: &RangeInclusive<usize>) -> bool {
    *bits.end() <= burst.message.map_or(SYNC_BITS, |it| it.extent().last_bit())
}

fn concern(burst: &Burst, bits: &RangeInclusive<usize>) -> Option<Style> {
    let is_marked = bits.clone().any(|number| is_marked(burst, number));
    match is_sure(burst, bits) {
        false if is_marked || bits.clone().count() > 4 => Some(Style::Bad),
        _ => is_marked.then_some(Style::Doubtful),
    }
}

fn remark(burst: &Burst, bits: &RangeInclusive<usize>) -> &'static str {
    match *bits.end() {
        _ if !is_sure(burst, bits) => "No check code vouches for these bits.",
        _ if bits.clone().any(|it| burst.corrected.contains(&it)) => "Corrected by its check code.",
        ..=SYNC_BITS => "It tells the receiver where the message begins.",
        107..=112 if burst.bit_count == 112 => "No check code covers it, but it was heard clearly.",
        _ => "Its check code holds.",
    }
}
