//! Listening: the scope, the spectrum, and the log of calls.

mod export;
mod log;
mod meter;
mod sources;
mod table;

use std::sync::Arc;

use eframe::egui::{Context, ScrollArea, Ui};

use super::desk::{self, Desk, Handoff, Named};
use super::player::Player;
use super::spectrum::{self, Spectrum};
use crate::bench::sound::{Event, HeardCall, Play, Sound};
use crate::dsc::Band;
use crate::gui::Shared;
use crate::gui::kit::{self, Field, Icon};
use crate::gui::scope::{Capture, Scope};
use log::{Entry, Filter, Id, Kind, Log};
use sources::Sources;
pub use sources::no_input;

/// A card's margins, its title row and the gap after it.
const CARD_CHROME: f32 = 62.0;
const MIN_SCOPE_HEIGHT: f32 = 270.0;
const MIN_LOG_HEIGHT: f32 = 160.0;

pub struct Listen {
    pub sources: Sources,
    log: Log,
    filter: Filter,
    selected: Option<Id>,
    /// The newest call, which the scope has yet to be offered.
    arrived: Option<Id>,
    scope: Scope,
    spectrum: Spectrum,
    tab: Tab,
    player: Player,
    is_asking_to_clear: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Tab {
    Spectrum,
    Fields,
}

impl Default for Listen {
    fn default() -> Self {
        Self {
            sources: Sources::default(),
            log: Log::default(),
            filter: Filter::default(),
            selected: None,
            arrived: None,
            scope: Scope::new(
                "Start listening, drop a recording on the window, or load the example calls.",
            ),
            spectrum: Spectrum::default(),
            tab: Tab::Spectrum,
            player: Player::default(),
            is_asking_to_clear: false,
        }
    }
}

impl Listen {
    pub fn on_sound(&mut self, event: &Event, shared: &mut Shared) {
        self.player.on_sound(event);
        match event {
            Event::Samples(clip) => {
                self.scope.push(clip.rate, &clip.samples);
                self.spectrum.push(clip.rate, &clip.samples);
            }
            Event::Heard(call) => self.add(call, &shared.sound),
            Event::Decoded { calls, .. } => {
                calls.iter().for_each(|call| self.add(call, &shared.sound))
            }
            _ => {}
        }
        if let Some(clip) = self.sources.on_sound(event, shared) {
            self.show(
                None,
                Capture::new(clip.rate, 0, clip.samples, None),
                &shared.sound,
            );
        }
    }

    fn add(&mut self, call: &HeardCall, sound: &Sound) {
        if let Some(source) = self.sources.source(call.origin, sound) {
            self.arrived = Some(
                self.log
                    .push(Entry::new(call, source), Arc::clone(&call.clip.samples)),
            );
        }
    }

    fn select(&mut self, id: Id, sound: &Sound) {
        if let Some(capture) = self.log.capture(id) {
            self.show(Some(id), capture, sound);
        }
    }

    fn show(&mut self, id: Option<Id>, capture: Capture, sound: &Sound) {
        if !sound.status().is_listening {
            self.spectrum.show(capture.rate, &capture.samples);
        }
        self.selected = id;
        self.player.forget();
        self.scope.show(Arc::new(capture));
    }

    pub fn ui(&mut self, ui: &mut Ui, sound: &Sound, desk: &mut Desk) {
        if let Some(id) = self.arrived.take().filter(|_| !self.scope.is_held()) {
            self.select(id, sound);
        }
        if !sound.status().is_listening {
            self.scope.end_live();
        }
        if self.scope.shown().is_none() {
            self.selected = None;
        }
        ui.horizontal_wrapped(|ui| {
            ui.heading("Listen");
            ui.add_space(4.0);
            self.sources.ui(ui, sound, desk);
        });
        let scope_height = (desk::height_left(ui) * 0.47).max(MIN_SCOPE_HEIGHT);
        kit::card(ui, "", |ui| self.scope.ui(ui, scope_height));
        let height = (desk::height_left(ui) - CARD_CHROME).max(MIN_LOG_HEIGHT);
        kit::columns(ui, &[2.1, 1.0], |ui, column| match column {
            0 => kit::card(ui, "", |ui| self.log_ui(ui, sound, desk, height)),
            _ => kit::card(ui, "", |ui| self.side_ui(ui, height)),
        });
        self.sources.dialogs(ui.ctx(), sound);
        self.confirm_clearing(ui.ctx());
    }

    fn log_ui(&mut self, ui: &mut Ui, sound: &Sound, desk: &mut Desk, height: f32) {
        ui.horizontal_wrapped(|ui| self.log_controls(ui, desk));
        let bottom = ui.cursor().top() + height;
        if self.log.passing().is_empty() {
            ui.set_min_height(height);
            let (title, what_next) = match self.log.entries().len() {
                0 => (
                    "No calls yet",
                    "Every call that is heard or read is listed here, the damaged ones too.",
                ),
                _ => (
                    "No call passes the filter",
                    "Change the filter's words, or show all calls.",
                ),
            };
            return kit::empty_state(ui, Icon::Inbox, title, what_next);
        }
        ui.horizontal_wrapped(|ui| self.call_actions(ui, sound, desk));
        self.player.outcome_ui(ui);
        let height = (bottom - ui.cursor().top()).max(MIN_LOG_HEIGHT / 2.0);
        if let Some(id) = ui
            .scope(|ui| table::ui(ui, &self.log, self.selected, height))
            .inner
        {
            self.select(id, sound);
            ui.ctx().request_repaint();
        }
    }

