//! The story in words: a headline, a line under it, and the six steps.

use std::cmp::Ordering;

use eframe::egui::{Align2, Ui};

use super::controls::describe;
use super::harbor::BOTTOM_Y;
use super::painter::ScaledPainter;
use crate::gui::kit::{self, Icon};
use crate::service::demo::{Beat, Moment, sensor_name};
use crate::unit::logic::{CALLS_PER_ALARM, Condition, Sensor};

const STEPS: [(&str, f32); 6] = [
    ("Sensor", 130.0),
    ("Delay", 116.0),
    ("Call", 98.0),
    ("Radio rings", 176.0),
    ("Repeats", 142.0),
    ("Silence", 134.0),
];
const STEPS_LEFT: f32 = 742.0;

pub fn ui(ui: &Ui, painter: &ScaledPainter, moment: &Moment) {
    let (headline, detail) = words(moment);
    let (ink, anchor) = (painter.tokens.text, Align2::LEFT_TOP);
    let written = painter
        .strong(54.0, ink)
        .write((32.0, 14.0), anchor, &headline);
    describe(ui, written, "headline", &headline);
    let written = painter
        .regular(27.0, ink)
        .write((34.0, 80.0), anchor, &detail);
    describe(ui, written, "detail", &detail);
    steps(painter, moment);
}

fn calls_sent(moment: &Moment) -> u8 {
    moment.input.map_or(0, |input| input.calls_sent)
}

fn words(moment: &Moment) -> (String, String) {
    let plain = |headline: &str, detail: &str| (headline.to_owned(), detail.to_owned());
    let sensor = sensor_name(moment.condition).to_lowercase();
    let delay_s = Sensor::new(moment.condition).set_delay_ms / 1000;
    let is_read = moment
        .reception
        .as_ref()
        .is_some_and(|it| it.caller().is_some());
    let sent = calls_sent(moment);
    let repeat = format!("Call {sent} of {CALLS_PER_ALARM}");
    match moment.beat {
        _ if moment.is_held_back => plain(
            "The channel is busy, so it waits",
            "It never talks over another call. It goes once the channel is free.",
        ),
        Beat::Calm => plain(
            "A boat that calls for itself",
            "Nobody is aboard, but eight sensors keep watch.",
        ),
        Beat::Trip => (
            trouble(moment.condition).into(),
            format!("Nobody is aboard. The {sensor} trips."),
        ),
        Beat::Delay if delay_s == 0 => plain(
            "No waiting for this one",
            "A single knock sets the alarm, and it stays set.",
        ),
        Beat::Delay => {
            let left_s = (f64::from(delay_s) - moment.now_s).ceil().max(1.0);
            (
                format!("Making sure: {left_s} s"),
                format!("The {sensor} must stay tripped for {delay_s} s, so a blip calls nobody."),
            )
        }
        Beat::Call if sent == 1 => plain(
            "The boat calls ashore",
            "Half a second of tones on VHF channel 70, at one watt.",
        ),
        Beat::Ring if !is_read => plain(
            "Lost in the noise",
            "The radio could not read this call. That is why the boat repeats it.",
        ),
        Beat::Ring if sent == 1 => plain(
            "The radio rings",
            "It shows which boat called. Somebody goes to look.",
        ),
        Beat::Call | Beat::Ring => (repeat, "The same call again, in case nobody heard.".into()),
        Beat::Wait => {
            let wait_ms = moment.input.and_then(|it| it.next_call_ms).unwrap_or(0);
            let rule = if sent == 1 {
                "The first repeat comes after 5 seconds."
            } else {
                "Later repeats come 15 minutes apart, shown here in fast time."
            };
            let wait = kit::clock(f64::from(wait_ms.div_ceil(1000)));
            (format!("Next call in {wait}"), rule.into())
        }
        Beat::Silence => plain(
            "Five calls, then silence",
            "The rule keeps channel 70 clear for everybody else.",
        ),
    }
}

fn trouble(condition: Condition) -> &'static str {
    match condition {
        Condition::Fire => "Fire breaks out",
        Condition::Flooding => "Water is coming in",
        Condition::Collision => "Another boat hits her",
        Condition::Grounding => "She runs aground",
        Condition::Listing => "She is heeling over",
        Condition::Sinking => "She is going down",
        Condition::Adrift => "The mooring line parts",
        Condition::Undesignated => "Gas is leaking",
    }
}

fn steps(painter: &ScaledPainter, moment: &Moment) {
    let tokens = painter.tokens;
    let reached = match (moment.beat, calls_sent(moment)) {
        (Beat::Calm, _) => None,
        (Beat::Trip, _) => Some(0),
        (Beat::Delay, _) => Some(1),
        (Beat::Call, 1) => Some(2),
        (Beat::Ring, 1) => Some(3),
        (Beat::Call | Beat::Ring | Beat::Wait, _) => Some(4),
        (Beat::Silence, _) => Some(5),
    };
    let (mut left, y) = (STEPS_LEFT, BOTTOM_Y - 32.0);
    for (index, (name, width)) in STEPS.into_iter().enumerate() {
        let faded = tokens.card.gamma_multiply(0.6);
        let (fill, ink, icon) = match Some(index).cmp(&reached) {
            Ordering::Less => (tokens.card, tokens.text, Icon::Check),
            Ordering::Equal => (tokens.accent, tokens.on_accent, Icon::Play),
            Ordering::Greater => (faded, tokens.text_weak, Icon::CircleDashed),
        };
        painter.rounded([left, y - 21.0, left + width, y + 21.0], 21.0, fill);
        painter.icon((left + 24.0, y), icon, 20.0, ink);
        painter.strong(22.0, ink).left((left + 41.0, y), name);
        left += width + 6.0;
    }
}
