//! The sweep of a radio's decoder: how weak a test call it still acknowledges.

mod curve;
mod form;

use eframe::egui::Ui;
use jiff::Timestamp;

use super::file_dialogs::FileDialogs;
use super::{player, report};
use crate::gui::kit::{self, Icon};
use crate::gui::shared::Shared;
use crate::gui::theme::Status;
use crate::report::sweep_report;
use crate::service::equipment_tests::sweep::{self, Progress, Sweep};
use crate::survey::{Answers, Plan};
use form::Form;

pub const RESULT: &str = "The decoder sweep's result";
const PLOT_HEIGHT: f32 = 270.0;

#[derive(Default)]
pub struct SweepView {
    form: Form,
    run: Option<(Plan, Sweep)>,
    started_at: Timestamp,
    reported: report::Reported,
    /// A sweep that starts once the last one may be discarded.
    next: Option<Plan>,
}

impl SweepView {
    fn is_running(&self) -> bool {
        self.run
            .as_ref()
            .is_some_and(|(_, sweep)| sweep.is_running())
    }

    /// Whether a real radio's counts are in no saved report.
    pub fn has_unsaved(&self) -> bool {
        self.run.as_ref().is_some_and(|(plan, sweep)| {
            plan.answers != Answers::VirtualRadio
                && !sweep.progress().points.is_empty()
                && !self.reported.covers(self.started_at)
        })
    }

    pub fn ui(&mut self, ui: &mut Ui, shared: &mut Shared, dialogs: &mut FileDialogs) {
        kit::columns(ui, &[1.0, 1.6], |ui, column| match column {
            0 => kit::card(ui, "Plan", |ui| self.plan_ui(ui, shared, dialogs)),
            _ => kit::card(ui, "Calls acknowledged", |ui| match &self.run {
                Some((plan, sweep)) => results_ui(ui, plan, sweep),
                None => kit::empty_state(
                    ui,
                    Icon::ChartSpline,
                    "No sweep yet",
                    "Press Start the sweep. The virtual radio needs no hardware.",
                ),
            }),
        });
        if self.next.is_some() {
            let may_start = match self.has_unsaved() {
                true => report::ask_to_discard(ui.ctx(), RESULT, "Start a new sweep"),
                false => Some(true),
            };
            let plan = self.next.take_if(|_| may_start.is_some());
            if let (Some(plan), Some(true)) = (plan, may_start) {
                self.started_at = Timestamp::now();
                self.run = Some((plan.clone(), sweep::start(&shared.sound, plan)));
                ui.ctx().request_repaint();
            }
        }
    }

    fn plan_ui(&mut self, ui: &mut Ui, shared: &mut Shared, dialogs: &mut FileDialogs) {
        ui.add_enabled_ui(!self.is_running(), |ui| {
            self.form.ui(ui, &mut shared.settings)
        });
        let plan = self.form.plan(&shared.settings);
        match &plan {
            Ok(plan) if plan.answers == Answers::VirtualRadio => kit::note(
                ui,
                "The virtual radio has a conventional decoder, and answers with audio that is never sounded.",
            ),
            Ok(_) => kit::note(
                ui,
                "Set the radio to answer test calls by itself, and put it on a dummy load: it transmits each answer.",
            ),
            Err(problem) => kit::status_line(ui, Status::Bad, problem),
        };
        ui.horizontal_wrapped(|ui| {
            if let Some((_, sweep)) = self.run.as_ref().filter(|_| self.is_running()) {
                if kit::stop_button("Stop the sweep").clicked(ui) {
                    sweep.stop();
                }
            } else if kit::button(Icon::Play, "Start the sweep")
                .primary()
                .blocked(plan.as_ref().err())
                .clicked(ui)
            {
                self.next = plan.ok();
            }
            self.report_button(ui, shared, dialogs);
        });
    }

    fn report_button(&self, ui: &mut Ui, shared: &Shared, dialogs: &mut FileDialogs) {
        let run = self.run.as_ref();
        let ended = run.and_then(|(plan, sweep)| Some((plan, sweep, sweep.outcome()?)));
        let blocked = ended.is_none().then_some("Run a sweep first.");
        if let (true, Some((plan, sweep, outcome))) = (report::is_asked_for(ui, blocked), ended) {
            let (plan, points) = (plan.clone(), sweep.progress().points);
            let failure = outcome.err().map(|error| error.to_string());
            let (today, settings) = (jiff::ZonedDateTime::now().date(), shared.settings.clone());
            let html = move || sweep_report(&plan, &points, failure, today, &settings);
            self.reported.save(ui.ctx(), dialogs, "sweep.html", html);
        }
    }
}

fn results_ui(ui: &mut Ui, plan: &Plan, sweep: &Sweep) {
    // Read in this order, an ended sweep has all its points.
    let (outcome, progress) = (sweep.outcome(), sweep.progress());
    match outcome {
        None => running_ui(ui, plan, sweep, &progress),
        Some(Ok(())) => {
            kit::notice(ui, Status::Info, plan.conclusion(&progress.points));
        }
        Some(Err(error)) => player::failure_ui(ui, &error),
    }
    curve::plot(ui, plan.scale, &plan.steps, &progress.points, PLOT_HEIGHT);
    kit::note(
        ui,
        "Each bar is a 95 % confidence interval, which more calls per step would narrow. The dashed line is 90 %.",
    );
    curve::table(ui, plan.scale, &progress.points);
}

fn running_ui(ui: &mut Ui, plan: &Plan, sweep: &Sweep, progress: &Progress) {
    if let Some(level_dbm) = progress.wanted_level_dbm {
        kit::notice(
            ui,
            Status::Warning,
            format!("Set the signal generator to {level_dbm} dBm."),
        );
        if kit::button(Icon::Check, "It is set").primary().clicked(ui) {
            sweep.proceed();
        }
    } else if progress.has_answered {
        let sent: u32 = progress.points.iter().map(|point| point.sent).sum();
        let planned = plan.steps.len() as u32 * plan.calls_per_step;
        ui.horizontal(|ui| {
            ui.add(player::progress(sent as f32 / planned as f32))
                .accessible_name("Sweep");
            ui.label(format!(
                "The clean call was acknowledged. Call {sent} of {planned}."
            ));
        });
    } else {
        kit::notice(
            ui,
            Status::Info,
            "Checking that a clean test call is acknowledged…",
        );
    }
}
