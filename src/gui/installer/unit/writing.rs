//! Writing a job or a backup to the unit, but never over another boat's unasked.

use eframe::egui::{Context, Ui};

use super::{LastWrite, Link};
use crate::gui::kit::{self, Icon};
use crate::gui::theme::Status;
use crate::install::{Job, JobTuning, moment};
use crate::service::unit::{Connection, Target, UnitCommand, UnitTask};
use crate::unit::logic::Config;

const MAX_BACKUPS_HEIGHT: f32 = 170.0;

impl Link {
    fn why_not_write(&self, job: &Job) -> Option<String> {
        let of_tuning = || Some(self.unit()?.tune_command(job.tuning).err()?.to_string());
        let checklist = self.checklist(job);
        checklist
            .why_not_write()
            .map(str::to_owned)
            .or_else(of_tuning)
    }

    /// The virtual unit needs no connecting first. A port does, so that one sees what will change.
    pub fn write_button(&mut self, ui: &mut Ui, job: &Job) {
        let starts_virtual =
            self.chosen == Target::Virtual && self.state.connection == Connection::Disconnected;
        let not_ready = self.why_not_ready().filter(|_| !starts_virtual);
        let reason = self.why_not_write(job).or(not_ready.map(str::to_owned));
        let button = kit::button(Icon::Upload, "Write and verify").primary_if(!self.holds(job));
        if button.blocked(reason.map(kit::sentence)).clicked(ui) {
            if starts_virtual {
                self.connect(Target::Virtual);
            }
            (self.pending_write, self.pending_tuning) = (job.config().ok(), job.tuning);
        }
    }

    pub(super) fn carry_on_writing(&mut self, ctx: &Context) {
        let Some(wanted) = self.pending_write.take_if(|_| !self.is_connecting) else {
            return;
        };
        let is_other_boat = |held: &&Config| held.mmsi != wanted.mmsi && !held.mmsi.is_demo();
        let answer = match self.config().filter(is_other_boat) {
            Some(held) => ask_leave(ctx, held, &wanted),
            None => Some(self.unit().is_some()),
        };
        match answer {
            Some(true) => {
                self.last_write = None;
                self.send(UnitCommand::Write(wanted.into()));
            }
            Some(false) => {}
            None => self.pending_write = Some(wanted),
        }
    }

    /// Whether the unit holds the job, or why it can't. Only what was read back counts.
    pub fn write_outcome(&self, ui: &mut Ui, job: &Job) {
        let (status, text) = match (&self.last_write, self.why_not_write(job)) {
            _ if self.state.working == Some(UnitTask::Write) => {
                (Status::Idle, "Writing, then reading back…".into())
            }
            (_, Some(reason)) => (Status::Bad, format!("Can't write yet: {reason}")),
            (Some(LastWrite::CutOff(cause)), _) if self.unit().is_none() => {
                (Status::Bad, format!("Not verified. {cause}"))
            }
            (Some(LastWrite::Refused(cause)), _) => (Status::Bad, format!("Not verified. {cause}")),
            (last_write, _) if self.holds(job) => (Status::Good, how_written(last_write).into()),
            (Some(LastWrite::CutOff(_)), _) => (
                Status::Bad,
                "The last write was cut off, and the unit doesn't hold this job. Write again."
                    .into(),
            ),
            _ if self.config().is_some() => (
                Status::Warning,
                "The unit holds other settings than this job.".into(),
            ),
            _ if self.unit().is_none() && job.is_written() => (
                Status::Idle,
                "The unit held this job when it was last read.".into(),
            ),
            _ => (Status::Idle, "Not written yet.".into()),
        };
        kit::status_line(ui, status, text);
    }

    /// Shows only if this laptop has replaced anything in this unit.
    pub fn backups_card(&mut self, ui: &mut Ui) {
        let backups = std::sync::Arc::clone(&self.state.backups);
        if backups.is_empty() || self.unit().is_none() {
            return;
        }
        kit::card(ui, "Backups of this unit", |ui| {
            kit::scroll_area(MAX_BACKUPS_HEIGHT).show(ui, |ui| {
                for backup in backups.iter() {
                    let what = format!("{}, until {}", boat(&backup.config), moment(backup.at));
                    let is_held = self.config() == Some(&backup.config);
                    let reason = is_held.then_some("The unit holds this now.");
                    let button = kit::button(Icon::ArchiveRestore, "Restore")
                        .named(format!("Restore {what}"))
                        .blocked(reason.or(self.why_not_ready()));
                    ui.horizontal_wrapped(|ui| {
                        if button.clicked(ui) {
                            self.pending_write = Some(backup.config.clone());
                            self.pending_tuning = JobTuning::default();
                        }
                        ui.label(what);
                    });
                }
            });
        });
    }
}

fn how_written(last_write: &Option<LastWrite>) -> &'static str {
    match last_write {
        Some(LastWrite::Verified { is_backed_up: true }) => {
            "Written and read back. What was there is backed up."
        }
        Some(LastWrite::Verified { .. }) => "Written and read back.",
        Some(LastWrite::CutOff(_)) => {
            "The write was cut off, but it took: the unit holds this job."
        }
        _ => "The unit already holds this job.",
    }
}

fn boat(config: &Config) -> String {
    format!("{} ({})", config.vessel, config.mmsi)
        .trim()
        .to_owned()
}

/// `None` until the user has answered.
fn ask_leave(ctx: &Context, held: &Config, wanted: &Config) -> Option<bool> {
    let mut answer = None;
    let is_dismissed = kit::dialog(ctx, "Write over another boat?", |ui| {
        let (held, wanted) = (boat(held), boat(wanted));
        let text = format!(
            "This unit is programmed for {held}. After the write it calls as {wanted}, and no longer as that boat."
        );
        kit::notice(ui, Status::Warning, text);
        kit::note(
            ui,
            "What it holds is backed up first. Step 4 can restore it.",
        );
        ui.horizontal_wrapped(|ui| {
            if kit::button(Icon::X, "Leave it as it is")
                .primary()
                .clicked(ui)
            {
                answer = Some(false);
            }
            if kit::button(Icon::Upload, "Write over it").clicked(ui) {
                answer = Some(true);
            }
        });
    });
    answer.or(is_dismissed.then_some(false))
}
