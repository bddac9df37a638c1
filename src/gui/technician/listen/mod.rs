//! Listening: the scope, the spectrum, and the log of calls.

mod alert;
mod beacon_id;
mod export;
mod log_card;
mod meter;
mod names;
mod navtex;
mod side;
mod sources;
mod table;

use std::sync::Arc;

use eframe::egui::{Context, Ui};

use super::file_dialogs::FileDialogs;
use super::spectrum::Spectrum;
use super::tone::ToneMeter;
use crate::gui::kit;
use crate::gui::page::Page;
use crate::gui::scope::{Capture, Scope};
use crate::gui::shared::Shared;
use crate::service::message_log::{Entry, Id, MessageLog};
use crate::service::sound::{HeardMessage, Opened, Origin, Sound, SoundEvent, Unread};
use crate::signals::dsc::ROWS;
use alert::CallAlert;
use log_card::LogCard;
use sources::Sources;

pub use sources::{listen_button, listen_for_samples, no_input};

/// A card's margins, its title row and the gap after it.
const CARD_CHROME: f32 = 62.0;
const MIN_SCOPE_HEIGHT: f32 = 250.0;
/// Dragged this low, it shows the waveform without its rows.
const LEAST_SCOPE_HEIGHT: f32 = 140.0;
/// Of the window's height, and not of the page's, which a banner would change.
const SCOPE_SHARE: f32 = 0.36;
const MIN_LOG_HEIGHT: f32 = 130.0;

pub struct Listen {
    pub sources: Sources,
    calls: LogCard,
    navtex: navtex::NavtexPage,
    /// The newest call, which the scope has yet to be offered.
    arrived: Option<Id>,
    /// The latest keying that gave no call, and whether the scope has yet to be offered it.
    unread: Option<(Unread, bool)>,
    alert: CallAlert,
    scope: Scope,
    /// What the user has added to the scope's usual height.
    scope_stretch: f32,
    spectrum: Spectrum,
    tab: Tab,
}

#[derive(Clone, Copy, PartialEq)]
enum Tab {
    Fields,
    Spectrum,
    Tone,
}

impl Default for Listen {
    fn default() -> Self {
        Self {
            sources: Sources::default(),
            calls: LogCard::default(),
            navtex: navtex::NavtexPage::default(),
            arrived: None,
            unread: None,
            alert: CallAlert::default(),
            scope_stretch: 0.0,
            scope: Scope::new(
                "Start listening, drop a recording on the window, or load the example calls.",
                &ROWS,
            ),
            spectrum: Spectrum::default(),
            tab: Tab::Fields,
        }
    }
}

impl Listen {
    pub fn logic(&mut self, ctx: &Context, shared: &mut Shared) {
        self.sources.logic(&shared.sound);
        self.calls.logic(ctx, shared);
        self.alert.show(&mut shared.banners);
        if shared.page() == Page::Listen {
            return;
        }
        self.calls.is_aimed_at = false;
        // Whoever comes here from the alert wants its call, and not whatever followed it.
        if let Some(id) = self.alert.call() {
            self.arrived = Some(id);
            self.make_way();
        }
    }

    /// For what the user asked to see, which no hold keeps off the scope.
    fn make_way(&mut self) {
        self.calls.is_aimed_at = false;
        self.scope.hold(false);
        self.calls.player.forget();
    }

