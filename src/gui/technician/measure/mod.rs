//! Measuring: each signal against its limits, the clock behind the figures, and the audit.

mod audit;
mod basis;
mod calibration;
pub mod list;
pub mod mask_plot;
mod signal;
pub mod verdicts;

use std::path::PathBuf;

use eframe::egui::{Context, Ui};

use super::file_dialogs::FileDialogs;
use super::handoff::Named;
use super::listen::no_input;
use super::{examples, player, report};
use crate::check::SoundCardClock;
use crate::gui::kit::{self, Icon, Task};
use crate::gui::shared::Shared;
use crate::gui::theme::Status;
use crate::report::TestReport;
use crate::service::measure_job::{MeasureJob, Piece, Subject};
use crate::service::message_log::Recorder;
use crate::service::sound::{Sound, SoundCommand, SoundEvent};
use crate::signals::dsc::audit::Audit;
use crate::signals::{Measurement, Options, drop_background};
use audit::Auditor;
use basis::Basis;

pub use audit::LOG_EXTENSIONS;
pub use calibration::Calibration;
pub use verdicts::status;

/// Live measuring stops by itself here.
const MAX_LIVE_SIGNALS: usize = 5000;
const LIST_HEIGHT: f32 = 230.0;

#[derive(Clone, Copy, Default, PartialEq)]
enum Tab {
    #[default]
    Signal,
    Audit,
}

#[derive(Default)]
pub struct Measure {
    subject: Option<(String, Subject)>,
    basis: Basis,
    /// What the measurements were made with. `None` until the subject has been started on.
    options: Option<Options>,
    run: Option<MeasureJob>,
    fraction: f32,
    was_listening: bool,
    has_loss: bool,
    problem: Option<String>,
    measurements: Vec<Measurement>,
    selected: usize,
    tab: Tab,
    auditor: Auditor,
    example: Task<Named>,
}

impl Measure {
    pub fn take_clip(&mut self, Named { source, clip }: Named) {
        self.take(source.name, Subject::Clip(clip), source.recorder);
    }

    /// The file is measured when its figures are first looked at. Live measuring is left to run.
    pub fn take_file(&mut self, path: PathBuf) {
        if !self.is_live() {
            self.take(
                kit::file_name(&path),
                Subject::File(path),
                Recorder::Unknown,
            );
        }
    }

    pub fn audit_log(&mut self, ctx: &Context, path: PathBuf) {
        self.auditor.open_log(ctx, path);
        self.tab = Tab::Audit;
    }

    fn take(&mut self, name: String, subject: Subject, recorder: Recorder) {
        (self.subject, self.basis.recorder) = (Some((name, subject)), recorder);
        (self.options, self.run, self.selected) = (None, None, 0);
        self.has_loss = false;
    }

    fn is_live(&self) -> bool {
        self.run.as_ref().is_some_and(MeasureJob::is_live)
    }

    pub fn wants_samples(&self) -> bool {
        let calibration = self.basis.calibration.as_ref();
        self.is_live() || calibration.is_some_and(|it| it.wants_samples())
    }

    pub fn on_sound(&mut self, event: &SoundEvent) {
        if let Some(calibration) = &mut self.basis.calibration {
            calibration.on_sound(event);
        }
        let refuses = |piece| self.run.as_ref().is_some_and(|run| !run.push(piece));
        let is_broken = match event {
            SoundEvent::Samples(block) => refuses(Piece::Audio(block.clone())),
            SoundEvent::InputLoss { .. } => {
                self.has_loss |= self.is_live();
                refuses(Piece::Loss)
            }
            SoundEvent::SamplesLost => self.is_live(),
            _ => false,
        };
        if is_broken {
            self.end_live(Some("Measuring stopped, as this computer fell behind the audio. Record it, and measure the recording."));
        }
    }

    fn end_live(&mut self, problem: Option<&str>) {
        if let Some(run) = &mut self.run {
            run.end_live();
        }
        self.problem = problem.map(Into::into);
    }

    /// Takes in what has been found since the last frame.
    pub fn logic(&mut self, sound: &Sound) {
        // A break in the audio would shorten the intervals that the audit judges.
        let is_listening = sound.status().is_listening;
        if std::mem::replace(&mut self.was_listening, is_listening)
            && !is_listening
            && self.is_live()
        {
            self.end_live(Some(
                "Measuring stopped, as the input is no longer listened to.",
            ));
        }
        if let Some(example) = self.example.poll() {
            self.take_clip(example);
        }
        if let Some((progress, outcome)) = self.run.as_ref().map(MeasureJob::poll) {
            self.add(progress.found, progress.fraction);
            if let Some(result) = outcome {
                (self.run, self.problem) = (None, result.err().or(self.problem.take()));
            }
        }
    }

    fn add(&mut self, found: Vec<Measurement>, fraction: f32) {
        self.fraction = fraction;
        if found.is_empty() {
            return;
        }
        let follows_newest = self.is_live() && self.selected + 1 >= self.measurements.len();
        self.measurements.extend(found);
        self.measurements
            .sort_by(|one, other| one.start_s.total_cmp(&other.start_s));
        drop_background(&mut self.measurements);
        self.selected = self.selected.min(self.measurements.len() - 1);
        self.auditor.use_measured(&self.measurements);
        if follows_newest {
            self.selected = self.measurements.len() - 1;
        }
        if self.is_live() && self.measurements.len() >= MAX_LIVE_SIGNALS {
            self.end_live(Some("Measuring stopped, as the list is full."));
        }
    }

