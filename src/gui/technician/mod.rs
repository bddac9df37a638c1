//! The technician's bench: making, hearing and measuring signals.

mod chart;
mod compose;
mod examples;
mod file_dialogs;
mod handoff;
mod job;
mod latest;
mod listen;
mod measure;
mod player;
mod report;
mod self_test;
mod signals;
mod spectrum;
mod sweep;

use std::path::PathBuf;

use eframe::egui::{Context, Key, Ui};

use super::kit::Icon;

use super::kit::{self, Field};
use super::page::Page;
use super::shared::Shared;
use crate::service::sound::{SoundCommand, SoundEvent};
use crate::signals::dsc::Band;
use compose::Composer;
use file_dialogs::FileDialogs;
use handoff::Handoff;
use listen::Listen;
use measure::Measure;
use report::Report;
use self_test::SelfTest;
use signals::Signals;
use sweep::SweepView;

pub const SHORTCUTS: [(&str, &str); 1] = [("Up, Down, Home, End", "Call log: choose a call")];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Listen,
    Compose,
    Signals,
    Measure,
    Sweep,
    SelfTest,
    Report,
}

impl View {
    pub const ALL: [Self; 7] = [
        Self::Listen,
        Self::Compose,
        Self::Signals,
        Self::Measure,
        Self::Sweep,
        Self::SelfTest,
        Self::Report,
    ];

    pub fn title(self) -> &'static str {
        match self {
            Self::Listen => "Listen",
            Self::Compose => "Compose",
            Self::Signals => "Signals",
            Self::Measure => "Measure",
            Self::Sweep => "Decoder sweep",
            Self::SelfTest => "Self-test",
            Self::Report => "Test report",
        }
    }

    pub fn icon(self) -> Icon {
        match self {
            Self::Listen => Icon::AudioWaveform,
            Self::Compose => Icon::SquarePen,
            Self::Signals => Icon::Siren,
            Self::Measure => Icon::Ruler,
            Self::Sweep => Icon::ChartSpline,
            Self::SelfTest => Icon::Stethoscope,
            Self::Report => Icon::Printer,
        }
    }
}

#[derive(Default)]
pub struct Technician {
    dialogs: FileDialogs,
    listen: Listen,
    composer: Composer,
    signals: Signals,
    measure: Measure,
    sweep: SweepView,
    self_test: SelfTest,
    report: Report,
    is_streaming: bool,
}

impl Technician {
    /// Runs every frame, whichever page shows.
    pub fn logic(&mut self, ctx: &Context, shared: &mut Shared) {
        let shows = |view| shared.page() == Page::Technician(view);
        // Every block of samples wakes the window, so they come only while something uses them.
        let wants_samples = shows(View::Listen) || self.measure.wants_samples();
        if std::mem::replace(&mut self.is_streaming, wants_samples) != wants_samples {
            shared
                .sound
                .send(SoundCommand::StreamSamples(wants_samples));
        }
        if !shows(View::Compose) || ctx.input(|input| input.key_pressed(Key::Escape)) {
            self.composer.cancel();
        }
        self.listen.sources.logic(&shared.sound);
        self.measure.logic(&shared.sound);
        self.dialogs.logic(shared);
    }

    pub fn on_sound(&mut self, event: &SoundEvent, shared: &mut Shared) {
        self.listen.on_sound(event, shared);
        self.composer.on_sound(event);
        self.signals.on_sound(event);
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
            return shared.go_to(Page::Technician(View::Measure));
        }
        kit::refuse_overwrite(ctx, kit::OpenFile::Recording, Some(&path));
        self.measure.take_file(path.clone());
        self.listen.sources.open(path, &shared.sound);
        if shared.page() != Page::Technician(View::Measure) {
            shared.go_to(Page::Technician(View::Listen));
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, view: View, shared: &mut Shared) {
        match view {
            View::Listen => self.listen.ui(ui, &shared.sound, &mut self.dialogs),
            View::Compose => self.composer.ui(ui, &shared.sound, &mut self.dialogs),
            View::Signals => self.signals.ui(ui, shared, &mut self.dialogs),
            View::Measure => self.measure.ui(ui, shared, &mut self.dialogs),
            View::Sweep => self.sweep.ui(ui, &shared.sound),
            View::SelfTest => self.self_test.ui(ui, shared),
            View::Report => {
                self.measure.update(ui.ctx(), shared);
                self.report
                    .ui(ui, shared, &mut self.dialogs, &self.measure, &self.sweep);
            }
        }
        self.dialogs.ui(ui.ctx());
        if let Some(handoff) = Handoff::take(ui.ctx()) {
            self.hand_over(ui.ctx(), handoff, shared);
            ui.ctx().request_repaint();
        }
    }

    fn hand_over(&mut self, ctx: &Context, handoff: Handoff, shared: &mut Shared) {
        let view = match handoff {
            Handoff::Open(path) => return self.open(ctx, path, shared),
            Handoff::Edit(call) => {
                self.composer.edit(&call);
                View::Compose
            }
            Handoff::Answer(call) => {
                self.composer.answer(&call, shared);
                View::Compose
            }
            Handoff::Log(audio) => {
                self.listen.sources.decode(audio, &shared.sound);
                View::Listen
            }
            Handoff::Measure(audio) => {
                self.measure.take_clip(audio);
                View::Measure
            }
        };
        shared.go_to(Page::Technician(view));
    }
}

fn band_field(ui: &mut Ui, band: &mut Band) {
    let bands = [(Band::Vhf, "VHF"), (Band::Hf, "MF/HF")];
    Field::new("Band")
        .width(130.0)
        .show(ui, |ui| kit::segmented(ui, band, bands));
}
