//! Measuring: each signal against its limits, the clock behind the figures, and the audit.

mod audit;
mod basis;
mod calibration;
mod cards;
pub mod list;
pub mod mask_plot;
mod signal;
mod sources;
pub mod verdicts;

use std::path::PathBuf;

use eframe::egui::{Context, Ui};

use super::file_dialogs::FileDialogs;
use super::handoff::{Handoff, Named};
use super::listen::{listen_for_samples, no_input};
use super::{examples, report};
use crate::check::SoundCardClock;
use crate::gui::kit::{self, Icon, Task};
use crate::gui::shared::Shared;
use crate::gui::shell::Alerts;
use crate::gui::theme::Status;
use crate::report::TestReport;
use crate::service::measure_job::Subject;
use crate::service::measure_run::MeasureRun;
use crate::service::measured::Measured;
use crate::service::message_log::{Id, MessageLog, Source};
use crate::service::sound::SoundEvent;
use crate::signals::Measurement;
use crate::signals::dsc::audit::Audit;
use audit::Auditor;
use basis::Basis;
use sources::Sources;

pub use audit::LOG_EXTENSIONS;
pub use calibration::Calibration;
pub use verdicts::status;

#[derive(Clone, Copy, Default, PartialEq)]
enum Tab {
    #[default]
    Signal,
    Audit,
}

#[derive(Default)]
pub struct Measure {
    sources: Sources,
    basis: Basis,
    was_listening: bool,
    tab: Tab,
    auditor: Auditor,
    example: Task<Named>,
    /// The source that the user is being asked about.
    removing: Option<usize>,
    reported: report::Reported,
}

impl Measure {
    pub fn take_clip(&mut self, Named { source, clip }: Named, alerts: &mut Alerts) {
        self.sources.add(source, Subject::Clip(clip), alerts);
    }

    /// The file is measured when its figures are first looked at.
    pub fn take_file(&mut self, path: PathBuf, alerts: &mut Alerts) {
        self.sources.add_file(path, alerts);
    }

    pub fn take_calls(&mut self, log: &MessageLog, only: Option<Id>, alerts: &mut Alerts) {
        self.sources.add_calls(log, only, alerts);
        self.tab = Tab::Signal;
    }

    pub fn audit_log(&mut self, ctx: &Context, path: PathBuf) {
        self.auditor.open_log(ctx, path);
        self.tab = Tab::Audit;
    }

    pub fn wants_samples(&self) -> bool {
        let calibration = self.basis.calibration.as_ref();
        self.sources.is_live() || calibration.is_some_and(|it| it.wants_samples())
    }

    pub fn on_sound(&mut self, event: &SoundEvent) {
        if let Some(calibration) = &mut self.basis.calibration {
            calibration.on_sound(event);
        }
        self.sources
            .runs
            .iter_mut()
            .for_each(|run| run.on_sound(event));
    }

    /// Takes in what has been found since the last frame.
    pub fn logic(&mut self, shared: &mut Shared) {
        // A break in the audio would shorten the intervals that the audit judges.
        let is_listening = shared.sound.status().is_listening;
        if std::mem::replace(&mut self.was_listening, is_listening) && !is_listening {
            self.sources.end_live(Some(
                "Measuring stopped, as the input is no longer listened to.",
            ));
        }
        if let Some(example) = self.example.poll() {
            self.take_clip(example, &mut shared.alerts);
        }
        self.sources.poll();
    }

    /// Starts on a new source, or again with another clock or rule.
    fn update(&mut self, ctx: &Context, shared: &Shared) {
        self.sources
            .start_due(ctx, |recorder| self.basis.options_for(recorder, shared));
        let has_changed = std::mem::take(&mut self.sources.has_changed);
        let run = self.sources.run().filter(|run| run.is_whole());
        let found = run.map_or(&[][..], |run| &run.found);
        if has_changed {
            self.auditor.use_measured(found);
        }
        self.auditor.update(ctx, least_certain(found));
    }

    /// The least certain of the clocks behind [`Self::measurements`].
    fn clock(&self) -> SoundCardClock {
        least_certain(self.sources.signals())
    }

    /// Those of every source, less the bench's own.
    fn measurements(&self) -> Vec<Measurement> {
        let signals = self.sources.signals().filter(|it| !it.is_own);
        signals.map(|it| it.measurement.clone()).collect()
    }

    /// The sources of [`Self::measurements`], by name.
    fn subject_name(&self) -> Option<String> {
        let mut names: Vec<&str> = self
            .counted_runs()
            .map(|run| run.source.name.as_str())
            .collect();
        names.dedup();
        (!names.is_empty()).then(|| names.join("; "))
    }

    /// Whether ch70 itself made any of them.
    fn is_generated(&self) -> bool {
        self.counted_runs().any(|run| run.is_generated)
    }

