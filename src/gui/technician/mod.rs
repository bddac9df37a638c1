//! The technician's bench: making, hearing and measuring signals.

mod band;
mod chart;
mod compose;
mod examples;
mod file_dialogs;
mod guided;
mod handoff;
mod job;
mod listen;
pub(super) mod measure;
mod player;
mod report;
mod self_test;
mod signals;
mod spectrum;
mod sweep;
mod tone;

use std::path::PathBuf;

use eframe::egui::{Context, Key, Ui};

use super::kit;
use super::page::Page;
use super::shared::Shared;
use crate::service::sound::{SoundCommand, SoundEvent};
use compose::Composer;
use file_dialogs::FileDialogs;
use guided::Guided;
use handoff::Handoff;
use listen::Listen;
use measure::Measure;
use self_test::SelfTest;
use signals::Signals;
use sweep::SweepView;
use tone::ToneMeter;

pub const SHORTCUTS: [(&str, &str); 1] = [("Up, Down, Home, End", "Call log: choose a call")];

#[derive(Default)]
pub struct Technician {
    dialogs: FileDialogs,
    listen: Listen,
    composer: Composer,
    signals: Signals,
    measure: Measure,
    sweep: SweepView,
    self_test: SelfTest,
    guided: Guided,
    tone: ToneMeter,
    is_streaming: bool,
    pub close_guard: report::CloseGuard,
}

impl Technician {
    /// Runs every frame, whichever page shows.
    pub fn logic(&mut self, ctx: &Context, shared: &mut Shared) {
        let shows = |page| shared.page() == page;
        // Every block of samples wakes the window, so they come only while something uses them.
        let wants_samples = shows(Page::Listen)
            || (shows(Page::Signals) && self.signals.wants_samples())
            || self.measure.wants_samples()
            || self.guided.wants_samples();
        if std::mem::replace(&mut self.is_streaming, wants_samples) != wants_samples {
            self.tone.forget();
            shared
                .sound
                .send(SoundCommand::StreamSamples(wants_samples));
        }
        if !shows(Page::Compose) || ctx.input(|input| input.key_pressed(Key::Escape)) {
            self.composer.cancel();
        }
        self.listen.logic(ctx, shared);
        self.measure.logic(shared);
        self.guided.logic(ctx, shared);
        self.dialogs.logic(shared);
        let is_booth = shared.page() == Page::Booth;
        self.close_guard.logic(ctx, || match () {
            () if is_booth => None,
            () if self.measure.has_unsaved() => Some("What Measure has found live"),
            () => self.sweep.has_unsaved().then_some(sweep::RESULT),
        });
    }

    /// Saves the open test as the window closes.
    pub fn finish(&mut self) -> Result<(), String> {
        self.guided.finish()
    }

    pub fn on_sound(&mut self, event: &SoundEvent, shared: &mut Shared) {
        self.listen.on_sound(event, shared);
        self.composer.on_sound(event);
        self.tone.on_sound(event);
        self.signals.player.on_sound(event);
        self.guided.on_sound(event);
        self.measure.on_sound(event);
    }

    /// Reads a recording into the log and measures it, or audits a log of calls.
    pub fn open(&mut self, ctx: &Context, path: PathBuf, shared: &mut Shared) {
        let ending = path.extension().unwrap_or_default();
        if measure::LOG_EXTENSIONS
            .iter()
            .any(|log| ending.eq_ignore_ascii_case(log))
        {
            self.measure.audit_log(ctx, path);
            return shared.go_to(Page::Measure);
        }
        kit::refuse_overwrite(ctx, kit::OpenFile::Recording, Some(&path));
        self.measure.take_file(path.clone(), &mut shared.alerts);
        self.listen.sources.open(path, &shared.sound);
        if ![Page::Measure, Page::Navtex].contains(&shared.page()) {
            shared.go_to(Page::Listen);
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, page: Page, shared: &mut Shared) {
        match page {
            Page::Listen => self
                .listen
                .ui(ui, shared, &mut self.dialogs, &mut self.tone),
            Page::Navtex => self.listen.navtex_ui(ui, shared, &mut self.dialogs),
            Page::Compose => self.composer.ui(ui, shared, &mut self.dialogs),
            Page::Signals => self
                .signals
                .ui(ui, shared, &mut self.dialogs, &mut self.tone),
            Page::Measure => self
                .measure
                .ui(ui, shared, &mut self.dialogs, self.listen.log()),
            Page::Sweep => self.sweep.ui(ui, shared, &mut self.dialogs),
            Page::SelfTest => self.self_test.ui(ui, shared),
            Page::GuidedTest => self.guided.test_ui(ui, shared, &mut self.dialogs),
            Page::History => self.guided.history_ui(ui, shared, &mut self.dialogs),
            _ => {}
        }
        self.dialogs.ui(ui.ctx());
        if let Some(handoff) = Handoff::take(ui.ctx()) {
            self.hand_over(ui.ctx(), handoff, shared);
            ui.ctx().request_repaint();
        }
    }

    fn hand_over(&mut self, ctx: &Context, handoff: Handoff, shared: &mut Shared) {
        let page = match handoff {
            Handoff::Open(path) => return self.open(ctx, path, shared),
            Handoff::Edit(call) => {
                self.composer.edit(&call);
                Page::Compose
            }
            Handoff::Answer(call) => {
                self.composer.answer(&call, shared);
                Page::Compose
            }
            Handoff::Log(audio) => {
                self.listen.sources.decode(audio, &shared.sound);
                Page::Listen
            }
            Handoff::MeasureLog(only) => {
                self.measure
                    .take_calls(self.listen.log(), only, &mut shared.alerts);
                Page::Measure
            }
            Handoff::Measure(audio) => {
                self.measure.take_clip(audio, &mut shared.alerts);
                Page::Measure
            }
        };
        shared.go_to(page);
    }
}