    fn log_controls(&mut self, ui: &mut Ui, desk: &mut Desk) {
        let (shown, all) = (self.log.passing().len(), self.log.entries().len());
        kit::subheading(
            ui,
            if shown == all {
                format!("Calls: {all}")
            } else {
                format!("Calls: {shown} of {all}")
            },
        );
        let words = Field::new("Filter")
            .unlabelled()
            .hint("Filter: MMSI or words")
            .width(170.0);
        let is_typed = words.text(ui, &mut self.filter.words).changed();
        let kinds = [
            (Kind::All, "All"),
            (Kind::Good, "Good"),
            (Kind::Damaged, "Damaged"),
            (Kind::Distress, "Distress"),
        ];
        if kit::segmented(ui, &mut self.filter.kind, kinds) || is_typed {
            self.log.set_filter(&self.filter);
            ui.ctx().request_repaint();
        }
        export::menu(ui, &self.log, desk);
        self.is_asking_to_clear |= kit::button(Icon::Trash2, "Clear the log")
            .icon_only()
            .enabled(all > 0)
            .clicked(ui);
    }

    fn call_actions(&mut self, ui: &mut Ui, sound: &Sound, desk: &mut Desk) {
        let entry = self.selected.and_then(|id| self.log.entry(id));
        let clip = self.selected.and_then(|id| self.log.clip(id));
        let call = entry.and_then(|entry| entry.call());
        let unchosen = entry
            .is_none()
            .then_some("Choose a call in the list first.");
        let no_audio = unchosen.or(clip.is_none().then_some("Its audio is no longer kept."));
        let damaged = unchosen.or(call.is_none().then_some("The call is damaged."));
        let takes_none = call
            .as_ref()
            .is_some_and(|call| !super::compose::takes_an_answer(call));
        let no_answer = damaged.or(takes_none.then_some("This call asks for no answer."));

        if self.player.button(ui, sound, "Replay", no_audio)
            && let Some(clip) = clip.clone()
        {
            self.player.play(sound, Play::new(clip));
        }
        let answer = kit::button(Icon::Reply, "Answer")
            .blocked(no_answer)
            .show(ui);
        if answer
            .on_hover_text("Play the proper acknowledgement at once")
            .clicked()
        {
            desk.handoff = call.clone().map(Handoff::Answer);
        }
        if kit::button(Icon::Pencil, "Edit a copy")
            .blocked(damaged)
            .clicked(ui)
        {
            desk.handoff = call.map(Handoff::Edit);
        }
        if kit::button(Icon::Ruler, "Measure it")
            .blocked(no_audio)
            .clicked(ui)
        {
            desk.handoff = entry.zip(clip.clone()).map(|(entry, clip)| {
                let name = format!("{}, the call at {}", entry.source.name, entry.when);
                Handoff::Measure(Named {
                    name,
                    clip,
                    recorder: entry.source.recorder.clone(),
                })
            });
        }
        if kit::button(Icon::Save, "Save as WAV")
            .blocked(no_audio)
            .clicked(ui)
            && let Some(clip) = clip
        {
            desk.save_wav(ui.ctx(), "call.wav", clip);
        }
    }

    fn side_ui(&mut self, ui: &mut Ui, height: f32) {
        kit::segmented(
            ui,
            &mut self.tab,
            [
                (Tab::Spectrum, "Spectrum"),
                (Tab::Fields, "Fields in words"),
            ],
        );
        ui.set_min_height(height);
        let heard = self
            .scope
            .shown()
            .and_then(|capture| capture.heard.as_ref());
        match self.tab {
            Tab::Spectrum if self.spectrum.is_empty() => {
                kit::empty_state(
                    ui,
                    Icon::AudioLines,
                    "No audio yet",
                    "The two tones of a call show here.",
                );
            }
            Tab::Spectrum => {
                self.spectrum.ui(
                    ui,
                    height,
                    &spectrum::tones(heard.map_or(Band::Vhf, |heard| heard.band)),
                );
            }
            Tab::Fields if heard.is_none() => {
                kit::empty_state(
                    ui,
                    Icon::List,
                    "No call chosen",
                    "Choose a call in the log to read its fields.",
                );
            }
            Tab::Fields => {
                let area = ScrollArea::vertical()
                    .auto_shrink(false)
                    .max_height(height)
                    .min_scrolled_height(height);
                area.show(ui, |ui| kit::facts(ui, self.scope.fields()));
            }
        }
    }

    fn confirm_clearing(&mut self, ctx: &Context) {
        if !self.is_asking_to_clear {
            return;
        }
        let is_dismissed = kit::dialog(ctx, "Clear the call log?", |ui| {
            ui.label("The calls and their audio can't be brought back. Export them first if you need them.");
            ui.horizontal(|ui| {
                if kit::button(Icon::Trash2, "Clear").danger().clicked(ui) {
                    self.log.clear();
                    self.scope.resume();
                    self.spectrum = Spectrum::default();
                    self.is_asking_to_clear = false;
                }
                self.is_asking_to_clear &= !kit::button(Icon::X, "Keep the calls").clicked(ui);
            });
        });
        self.is_asking_to_clear &= !is_dismissed;
    }
}