    fn counted_runs(&self) -> impl Iterator<Item = &MeasureRun> {
        let runs = self.sources.runs.iter();
        runs.filter(|run| run.found.iter().any(|it| !it.is_own))
    }

    /// Whether a clip or a file has yet to be measured to its end.
    fn is_busy(&self) -> bool {
        self.sources.runs.iter().any(MeasureRun::is_working)
    }

    fn audit(&self) -> Option<&Audit> {
        self.auditor.audit()
    }

    /// `log` is Listen's.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        shared: &mut Shared,
        dialogs: &mut FileDialogs,
        log: &MessageLog,
    ) {
        self.update(ui.ctx(), shared);
        ui.horizontal_wrapped(|ui| self.toolbar(ui, shared, dialogs, log));
        for run in &self.sources.runs {
            if let Some(problem) = &run.problem {
                kit::notice(ui, Status::Bad, kit::sentence(problem));
            }
        }
        if self.sources.run().is_some_and(|run| run.has_loss) {
            kit::notice(
                ui,
                Status::Warning,
                "The input lost samples. A signal or an audit that spans the loss is inconclusive, and later times are early by its length.",
            );
        }
        kit::columns(ui, &[1.0, 2.15], |ui, column| {
            if column == 0 {
                kit::card(ui, "", |ui| self.list_ui(ui));
                kit::card(ui, "Calibration", |ui| self.basis_ui(ui, shared));
            } else {
                kit::card(ui, "", |ui| self.results_ui(ui));
            }
        });
        self.confirm_removing(ui.ctx());
    }

    fn toolbar(
        &mut self,
        ui: &mut Ui,
        shared: &mut Shared,
        dialogs: &mut FileDialogs,
        log: &MessageLog,
    ) {
        ui.heading("Measure");
        ui.add_space(4.0);
        let no_input = no_input(&shared.sound);
        if self.sources.is_live() {
            if kit::stop_button("Stop measuring").clicked(ui) {
                self.sources.end_live(None);
            }
            match shared.sound.status().hears_calls() {
                true => ui.weak("Each signal shows a few seconds after it ends."),
                false => kit::badge(ui, Status::Warning, "Not listening"),
            };
            return;
        }
        if kit::button(Icon::Mic, "Measure live")
            .primary()
            .blocked(no_input.as_ref())
            .clicked(ui)
        {
            self.sources
                .add_live(Source::input(&shared.sound), &mut shared.alerts);
            self.update(ui.ctx(), shared);
            if self.sources.is_live() {
                listen_for_samples(&shared.sound);
            }
        }
        dialogs.open_button(ui);
        let no_calls = log
            .passing_with_audio()
            .next()
            .is_none()
            .then_some("Listen shows no call whose audio is kept.");
        if kit::button(Icon::ListPlus, "Add Listen's calls")
            .blocked(no_calls)
            .clicked(ui)
        {
            Handoff::MeasureLog(None).send(ui.ctx());
        }
        if kit::button(Icon::Sparkles, "Measure an example")
            .primary_if(no_input.is_some())
            .clicked(ui)
        {
            self.example.start(ui.ctx(), examples::signals);
        }
        let is_unready = self.is_busy() || self.counted_runs().next().is_none();
        let blocked = is_unready.then_some("Measure something to its end first.");
        if report::is_asked_for(ui, blocked) {
            let report = self.report(shared);
            (self.reported).save(ui.ctx(), dialogs, "signals.html", move || report.html());
        }
    }

    /// It names no radio: only a guided test vouches for one.
    fn report(&self, shared: &Shared) -> TestReport {
        TestReport {
            date: jiff::ZonedDateTime::now().date().to_string(),
            inspector: shared.settings.technician.clone(),
            bench_mmsi: shared.settings.bench_mmsi.clone(),
            company: shared.settings.company.clone(),
            source: self.subject_name().unwrap_or_default(),
            is_generated: self.is_generated(),
            clock: self.clock(),
            measurements: self.measurements(),
            audit: self.audit().filter(|_| self.tab == Tab::Audit).cloned(),
            ..TestReport::default()
        }
    }

    /// Whether a signal that was measured live is in no saved report.
    pub fn has_unsaved(&self) -> bool {
        let live = (self.sources.runs.iter()).filter(|run| run.is_whole());
        let mut signals = live.flat_map(|run| &run.found).filter(|it| !it.is_own);
        signals.any(|it| it.received_at.is_some_and(|at| !self.reported.covers(at)))
    }
}

fn least_certain<'a>(signals: impl IntoIterator<Item = &'a Measured>) -> SoundCardClock {
    let clocks = signals.into_iter().map(|it| it.options.clock);
    clocks
        .max_by(|one, other| one.uncertainty_ppm().total_cmp(&other.uncertainty_ppm()))
        .unwrap_or_default()
}
