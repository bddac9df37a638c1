//! Calibration and limits: the clock of the card that recorded them, the path, and the rule to judge by.

use std::collections::BTreeSet;

use eframe::egui::Ui;

use super::calibration::{Calibration, card_name};
use crate::gui::kit::{self, Field, Icon};
use crate::gui::shared::Shared;
use crate::gui::theme::Status;
use crate::service::message_log::Recorder;
use crate::signals::Options;
use crate::signals::tones::TwoToneRule;

/// Stands in the settings for a recorder that is not one of this computer's sound cards.
const OTHER_RECORDER: &str = "Another recorder";

#[derive(Default)]
pub struct Basis {
    /// That of the source whose figures show.
    pub recorder: Recorder,
    two_tone_rule: TwoToneRule,
    has_no_squelch: bool,
    pub calibration: Option<Calibration>,
}

impl Basis {
    fn options(&self, shared: &Shared) -> Options {
        self.options_for(&self.recorder, shared)
    }

    pub fn options_for(&self, recorder: &Recorder, shared: &Shared) -> Options {
        Options {
            clock: recorder.clock(&shared.settings),
            two_tone_rule: self.two_tone_rule,
            has_no_squelch: self.has_no_squelch || *recorder == Recorder::None,
            ..Options::default()
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, shared: &mut Shared) {
        let before = self.options(shared);
        let field = |ui: &Ui, label| Field::new(label).width(ui.available_width());
        field(ui, "Recorded with").choice(ui, &mut self.recorder, recorders(shared));
        self.clock_ui(ui, shared);
        if self.recorder != Recorder::None {
            ui.checkbox(
                &mut self.has_no_squelch,
                "No squelch: by cable, or squelch open",
            )
            .on_hover_text(
                "A squelch cuts the start of a signal, so too few dots fail only without one.",
            );
        }
        let rules = [
            (TwoToneRule::From1983, "From 1983: 80.221(c)"),
            (TwoToneRule::Before1983, "Before 1983: 80.221(b)"),
        ];
        field(ui, "Two-tone generator installed").choice(ui, &mut self.two_tone_rule, rules);

        let closed = self
            .calibration
            .take_if(|calibration| !calibration.ui(ui.ctx(), shared));
        // Calibrating the input says nothing of who made a recording, so that choice is left alone.
        if closed.is_some_and(|closed| closed.card == OTHER_RECORDER)
            && shared.settings.clocks.contains_key(OTHER_RECORDER)
        {
            self.recorder = Recorder::Card(OTHER_RECORDER.into());
        }
        if before != self.options(shared) {
            ui.ctx().request_repaint();
        }
    }

    fn clock_ui(&mut self, ui: &mut Ui, shared: &Shared) {
        let card = match &self.recorder {
            Recorder::None => return,
            Recorder::Unknown => None,
            Recorder::Card(card) => Some(card.as_str()),
        };
        let clock = self.options(shared).clock;
        match card.and_then(|card| shared.settings.clocks.get(card)) {
            Some(kept) => kit::status_line(
                ui,
                Status::Good,
                format!("Clock {clock}, calibrated on {}.", kept.date),
            ),
            None => kit::status_line(
                ui,
                Status::Warning,
                format!("Clock {clock}. That can't prove a baud rate to 30 ppm."),
            ),
        };
        // The dialog keeps its card, so it waits until the input is known.
        let status = shared.sound.status();
        if (kit::button(Icon::Timer, "Calibrate").enabled(status.has_searched)).clicked(ui) {
            let input = status.input.as_ref().map(|input| input.id.as_str());
            self.calibration = Some(Calibration::new(
                card.or(input).unwrap_or(OTHER_RECORDER).into(),
                shared,
            ));
        }
    }
}

/// The cards that are plugged in or have a calibration.
fn recorders(shared: &Shared) -> Vec<(Recorder, String)> {
    let status = shared.sound.status();
    let inputs = status.inputs.iter().chain(&status.input);
    let mut cards = BTreeSet::from([OTHER_RECORDER]);
    cards.extend(inputs.map(|card| card.id.as_str()));
    cards.extend(shared.settings.clocks.keys().map(String::as_str));
    let cards = cards
        .into_iter()
        .map(|card| (Recorder::Card(card.into()), card_name(card, shared)));
    let others = [
        (Recorder::Unknown, "An unknown card".into()),
        (Recorder::None, "No card: computed, so exact".into()),
    ];
    others.into_iter().chain(cards).collect()
}