    pub fn log(&self) -> &MessageLog {
        &self.calls.log
    }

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
            SoundEvent::Unread(unread) => {
                (self.unread, self.arrived) = (Some((unread.clone(), true)), None)
            }
            _ => {}
        }
        if let Some(opened) = self.sources.on_sound(event, shared) {
            self.take_recording(opened, &shared.sound);
        }
    }

    fn take_recording(&mut self, opened: &Opened, sound: &Sound) {
        self.make_way();
        let clip = opened.clip.clone();
        let burst = opened
            .unread
            .first()
            .filter(|it| it.span_s.start < clip.seconds());
        if opened.call_count == 0 && burst.is_none() {
            self.show(
                None,
                Capture::new(clip.rate, 0, Arc::clone(&clip.samples), None),
                sound,
            );
        }
        self.unread = burst
            .cloned()
            .map(|burst| (Unread { burst, clip }, opened.call_count == 0));
    }

    fn add(&mut self, call: &HeardMessage, sound: &Sound) {
        let Some(source) = self.sources.source(call.origin, sound) else {
            return;
        };
        let id = self
            .calls
            .add(Entry::heard(call, source), Arc::clone(&call.clip.samples));
        if let Some(entry) = self.calls.log.entry(id) {
            self.alert.offer(id, entry, &self.calls.names.stations);
        }
        if self.calls.log.row_of(id).is_some() {
            (self.arrived, self.unread) = (Some(id), None);
        }
        if call.origin != Origin::Live {
            self.make_way();
        }
    }

    fn select(&mut self, id: Id, sound: &Sound) {
        let log = &self.calls.log;
        let Some((entry, message)) = log.entry(id).and_then(|it| Some((it, it.message()?))) else {
            return;
        };
        let (first_sample, samples) = match log.clip(id) {
            Some(clip) => (entry.first_sample, clip.samples),
            None => (message.samples.start, Arc::default()),
        };
        let capture = Capture::new(message.stream.rate(), first_sample, samples, Some(message));
        self.show(Some(id), capture, sound);
    }

    /// Offers the scope what has come, unless the user is busy with what it shows.
    fn follow_arrivals(&mut self, sound: &Sound) {
        if self.calls.is_aimed_at {
            return;
        }
        let is_free = !self.scope.is_held();
        if self
            .unread
            .as_mut()
            .is_some_and(|(_, is_new)| std::mem::take(is_new))
            && is_free
        {
            self.show_unread();
        }
        if let Some(id) = self.arrived.take().filter(|_| is_free) {
            self.select(id, sound);
        }
    }

    fn show_unread(&mut self) {
        let Some((Unread { burst, clip }, _)) = &self.unread else {
            return;
        };
        let capture = Capture::new(clip.rate, 0, Arc::clone(&clip.samples), None);
        let capture = capture.with_tones([burst.keying.low_hz, burst.keying.high_hz]);
        if !self.spectrum.is_live() {
            self.spectrum.show(clip.rate, clip.during(&burst.span_s));
        }
        self.scope
            .show_unread(Arc::new(capture), burst.span_s.clone());
        self.calls.selected = None;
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

    pub fn ui(
        &mut self,
        ui: &mut Ui,
        shared: &mut Shared,
        dialogs: &mut FileDialogs,
        tone: &mut ToneMeter,
    ) {
        let sound = &shared.sound;
        self.follow_arrivals(sound);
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
        self.scope_ui(ui);
        let height = (kit::height_left(ui) - CARD_CHROME).max(MIN_LOG_HEIGHT);
        kit::columns(ui, &[2.3, 1.0], |ui, column| match column {
            0 => {
                if let Some(id) = kit::card(ui, "", |ui| self.calls.ui(ui, sound, dialogs, height))
                {
                    self.select(id, sound);
                    self.scope.hold(true);
                    ui.ctx().request_repaint();
                }
            }
            _ => kit::card(ui, "", |ui| self.side_ui(ui, height, shared, tone)),
        });
        self.sources.dialogs(ui.ctx(), sound);
        if self.calls.confirm_clearing(ui.ctx()) {
            self.scope.resume();
            (self.spectrum, self.unread) = (Spectrum::default(), None);
        }
        self.calls
            .names
            .dialog(ui.ctx(), &mut shared.settings.stations);
    }

    pub fn navtex_ui(&mut self, ui: &mut Ui, shared: &mut Shared, dialogs: &mut FileDialogs) {
        if let Some(id) = self.navtex.ui(ui, &self.calls.log, &shared.sound, dialogs) {
            self.arrived = None;
            self.select(id, &shared.sound);
            self.scope.hold(true);
            shared.go_to(Page::Listen);
        }
    }

    fn scope_ui(&mut self, ui: &mut Ui) {
        let window_height = ui.ctx().content_rect().height();
        let usual = (window_height * SCOPE_SHARE).max(MIN_SCOPE_HEIGHT);
        let mut height = usual + self.scope_stretch;
        kit::card(ui, "", |ui| self.scope.ui(ui, height));
        let range = LEAST_SCOPE_HEIGHT..=window_height.max(usual);
        kit::splitter(ui, "Height of the scope", &mut height, range);
        self.scope_stretch = height - usual;
    }
}
