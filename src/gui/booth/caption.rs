//! The story in words: the trouble as a headline, what happens now, why, and the five steps.

use std::cmp::Ordering;

use eframe::egui::Ui;

use super::boat::relief;
use super::controls::describe;
use super::painter::ScaledPainter;
use crate::gui::kit::{self, Icon};
use crate::service::demo::{Beat, Moment, sensor_name};
use crate::unit::logic::{CALLS_PER_ALARM, Condition, Sensor};

const STEPS: [(&str, f32); 5] = [
    ("Sensor", 136.0),
    ("Call", 102.0),
    ("Radio", 122.0),
    ("Harbor watch", 208.0),
    ("Help", 112.0),
];
const STEPS_LEFT: f32 = 864.0;
const STEPS_Y: f32 = 760.0;
/// Up to the harbor office.
const WIDTH: f32 = 1060.0;

pub fn ui(ui: &Ui, painter: &ScaledPainter, moment: &Moment) {
    let (tokens, [trouble, ending]) = (painter.tokens, headlines(moment.condition));
    let (headline, color) = match moment.beat {
        Beat::Calm => ("NOBODY ABOARD", tokens.text),
        Beat::Safe => (ending, tokens.good),
        _ => (trouble, tokens.bad),
    };
    let (event, reason) = words(moment);
    for (id, pen, y, text) in [
        ("headline", painter.strong(124.0, color), 164.0, headline),
        ("event", painter.strong(50.0, tokens.text), 256.0, &event),
        ("reason", painter.regular(27.0, tokens.text), 308.0, &reason),
    ] {
        describe(ui, pen.fit(text, WIDTH).left((32.0, y), text), id, text);
    }
    let invitation = "Press any button to try it";
    painter.tag((186.0, STEPS_Y), invitation, 23.0, tokens.accent);
    steps(painter, moment);
}

/// The trouble, and how it ends.
fn headlines(condition: Condition) -> [&'static str; 2] {
    match condition {
        Condition::Fire => ["FIRE ABOARD", "FIRE OUT"],
        Condition::Flooding => ["FLOODING", "PUMPED DRY"],
        Condition::Collision => ["COLLISION", "ALL SECURE"],
        Condition::Grounding => ["AGROUND", "AFLOAT AGAIN"],
        Condition::Listing => ["LISTING", "UPRIGHT AGAIN"],
        Condition::Sinking => ["SINKING", "STILL AFLOAT"],
        Condition::Adrift => ["ADRIFT", "MOORED AGAIN"],
        Condition::Undesignated => ["GAS LEAK", "GAS SHUT OFF"],
    }
}

fn words(moment: &Moment) -> (String, String) {
    let plain = |event: &str, reason: &str| (event.to_owned(), reason.to_owned());
    let tripped = format!("The {} trips", sensor_name(moment.condition).to_lowercase());
    let delay_s = Sensor::new(moment.condition).set_delay_ms / 1000;
    let repeats = "It makes up to five calls in about 45 minutes, in case nobody heard.";
    match moment.beat {
        _ if moment.is_held_back => plain(
            "The channel is busy, so it waits",
            "It listens first, and calls once the channel is free.",
        ),
        Beat::Calm => plain(
            "Eight sensors keep watch",
            "An alarm unit on the moored boat can call ashore by VHF radio.",
        ),
        Beat::Trip | Beat::Delay if delay_s == 0 => plain(&tripped, "One knock is enough."),
        Beat::Trip | Beat::Delay => (
            tripped,
            format!("The unit takes {delay_s} seconds to be sure, so a blip calls nobody."),
        ),
        Beat::Call if moment.calls == 1 => plain(
            "The boat calls ashore",
            "Half a second on VHF channel 70, at one watt. It needs no cell service.",
        ),
        Beat::Ring if !moment.is_ringing() => plain(
            "Too noisy for the radio",
            match moment.alert {
                Some(_) => "The harbor watch has its own decoder, and listens too.",
                None => "Nobody could read this call. That is why the boat repeats it.",
            },
        ),
        Beat::Ring if moment.calls == 1 => plain(
            "The radio rings",
            "By rule it is a routine call, not a Mayday. Not every radio rings for it.",
        ),
        Beat::Named => {
            let subject = moment.alert.as_ref().map(|it| it.latest.event.subject());
            (
                format!("The watch names the boat: {}", subject.unwrap_or_default()),
                "The call says who, not what is wrong. The marina's list says where.".into(),
            )
        }
        Beat::Wait if moment.calls > 1 => {
            let wait_ms = moment.input.and_then(|it| it.next_call_ms).unwrap_or(0);
            let wait = kit::clock(f64::from(wait_ms.div_ceil(1000)));
            (format!("Next call in {wait}"), repeats.into())
        }
        Beat::Wait | Beat::Call | Beat::Ring => plain("The boat calls again", repeats),
        Beat::Rescue => plain(
            if relief(moment) > 0.0 {
                "Help is alongside"
            } else {
                "Help is on the way"
            },
            "Somebody ashore heard the alarm, and goes to look.",
        ),
        Beat::Safe => plain(
            "The boat called, and somebody came",
            "The unit only calls. It takes a person ashore, in range and listening.",
        ),
        Beat::Silence => (
            format!("{CALLS_PER_ALARM} calls, and nobody heard"),
            "The rule allows no more. A trial call at installation checks the range.".into(),
        ),
    }
}

fn steps(painter: &ScaledPainter, moment: &Moment) {
    let tokens = painter.tokens;
    let reached = match (moment.beat, &moment.alert) {
        (Beat::Calm, _) => None,
        (Beat::Trip | Beat::Delay, _) => Some(0),
        (Beat::Ring, _) if moment.calls == 1 => Some(2),
        (Beat::Rescue, _) => Some(4),
        (Beat::Safe, _) => Some(5),
        (_, Some(_)) => Some(3),
        (_, None) => Some(1),
    };
    let reception = moment.reception.as_deref();
    let has_radio_failed = reception.is_some_and(|it| it.radio_caller().is_none());
    let (mut left, y) = (STEPS_LEFT, STEPS_Y);
    for (index, (name, width)) in STEPS.into_iter().enumerate() {
        let faded = tokens.card.gamma_multiply(0.6);
        let (fill, ink, icon) = match Some(index).cmp(&reached) {
            Ordering::Less if index == 2 && has_radio_failed => (tokens.card, tokens.bad, Icon::X),
            Ordering::Less => (tokens.card, tokens.text, Icon::Check),
            Ordering::Equal => (tokens.accent, tokens.on_accent, Icon::Play),
            Ordering::Greater => (faded, tokens.text_weak, Icon::CircleDashed),
        };
        painter.rounded([left, y - 21.0, left + width, y + 21.0], 21.0, fill);
        painter.icon((left + 24.0, y), icon, 20.0, ink);
        painter.strong(23.0, ink).left((left + 41.0, y), name);
        left += width + 6.0;
    }
}
