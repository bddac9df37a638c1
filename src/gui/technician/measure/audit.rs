//! The audit of a black-box unit's calls against 80.179(e).

use std::path::PathBuf;

use eframe::egui::{Context, Ui};

use super::verdicts;
use crate::check::SoundCardClock;
use crate::gui::kit::{self, Field, FileChooser, Icon, Latest, Task};
use crate::gui::theme::Status;
use crate::io::call_log::CallLogFile;
use crate::service::measured::Measured;
use crate::service::measuring::Calls;
use crate::signals::dsc::audit::{self, Audit, Call, NOT_SHOWN, Options};

pub const LOG_EXTENSIONS: [&str; 2] = ["jsonl", "json"];
const MAX_ALARMS: usize = 1000;
/// A busy channel's recording can hold hundreds of stations.
const MAX_SENDERS_SHOWN: usize = 20;

#[derive(Default)]
pub struct Auditor {
    input: (Vec<Call>, Options),
    /// The log that the calls are from, if they are not the measured ones.
    log_name: Option<String>,
    problem: Option<String>,
    chooser: FileChooser,
    reading: Task<Result<(String, CallLogFile), String>>,
    judging: Latest<(Vec<Call>, Options), Audit>,
}

impl Auditor {
    pub fn use_measured(&mut self, signals: &[Measured]) {
        self.input.0 = signals
            .iter()
            .filter_map(|it| Call::measured(&it.measurement))
            .collect();
        self.log_name = None;
        self.problem = None;
    }

    pub fn open_log(&mut self, ctx: &Context, path: PathBuf) {
        kit::refuse_overwrite(ctx, kit::OpenFile::Log, Some(&path));
        self.reading.start(ctx, move || match Calls::open(&path) {
            Ok(Calls::Log(log)) => Ok((kit::file_name(&path), log)),
            Ok(Calls::Recording(_)) => {
                Err("that is a recording, not a log; use Open a recording".into())
            }
            Err(error) => Err(error.to_string()),
        });
    }

    pub fn update(&mut self, ctx: &Context, clock: SoundCardClock) {
        match self.reading.poll() {
            Some(Ok((name, CallLogFile { calls, warning }))) => {
                (self.log_name, self.input.0, self.problem) = (Some(name), calls, warning)
            }
            Some(Err(problem)) => self.problem = Some(problem),
            None => {}
        }
        // A log doesn't say which card it was heard through.
        self.input.1.clock = if self.log_name.is_some() {
            SoundCardClock::UNCALIBRATED
        } else {
            clock
        };
        self.judging.follow(ctx, &self.input, |(calls, options)| {
            audit::judge(calls, *options)
        });
    }

    /// The audit, if there was a sender to judge.
    pub fn audit(&self) -> Option<&Audit> {
        self.judging
            .output()
            .filter(|audit| !audit.senders.is_empty())
    }

    pub fn ui(&mut self, ui: &mut Ui) {
        ui.horizontal_wrapped(|ui| {
            ui.label("Alarms a sender had");
            let alarms = Field::new("Alarms a sender had").unlabelled().width(56.0);
            if alarms
                .number(ui, &mut self.input.1.alarms, 1..=MAX_ALARMS, "")
                .changed()
            {
                ui.ctx().request_repaint();
            }
            if kit::button(Icon::FileText, "Audit a saved log").clicked(ui) {
                self.chooser.open(
                    ui.ctx(),
                    "A log of JSON lines, from Export or from ch70 decode --json",
                    &LOG_EXTENSIONS,
                );
            }
            if let Some(name) = &self.log_name {
                ui.weak(format!("From {name}"));
            }
        });
        if let Some(path) = self.chooser.ui(ui.ctx()) {
            self.open_log(ui.ctx(), path);
        }
        if let Some(problem) = &self.problem {
            kit::notice(ui, Status::Bad, kit::sentence(problem));
        }
        match self.audit() {
            Some(audit) => audit_ui(ui, audit),
            None => kit::empty_state(
                ui,
                Icon::Scale,
                "No calls to judge",
                "Trip the unit's sensor and measure its calls for 50 minutes, live or in a recording. The audit checks their form, their intervals and their count.",
            ),
        }
    }
}

fn audit_ui(ui: &mut Ui, audit: &Audit) {
    verdicts::headline(ui, audit.verdict(), &audit.summary());
    for sender in audit.senders.iter().take(MAX_SENDERS_SHOWN) {
        kit::subheading(
            ui,
            format!("From {}, calls: {}", sender.mmsi, sender.calls.len()),
        );
        ui.push_id(sender.mmsi, |ui| verdicts::table(ui, &sender.checks, &[]));
        for note in &sender.notes {
            kit::status_line(ui, Status::Info, note);
        }
    }
    if audit.senders.len() > MAX_SENDERS_SHOWN {
        kit::note(
            ui,
            format!(
                "The verdict covers all {} senders. The test report lists them.",
                audit.senders.len()
            ),
        );
    }
    for note in &audit.notes {
        kit::note(ui, note);
    }
    kit::subheading(ui, "What audio can't show");
    kit::facts(ui, NOT_SHOWN);
}
