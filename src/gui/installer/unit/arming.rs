//! Arming and disarming, and the start and end of a walk test.

use eframe::egui::{Context, Ui};

use super::Link;
use crate::gui::kit::{self, Icon};
use crate::gui::theme::Status;
use crate::install::Job;
use crate::service::unit::UnitCommand;
use crate::unit::logic::Reading;

impl Link {
    /// The buttons that change whether the boat will call.
    pub fn controls(&mut self, ui: &mut Ui, job: &Job) {
        if self.is_in_walk_test() {
            self.walk_test_button(ui);
        }
        self.arm_button(ui, job);
        self.reset_button(ui);
    }

    pub fn arm_button(&self, ui: &mut Ui, job: &Job) {
        let checklist = self.checklist(job);
        let (button, obstacle, command) = if self.unit().is_some_and(|unit| unit.status.armed) {
            let button = kit::button(Icon::ShieldOff, "Disarm the unit");
            (button, None, UnitCommand::Disarm)
        } else {
            let button = kit::button(Icon::ShieldCheck, "Arm the unit").primary();
            (button, checklist.why_not_arm(), UnitCommand::Arm)
        };
        let reason = self.why_not_ready().or(obstacle).map(kit::sentence);
        if button.blocked(reason).clicked(ui) {
            self.send(command);
        }
    }

    pub fn walk_test_button(&mut self, ui: &mut Ui) {
        let button = match self.is_in_walk_test() {
            true => kit::button(Icon::Square, "End the walk test"),
            false => kit::button(Icon::Footprints, "Start the walk test").primary(),
        };
        if button.blocked(self.why_not_ready()).clicked(ui) {
            match self.is_in_walk_test() {
                true if !self.would_call().is_empty() => self.is_ending_walk_test = true,
                is_running => self.send(UnitCommand::WalkTest(!is_running)),
            }
        }
    }

    /// The sensors that would set off an alarm if the walk test ended now.
    fn would_call(&self) -> Vec<String> {
        let is_armed = self.unit().is_some_and(|unit| unit.status.armed);
        let tripped = self
            .lamps()
            .filter(|it| is_armed && it.state.reading == Reading::Tripped);
        tripped.map(|lamp| lamp.name).collect()
    }

    pub(super) fn ask_before_ending_walk_test(&mut self, ctx: &Context) {
        self.is_ending_walk_test &= self.is_in_walk_test();
        if !self.is_ending_walk_test {
            return;
        }
        let (status, text) = match self.would_call().join(", ") {
            names if names.is_empty() => (Status::Info, "Every sensor is clear now.".to_owned()),
            names => (
                Status::Warning,
                format!(
                    "Still tripped: {names}. The unit is armed, so ending the test sends a call."
                ),
            ),
        };
        self.is_ending_walk_test = !kit::dialog(ctx, "End the walk test?", |ui| {
            kit::notice(ui, status, text);
            ui.horizontal_wrapped(|ui| {
                let end = UnitCommand::WalkTest(false);
                for (button, commands) in [
                    (
                        kit::button(Icon::Footprints, "Keep testing").primary(),
                        vec![],
                    ),
                    (
                        kit::button(Icon::ShieldOff, "Disarm, then end it"),
                        vec![UnitCommand::Disarm, end.clone()],
                    ),
                    (kit::button(Icon::Square, "End it anyway"), vec![end]),
                ] {
                    if button.clicked(ui) {
                        commands.into_iter().for_each(|command| self.send(command));
                        ui.close();
                    }
                }
            });
        });
    }
}
