//! Step 6: one attended call from the unit.

use eframe::egui::{Context, Ui};

use super::lacks_configured_unit;
use crate::gui::installer::Installer;
use crate::gui::installer::monitor::Monitor;
use crate::gui::kit::{self, Field, Icon};
use crate::gui::shared::Shared;
use crate::gui::theme::Status;
use crate::install::{Job, moment};
use crate::service::unit::UnitCommand;

const SCOPE_HEIGHT: f32 = 330.0;

impl Installer {
    pub(in crate::gui::installer) fn trial(&mut self, ui: &mut Ui, shared: &mut Shared) {
        if lacks_configured_unit(ui, shared, &self.link) {
            self.is_confirming_trial = false;
            // The installer may have carried the laptop to the recipient to ask.
            if shared.job.trial().is_some() {
                self.trial_outcome(ui, shared);
            }
            return;
        }
        kit::columns(ui, &[1.0, 1.0], |ui, column| match column {
            0 => kit::card(ui, "Send it", |ui| self.send_trial(ui, &shared.job)),
            _ => self.trial_outcome(ui, shared),
        });
        if !self.was_last_call_trial {
            self.monitor = Monitor::default();
        }
        self.monitor
            .card(ui, shared, self.link.is_real(), SCOPE_HEIGHT);
        if self.is_confirming_trial {
            self.confirm_trial(ui.ctx());
        }
    }

    fn why_no_trial(&self, ctx: &Context, job: &Job) -> Option<String> {
        let status = &self.link.unit()?.status;
        if let Some(why) = self.link.checklist(job).why_not_arm() {
            Some(kit::sentence(why))
        } else if self.link.is_in_walk_test() {
            Some("End the walk test first: it keeps the unit silent.".into())
        } else if status.trial_wait_ms > 0 {
            let wait_s = (f64::from(status.trial_wait_ms) / 1000.0).ceil();
            ctx.request_repaint_after_secs(if wait_s < 120.0 { 1.0 } else { 20.0 });
            Some(format!(
                "The unit spaces its trial calls. The next may go in {}.",
                kit::duration(wait_s)
            ))
        } else {
            None
        }
    }

    fn send_trial(&mut self, ui: &mut Ui, job: &Job) {
        kit::note(
            ui,
            "It is the very call that an alarm sends, and not every radio rings for it. Tell the recipient first.",
        );
        let why_not = self.why_no_trial(ui.ctx(), job);
        let button = kit::button(Icon::PhoneCall, "Send a trial call").primary();
        ui.horizontal_wrapped(|ui| {
            self.is_confirming_trial |= button
                .blocked(why_not.as_deref().or(self.link.why_not_ready()))
                .clicked(ui);
            if self.link.is_in_walk_test() {
                self.link.walk_test_button(ui);
            }
        });
        if let Some(why_not) = why_not {
            kit::status_line(ui, Status::Info, why_not);
        }
    }

    fn confirm_trial(&mut self, ctx: &Context) {
        let Some(config) = self.link.config() else {
            return;
        };
        let route = if self.link.is_real() {
            "The unit will key its radio and call"
        } else {
            "The virtual unit will call"
        };
        let is_closed = kit::dialog(ctx, "Send one call now?", |ui| {
            ui.label(format!(
                "{route} {} ({}), from {}.",
                config.call_to,
                config.call_to.description(),
                config.mmsi
            ));
            ui.horizontal(|ui| {
                if kit::button(Icon::PhoneCall, "Send the call")
                    .primary()
                    .clicked(ui)
                {
                    self.link.send(UnitCommand::TrialCall);
                    ui.close();
                }
                if kit::button(Icon::X, "Cancel").clicked(ui) {
                    ui.close();
                }
            });
        });
        self.is_confirming_trial = !is_closed;
    }

    fn trial_outcome(&self, ui: &mut Ui, shared: &mut Shared) {
        kit::card(ui, "Result", |ui| {
            self.what_was_heard(ui, &shared.job);
            ask_if_it_rang(ui, &mut shared.job);
        });
    }

    fn what_was_heard(&self, ui: &mut Ui, job: &Job) {
        let was_listening = job.trial().is_some_and(|trial| trial.was_listening);
        let (status, text) = match job.trial().map(|trial| &trial.heard) {
            _ if self.evidence.is_trial_held_back => {
                (Status::Info, "Held back until the channel is free.")
            }
            None => (Status::Idle, "No trial call has been made."),
            Some(None) if was_listening => (
                Status::Info,
                "Sent, but not heard on the sound input. If a receiver is wired there, check the unit's radio.",
            ),
            Some(None) => (Status::Info, "Sent (no monitor receiver used)."),
            Some(Some(call)) if call.is_between(&job.mmsi, &job.call_to) => {
                (Status::Good, "Sent, and decoded from the audio.")
            }
            Some(Some(call)) if call.damage.is_none() => (
                Status::Bad,
                "Sent, but the call that was heard has other MMSIs: it was another boat's, or the unit sends the wrong ones.",
            ),
            Some(Some(_)) => (Status::Bad, "Sent, but the call that was heard is damaged."),
        };
        let when = job.trial().map(|trial| moment(trial.stamp.at));
        kit::status_line(ui, status, format!("{text} {}", when.unwrap_or_default()));
    }
}

fn ask_if_it_rang(ui: &mut Ui, job: &mut Job) {
    let mut rang = job.trial().and_then(|trial| trial.radio_rang);
    let answers = [
        (Some(true), "It rang"),
        (Some(false), "It didn't ring"),
        (None, "Not known"),
    ];
    ui.add_enabled_ui(job.trial().is_some(), |ui| {
        let question =
            Field::new("Did the recipient's radio ring? Only they can say.").width(f32::INFINITY);
        if question.show(ui, |ui| kit::segmented(ui, &mut rang, answers))
            && let Some(trial) = &mut job.results.trial
        {
            trial.radio_rang = rang;
        }
    });
}
