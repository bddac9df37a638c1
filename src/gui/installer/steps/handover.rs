//! Step 7: arming the unit, and the papers that are left behind.

use std::path::PathBuf;

use eframe::egui::{Context, OpenUrl, Ui};

use crate::gui::company::CompanyCard;
use crate::gui::installer::job::{Document, JobAction};
use crate::gui::installer::unit::{Link, answer};
use crate::gui::kit::{self, Icon, Task};
use crate::gui::shared::Shared;
use crate::gui::theme::Status;
use crate::install::{Job, Stage, local_now, moment};
use crate::io::company::Company;
use crate::report::commissioning::Paper;
use crate::service::papers::save_papers;

#[derive(Default)]
pub struct Handover {
    /// The papers wait for the job to have a file, which they are saved beside.
    is_wanted: bool,
    saving: Task<Result<Saved, String>>,
    saved: Option<Saved>,
    company: CompanyCard,
}

struct Saved {
    /// What they were made from.
    job: Job,
    company: Company,
    files: Vec<(Paper, PathBuf)>,
}

impl Handover {
    pub fn logic(&mut self, ctx: &Context, shared: &mut Shared, document: &mut Document) {
        if !document.is_busy()
            && std::mem::take(&mut self.is_wanted)
            && let Some(path) = document.path().map(PathBuf::from)
        {
            let (job, company) = (shared.job.clone(), shared.settings.company.clone());
            self.saving.start(ctx, move || {
                let files = save_papers(&job, &path, &company).map_err(kit::sentence)?;
                Ok(Saved {
                    job,
                    company,
                    files,
                })
            });
        }
        match self.saving.poll() {
            Some(Ok(mut saved)) => {
                if saved.job == shared.job {
                    shared.job.hand_over(local_now());
                    saved.job.clone_from(&shared.job);
                    document.act(ctx, shared, JobAction::Save);
                }
                self.saved = Some(saved);
            }
            Some(Err(error)) => shared.alerts.error(error),
            None => {}
        }
    }

    pub fn ui(
        &mut self,
        ui: &mut Ui,
        shared: &mut Shared,
        link: &mut Link,
        document: &mut Document,
    ) {
        kit::columns(ui, &[1.0, 1.0], |ui, column| {
            if column == 0 {
                kit::card(ui, "State at handover", |ui| state(ui, link, &shared.job));
                kit::card(ui, "Still to do", |ui| outstanding(ui, &shared.job));
                return;
            }
            if kit::card(ui, "Papers", |ui| {
                self.papers(ui, &shared.job, &shared.settings.company)
            }) {
                if link.is_unit_of(&shared.job)
                    && let Some(verified) = &mut shared.job.results.verified
                {
                    verified.at = local_now();
                }
                if document.path().is_none() {
                    document.act(ui.ctx(), shared, JobAction::Save);
                }
                self.is_wanted = true;
                ui.ctx().request_repaint();
            }
            self.company.ui(ui, shared);
        });
    }

    /// Returns whether they are asked for.
    fn papers(&self, ui: &mut Ui, job: &Job, company: &Company) -> bool {
        let record = Paper::Record.name(job);
        kit::note(
            ui,
            format!(
                "The {record}, the owner's card and the recipient's card. They are saved with the job, need no unit, and print from any browser."
            ),
        );
        let saved = self
            .saved
            .as_ref()
            .filter(|it| (&it.job, &it.company) == (job, company));
        let is_asked = kit::button(Icon::Save, "Save all three papers")
            .primary_if(saved.is_none())
            .enabled(!self.is_wanted && !self.saving.is_running())
            .clicked(ui);
        for (paper, path) in saved.iter().flat_map(|saved| &saved.files) {
            ui.horizontal_wrapped(|ui| {
                let title = format!("Print the {}", paper.name(job));
                if kit::button(Icon::Printer, title)
                    .hint(path.display())
                    .clicked(ui)
                {
                    ui.ctx().open_url(OpenUrl::new_tab(path.display()));
                }
                ui.weak(kit::file_name(path));
            });
        }
        is_asked
    }
}

fn state(ui: &mut Ui, link: &mut Link, job: &Job) {
    match job.verified() {
        Some(verified) if !link.is_unit_of(job) => {
            let subject = format!(
                "{}, as last verified on {}",
                job.title(),
                moment(verified.at)
            );
            answer::notice(ui, &subject, &verified.answer());
        }
        None if link.unit().is_none() => {
            kit::status_line(
                ui,
                Status::Idle,
                "No unit has been read yet. Connect it in step 3.",
            );
        }
        _ => {}
    }
    let Some(unit) = link.unit() else { return };
    link.answer(ui, job);
    match (link.checklist(job).why_not_arm(), unit.status.armed) {
        (Some(why), true) => _ = kit::status_line(ui, Status::Warning, format!("Armed, but {why}")),
        (Some(why), false) => _ = kit::note(ui, format!("It can't be armed yet: {why}.")),
        (None, false) => _ = kit::note(ui, "Arming also sets the center of a GPS radius."),
        (None, true) => {}
    }
    ui.horizontal_wrapped(|ui| link.controls(ui, job));
}

fn outstanding(ui: &mut Ui, job: &Job) {
    match job.stage() {
        Stage::Commissioned => {
            kit::status_line(ui, Status::Good, "Nothing. The boat is commissioned.")
        }
        Stage::Practice => kit::status_line(
            ui,
            Status::Info,
            "Nothing, but the unit is virtual: the record says that this was practice.",
        ),
        Stage::NotStarted | Stage::Incomplete => kit::note(
            ui,
            "You can save the papers now, and the record will list these.",
        ),
    };
    for item in job.outstanding() {
        kit::status_line(ui, Status::Idle, kit::sentence(item));
    }
}