    /// Starts on a new subject, or again with another clock or rule.
    pub fn update(&mut self, ctx: &Context, shared: &Shared) {
        let options = self.basis.options(shared);
        // Live audio is gone once heard, so its figures keep the options that they were made with.
        let is_due = |subject: &Subject| {
            self.options
                .is_none_or(|old| old != options && !matches!(subject, Subject::Live))
        };
        if let Some((_, subject)) = self.subject.as_ref().filter(|(_, subject)| is_due(subject)) {
            self.run = Some(MeasureJob::start(
                &kit::supervisor(ctx),
                subject.clone(),
                options,
            ));
            (self.options, self.problem, self.fraction) = (Some(options), None, 0.0);
            self.measurements.clear();
            self.auditor.use_measured(&[]);
        }
        self.auditor.update(ctx, self.clock());
    }

    pub fn clock(&self) -> SoundCardClock {
        self.options.unwrap_or_default().clock
    }

    pub fn measurements(&self) -> &[Measurement] {
        &self.measurements
    }

    pub fn subject_name(&self) -> Option<&str> {
        self.subject.as_ref().map(|(name, _)| name.as_str())
    }

    /// Whether a clip or a file has yet to be measured to its end.
    pub fn is_busy(&self) -> bool {
        self.run.is_some() && !self.is_live()
    }

    pub fn audit(&self) -> Option<&Audit> {
        self.auditor.audit()
    }

    pub fn ui(&mut self, ui: &mut Ui, shared: &mut Shared, dialogs: &mut FileDialogs) {
        ui.horizontal_wrapped(|ui| self.toolbar(ui, shared, dialogs));
        self.update(ui.ctx(), shared);
        if let Some(problem) = &self.problem {
            kit::notice(ui, Status::Bad, kit::sentence(problem));
        }
        if self.has_loss {
            kit::notice(
                ui,
                Status::Warning,
                "The input lost samples. A signal or an audit that spans the loss is inconclusive, and later times are early by its length.",
            );
        }
        kit::columns(ui, &[1.0, 2.15], |ui, column| {
            if column == 0 {
                kit::card(ui, "", |ui| self.list_ui(ui));
                let fixed = self
                    .options
                    .filter(|_| matches!(self.subject, Some((_, Subject::Live))));
                kit::card(ui, "What the figures rest on", |ui| {
                    ui.add_enabled_ui(!self.is_live(), |ui| self.basis.ui(ui, shared));
                    if fixed.is_some_and(|fixed| fixed != self.basis.options(shared)) {
                        kit::note(
                            ui,
                            "Live figures keep what they were made with. Measure again to use this.",
                        );
                    }
                });
            } else {
                kit::card(ui, "", |ui| self.results_ui(ui));
            }
        });
    }

    fn toolbar(&mut self, ui: &mut Ui, shared: &Shared, dialogs: &mut FileDialogs) {
        ui.heading("Measure");
        ui.add_space(4.0);
        let no_input = no_input(&shared.sound);
        if self.is_live() {
            if kit::stop_button("Stop measuring").clicked(ui) {
                self.end_live(None);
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
            shared.sound.send(SoundCommand::Listen(true));
            self.take(
                "The input".into(),
                Subject::Live,
                Recorder::input(&shared.sound),
            );
        }
        dialogs.open_button(ui);
        if kit::button(Icon::Sparkles, "Measure an example")
            .primary_if(no_input.is_some())
            .clicked(ui)
        {
            self.example.start(ui.ctx(), examples::signals);
        }
        let is_unready = self.is_busy() || self.measurements.is_empty();
        let blocked = is_unready.then_some("Measure something to its end first.");
        report::save_button(ui, blocked, shared, dialogs, || TestReport {
            source: self.subject_name().unwrap_or_default().into(),
            is_generated: self.basis.recorder == Recorder::None,
            clock: self.clock(),
            measurements: self.measurements().to_vec(),
            audit: self.audit().filter(|_| self.tab == Tab::Audit).cloned(),
            ..TestReport::default()
        });
    }

    fn list_ui(&mut self, ui: &mut Ui) {
        kit::subheading(ui, format!("Signals: {}", self.measurements.len()));
        kit::note(
            ui,
            self.subject_name().unwrap_or("Nothing is being measured."),
        );
        if self.is_busy() {
            ui.add(player::progress(self.fraction))
                .accessible_name("Measuring");
        }
        if let Some(index) = ui
            .scope(|ui| list::ui(ui, &self.measurements, self.selected, LIST_HEIGHT))
            .inner
        {
            (self.selected, self.tab) = (index, Tab::Signal);
        }
    }

    fn results_ui(&mut self, ui: &mut Ui) {
        kit::segmented(
            ui,
            &mut self.tab,
            [
                (Tab::Signal, "The signal's figures"),
                (Tab::Audit, "Audit against 80.179(e)"),
            ],
        );
        if self.tab == Tab::Audit {
            return self.auditor.ui(ui);
        }
        let Some(measurement) = self.measurements.get(self.selected) else {
            let (title, what_next) = match (&self.subject, &self.run) {
                (None, _) => (
                    "Nothing measured yet",
                    "Measure live, drop a recording on the window, or measure an example.",
                ),
                (_, Some(_)) => (
                    "Looking for signals",
                    "Calls, alarm signals, and steady Y, B or dot signals are found by themselves.",
                ),
                (_, None) => (
                    "No signal found",
                    "There is no call, alarm signal, or steady Y, B or dot signal in this audio. Check its level under Listen.",
                ),
            };
            return kit::empty_state(ui, Icon::Ruler, title, what_next);
        };
        signal::ui(ui, measurement);
    }
}
