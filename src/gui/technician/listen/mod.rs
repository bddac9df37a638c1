//! Listening: the scope, the spectrum, and the log of calls.

mod export;
mod log_card;
mod meter;
mod sources;
mod table;

use std::sync::Arc;

use eframe::egui::Ui;

use super::file_dialogs::FileDialogs;
use super::spectrum::Spectrum;
use crate::gui::kit::{self, Icon};
use crate::gui::scope::{Capture, Scope};
use crate::gui::shared::Shared;
use crate::service::message_log::{Entry, Id};
use crate::service::sound::{HeardMessage, Sound, SoundEvent};
use crate::signals::dsc::{Band, ROWS, markers};
use log_card::LogCard;
use sources::Sources;

pub use sources::no_input;

/// A card's margins, its title row and the gap after it.
const CARD_CHROME: f32 = 62.0;
const MIN_SCOPE_HEIGHT: f32 = 270.0;
const MIN_LOG_HEIGHT: f32 = 190.0;

pub struct Listen {
    pub sources: Sources,
    calls: LogCard,
    /// The newest call, which the scope has yet to be offered.
    arrived: Option<Id>,
    scope: Scope,
    spectrum: Spectrum,
    tab: Tab,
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
            calls: LogCard::default(),
            arrived: None,
            scope: Scope::new(
                "Start listening, drop a recording on the window, or load the example calls.",
                &ROWS,
            ),
            spectrum: Spectrum::default(),
            tab: Tab::Spectrum,
        }
    }
}

impl Listen {
    pub fn on_sound(&mut self, event: &SoundEvent, shared: &mut Shared) {
        self.calls.player.on_sound(event);
        match event {
            SoundEvent::Samples(clip) => {
                self.scope.push(clip.rate, &clip.samples);
                self.spectrum.push(clip.rate, &clip.samples);
            }
            SoundEvent::Heard(call) => self.add(call, &shared.sound),
            SoundEvent::Decoded { calls, .. } => {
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

    fn add(&mut self, call: &HeardMessage, sound: &Sound) {
        if let Some(source) = self.sources.source(call.origin, sound) {
            self.arrived = Some(
                self.calls
                    .log
                    .push(Entry::heard(call, source), Arc::clone(&call.clip.samples)),
            );
        }
    }

    fn select(&mut self, id: Id, sound: &Sound) {
        let log = &self.calls.log;
        if let Some(entry) = log.entry(id) {
            let rate = entry.message.stream.rate();
            let samples = log.clip(id).map(|clip| clip.samples).unwrap_or_default();
            let capture = Capture::new(
                rate,
                entry.first_sample,
                samples,
                Some(entry.message.clone()),
            );
            self.show(Some(id), capture, sound);
        }
    }

    fn show(&mut self, id: Option<Id>, capture: Capture, sound: &Sound) {
        if !sound.status().hears_calls() {
            self.spectrum.show(capture.rate, &capture.samples);
        }
        self.calls.selected = id;
        self.scope.show(Arc::new(capture));
    }

    /// With no more live audio, the spectrum is that of what the scope shows.
    fn end_live(&mut self) {
        self.scope.end_live();
        if let Some(capture) = self.scope.shown().filter(|_| self.spectrum.is_live()) {
            self.spectrum.show(capture.rate, &capture.samples);
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, sound: &Sound, dialogs: &mut FileDialogs) {
        if let Some(id) = self.arrived.take().filter(|_| !self.scope.is_held()) {
            self.select(id, sound);
        }
        if !sound.status().hears_calls() {
            self.end_live();
        }
        if self.scope.shown().is_none() {
            self.calls.selected = None;
        }
        ui.horizontal_wrapped(|ui| {
            ui.heading("Listen");
            ui.add_space(4.0);
            self.sources.ui(ui, sound, dialogs);
        });
        let scope_height = (kit::height_left(ui) * 0.47).max(MIN_SCOPE_HEIGHT);
        kit::card(ui, "", |ui| self.scope.ui(ui, scope_height));
        let height = (kit::height_left(ui) - CARD_CHROME).max(MIN_LOG_HEIGHT);
        kit::columns(ui, &[2.1, 1.0], |ui, column| match column {
            0 => {
                if let Some(id) = kit::card(ui, "", |ui| self.calls.ui(ui, sound, dialogs, height))
                {
                    self.select(id, sound);
                    ui.ctx().request_repaint();
                }
            }
            _ => kit::card(ui, "", |ui| self.side_ui(ui, height)),
        });
        self.sources.dialogs(ui.ctx(), sound);
        if self.calls.confirm_clearing(ui.ctx()) {
            self.scope.resume();
            self.spectrum = Spectrum::default();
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
            .and_then(|capture| capture.message.as_ref());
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
                    heard.map_or(markers(Band::Vhf), |message| message.markers()),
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
                let area = kit::scroll_area(height).auto_shrink(false);
                area.show(ui, |ui| kit::facts(ui, self.scope.fields()));
            }
        }
    }
}
