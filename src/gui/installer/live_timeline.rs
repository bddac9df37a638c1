//! The connected unit's calls, sent and due, and the virtual unit's clock.

use std::sync::Arc;

use eframe::egui::Ui;

use super::unit::Link;
use crate::gui::kit::{self, Icon};
use crate::gui::timeline::Timeline;
use crate::service::unit::{Target, UnitCommand, UnitState};

const SPEEDS: [(f64, &str); 3] = [(1.0, "Real time"), (30.0, "30×"), (300.0, "300×")];
/// Around a call the axis is true to scale, so the marker moves fast enough to need smooth frames.
const NEAR_CALL_S: f64 = 15.0;

pub fn card(ui: &mut Ui, link: &mut Link, cursor_s: &mut Option<f64>) {
    let (state, now_s) = (Arc::clone(&link.state), link.state.now_s());
    let config = state.unit.as_ref().and_then(|unit| unit.config.as_ref());
    let config =
        config.filter(|_| !state.history.spans.is_empty() || !state.history.calls.is_empty());
    let mut is_back_to_now = false;
    let is_scrubbed = cursor_s.is_some();
    let controls = |ui: &mut Ui| {
        is_back_to_now = clock_controls(ui, link, now_s);
        is_back_to_now |= is_scrubbed
            && kit::button(Icon::LocateFixed, "Back to now")
                .quiet()
                .clicked(ui);
    };
    kit::card_with(ui, "Timeline", controls, |ui| match config {
        Some(config) => Timeline::new(&state.history, config)
            .now(now_s)
            .show_with_readout(ui, cursor_s),
        None => {
            let what_next = "Trip a sensor. After its delay the unit calls, again after 5 s, three more times 15 min apart, and then falls silent.";
            kit::empty_state(ui, Icon::ChartGantt, "No alarm yet", what_next);
        }
    });
    if is_back_to_now {
        *cursor_s = None;
    }
    if let Some(wait_s) = until_next_call_s(&state, now_s) {
        let is_fast = state.boat.is_some_and(|boat| boat.speed > 1.0);
        let frame_s = match wait_s {
            _ if is_fast || wait_s < NEAR_CALL_S => 0.05,
            ..120.0 => 1.0,
            _ => 15.0,
        };
        ui.ctx().request_repaint_after_secs(frame_s);
    }
}

fn until_next_call_s(state: &UnitState, now_s: f64) -> Option<f64> {
    let mut calls = state.history.calls.iter();
    Some(calls.find(|call| call.seconds.end > now_s)?.seconds.start - now_s)
}

/// Returns whether the user moved the clock.
fn clock_controls(ui: &mut Ui, link: &mut Link, now_s: f64) -> bool {
    let Some(mut boat) = link.state.boat else {
        return false;
    };
    let is_sped = kit::segmented(ui, &mut boat.speed, SPEEDS);
    if is_sped {
        link.send(UnitCommand::SetSpeed(boat.speed));
    }
    let none_due = until_next_call_s(&link.state, now_s)
        .is_none()
        .then_some("No call is due.");
    let is_skipped = kit::button(Icon::SkipForward, "Skip to the next call")
        .blocked(none_due)
        .clicked(ui);
    if is_skipped {
        link.send(UnitCommand::SkipToNextCall);
    }
    let again = kit::button(Icon::RotateCcw, "Start again")
        .hint("A fresh virtual unit, with the same settings");
    let is_restarted = again.quiet().clicked(ui);
    if is_restarted {
        link.connect(Target::Virtual);
    }
    is_sped || is_skipped || is_restarted
}
