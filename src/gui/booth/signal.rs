//! The call's waveform turning into symbols, and what each decoder made of it.

use eframe::egui::{Color32, Ui};

use super::controls::describe;
use super::painter::{Area, ScaledPainter, middle_of, steps};
use crate::gui::kit::Icon;
use crate::service::demo::{Beat, Moment, Reception, caller};
use crate::signals::dsc::Heard;
use crate::signals::dsc::field::{Key, fields};

const STRIP: Area = [32.0, 472.0, 1568.0, 616.0];
const CONVENTIONAL: Area = [944.0, 160.0, 1568.0, 234.0];
const OURS: Area = [944.0, 244.0, 1568.0, 318.0];
const EXPLANATION: [&str; 3] = [
    "Two decoders try the same audio. Add noise to part them.",
    "Real radios differ, and this is not a test of range.",
    "Press the timeline to move the story.",
];
const INSET: f32 = 14.0;
/// Few enough for the two tones to be told apart by eye.
const SAMPLES_SHOWN: u16 = 520;

pub fn ui(ui: &Ui, painter: &ScaledPainter, moment: &Moment) {
    let tokens = painter.tokens;
    painter
        .strong(36.0, tokens.text)
        .left((OURS[0], 36.0), "Inside the call");
    for (line, y) in EXPLANATION.into_iter().zip([78.0, 106.0, 134.0]) {
        painter
            .regular(22.0, tokens.text_weak)
            .left((OURS[0], y), line);
    }
    painter.panel(STRIP, 12.0, tokens.plot, tokens.border);
    let shown = if moment.beat == Beat::Call {
        moment.progress
    } else {
        1.0
    };
    if let Some(reception) = &moment.reception {
        waveform(painter, reception, shown);
        if let Some(heard) = &reception.ours {
            symbols(painter, heard, shown);
        }
    } else {
        painter.regular(27.0, tokens.text_weak).centered(
            middle_of(STRIP),
            "The call's sound will show here, and turn into symbols",
        );
    }
    let whole = moment.reception.as_deref().filter(|_| shown == 1.0);
    let ours = whole.map(|it| it.ours.as_ref());
    let conventional = whole.map(|it| it.conventional.as_ref());
    verdict(ui, painter, OURS, "Harbor watch, with ch70's decoder", ours);
    verdict(
        ui,
        painter,
        CONVENTIONAL,
        "Radio, with a conventional decoder",
        conventional,
    );
}

fn x_at(share: f32) -> f32 {
    STRIP[0] + INSET + (STRIP[2] - STRIP[0] - 2.0 * INSET) * share
}

/// A close view that runs through the call as it is told.
fn waveform(painter: &ScaledPainter, reception: &Reception, shown: f32) {
    let first = (reception.samples.len() as f32 * (0.15 + 0.6 * shown)) as usize;
    let y = STRIP[1] + 36.0;
    let trace = steps(SAMPLES_SHOWN).zip(&reception.samples[first..]);
    let gain = if reception.ebn0_db.is_some() {
        38.0
    } else {
        48.0
    };
    let painter = painter.clipped([STRIP[0], STRIP[1] + 3.0, STRIP[2], y + 33.0]);
    painter.line(
        trace.map(|(share, sample)| (x_at(share), y - gain * sample)),
        2.0,
        painter.tokens.trace,
    );
}

fn symbols(painter: &ScaledPainter, heard: &Heard, shown: f32) {
    let tokens = painter.tokens;
    let values: Vec<Option<u8>> = heard.call.symbol_values();
    let count = values.len() + 1;
    let edge = |index: usize| x_at(index as f32 / count as f32);
    let arrived = (shown * count as f32) as usize;
    let mut groups: Vec<(&str, std::ops::Range<usize>, Color32)> = fields(&values)
        .iter()
        .filter_map(|field| {
            let (name, series) = match field.key {
                Key::Format => ("Format", 0),
                Key::To => ("To the radio ashore", 1),
                Key::From => ("From this boat", 3),
                _ => return None,
            };
            Some((name, field.range.clone(), tokens.series[series]))
        })
        .collect();
    groups.push((
        "End, check",
        values.len().saturating_sub(1)..count,
        tokens.series[2],
    ));
    let top = STRIP[1] + 72.0;
    for (index, value) in values
        .iter()
        .chain([&heard.call.ecc.value])
        .enumerate()
        .take(arrived)
    {
        let group = groups.iter().find(|(_, range, _)| range.contains(&index));
        let colour = group.map_or(tokens.text_weak, |&(.., colour)| colour);
        let (left, right) = (edge(index) + 1.5, edge(index + 1) - 1.5);
        painter.panel(
            [left, top, right, top + 36.0],
            6.0,
            tokens.tint(colour),
            colour,
        );
        let text = value.map_or("?".to_owned(), |value| format!("{value:02}"));
        painter
            .strong(20.0, tokens.text)
            .centered((left.midpoint(right), top + 18.0), &text);
    }
    for (name, range, colour) in groups.iter().filter(|(_, range, _)| range.end <= arrived) {
        let x = edge(range.start).midpoint(edge(range.end));
        painter
            .strong(20.0, *colour)
            .centered((x, top + 51.0), name);
    }
}

/// `heard` is `None` until a whole call has arrived.
fn verdict(
    ui: &Ui,
    painter: &ScaledPainter,
    area: Area,
    decoder: &str,
    heard: Option<Option<&Heard>>,
) {
    let tokens = painter.tokens;
    let (icon, colour, text) = match heard.map(|heard| heard.map(caller)) {
        None => (Icon::CircleDashed, tokens.text_weak, "listening".into()),
        Some(Some(Some(caller))) => (Icon::CircleCheck, tokens.good, format!("reads {caller}")),
        Some(Some(None)) => (Icon::OctagonX, tokens.bad, "fails: garbled".into()),
        Some(None) => (Icon::OctagonX, tokens.bad, "fails: hears nothing".into()),
    };
    let [left, top, _, bottom] = area;
    let edge = heard.map_or(tokens.border, |_| colour);
    painter.panel(area, 12.0, tokens.tint(colour), edge);
    painter.icon((left + 36.0, top.midpoint(bottom)), icon, 40.0, colour);
    painter
        .regular(21.0, tokens.text)
        .left((left + 72.0, top + 21.0), decoder);
    painter
        .strong(27.0, colour)
        .left((left + 72.0, top + 50.0), &text);
    describe(
        ui,
        painter.rect(area),
        decoder,
        &format!("{decoder} {text}"),
    );
}
