//! Step 7: arming the unit, and the pages that are left behind.

use std::path::{Path, PathBuf};

use eframe::egui::{OpenUrl, Ui};

use crate::gui::installer::job::file_name;
use crate::gui::installer::unit::Link;
use crate::gui::kit::{self, FileChooser, Icon, Task};
use crate::gui::shared::Shared;
use crate::gui::theme::Status;
use crate::install::{Findings, Job};
use crate::io::files::write_atomically;
use crate::report::commissioning::Commissioning;
use crate::service::unit::Connected;

type Render = fn(Commissioning) -> Result<String, String>;

/// Each page to print, with its name, what it is for, and the end of its file's name.
const PAPERS: [(Render, &str, &str, &str); 3] = [
    (
        |boat| boat.record().map_err(kit::sentence),
        "commissioning record",
        "Identities, wiring, what was seen and heard, and the configuration's CRC.",
        "-record.html",
    ),
    (
        |boat| boat.owner_card().map_err(kit::sentence),
        "owner's card",
        "One page to keep aboard: what the unit watches, and how to arm and reset it.",
        "-owner.html",
    ),
    (
        |boat| boat.recipient_card().map_err(kit::sentence),
        "recipient's card",
        "One page to keep by the radio: any such call means “go and look”.",
        "-recipient.html",
    ),
];

#[derive(Default)]
pub struct Record {
    /// An index into [`PAPERS`].
    wanted: usize,
    chooser: FileChooser,
    saving: Task<Result<(usize, PathBuf), String>>,
    saved: [Option<PathBuf>; PAPERS.len()],
}

/// What the pages are made from, owned so that another thread can make them.
struct Facts {
    job: Job,
    findings: Findings,
    unit: Option<Connected>,
}

impl Facts {
    fn with<R>(&self, date: jiff::civil::Date, read: impl FnOnce(Commissioning) -> R) -> R {
        let unit_name = &self.unit.as_ref().map(Connected::name).unwrap_or_default();
        let unit = self.unit.as_ref().map(Connected::facts);
        read(Commissioning {
            job: &self.job,
            findings: &self.findings,
            unit,
            unit_name,
            date,
        })
    }

    fn save(&self, render: Render, path: &Path) -> Result<(), String> {
        let html = self.with(jiff::ZonedDateTime::now().date(), render)?;
        write_atomically(path, html.as_bytes()).map_err(kit::sentence)
    }
}

impl Record {
    pub fn logic(&mut self, shared: &mut Shared) {
        match self.saving.poll() {
            Some(Ok((paper, path))) => {
                shared.alerts.good(format!("Saved {}", path.display()));
                self.saved[paper] = Some(path);
            }
            Some(Err(error)) => shared.alerts.error(error),
            None => {}
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, link: &Link, job: &Job, findings: Findings) {
        let facts = Facts {
            job: job.clone(),
            findings,
            unit: link.unit().cloned(),
        };
        kit::columns(ui, &[1.0, 1.0], |ui, column| {
            if column == 0 {
                kit::card(ui, "Arming", |ui| arming(ui, link, job));
                kit::card(ui, "Still to do", |ui| outstanding(ui, &facts));
            } else {
                kit::card(ui, "Pages to print", |ui| self.papers(ui, job));
            }
        });
        if let Some(path) = self.chooser.ui(ui.ctx()) {
            let paper = self.wanted;
            self.saving.start(ui.ctx(), move || {
                facts.save(PAPERS[paper].0, &path).map(|()| (paper, path))
            });
        }
    }

    fn papers(&mut self, ui: &mut Ui, job: &Job) {
        kit::note(
            ui,
            "Each is one HTML file that opens and prints from any browser, with no network.",
        );
        for (paper, (_, name, purpose, ending)) in PAPERS.into_iter().enumerate() {
            ui.separator();
            ui.label(purpose);
            ui.horizontal_wrapped(|ui| {
                let title = format!("Save the {name}");
                if kit::button(Icon::Save, &title)
                    .enabled(!self.saving.is_running())
                    .clicked(ui)
                {
                    self.wanted = paper;
                    self.chooser.save(ui.ctx(), &title, &file_name(job, ending));
                }
                if let Some(path) = &self.saved[paper]
                    && kit::button(Icon::Printer, "Open to print")
                        .named(format!("Open the {name}"))
                        .clicked(ui)
                {
                    ui.ctx().open_url(OpenUrl::new_tab(path.display()));
                }
            });
        }
    }
}

fn arming(ui: &mut Ui, link: &Link, job: &Job) {
    let checklist = link.checklist(job);
    let (status, text) = match (link.unit(), checklist.why_not_arm()) {
        (None, _) => (
            Status::Idle,
            "No unit is connected. Connect it in step 3.".into(),
        ),
        _ if link.is_in_walk_test() => (
            Status::Warning,
            "A walk test is running: until it ends, no alarm sends a call.".into(),
        ),
        (Some(unit), Some(why)) if unit.status.armed => {
            (Status::Warning, format!("Armed, but {why}"))
        }
        (Some(unit), None) if unit.status.armed => match unit.status.hindrances().next() {
            Some(why) => (Status::Warning, format!("Armed, but not ready: {why}")),
            None => (Status::Good, "Armed: an alarm sends a call.".into()),
        },
        (_, Some(why)) => (
            Status::Warning,
            format!("Not armed, and it can't be yet: {why}"),
        ),
        (_, None) => (
            Status::Info,
            "Not armed: no alarm sends a call. Arming also fixes the centre of a GPS radius."
                .to_owned(),
        ),
    };
    kit::status_line(ui, status, text);
    ui.horizontal_wrapped(|ui| {
        if link.is_in_walk_test() {
            link.walk_test_button(ui);
        }
        link.arm_button(ui, job);
        link.reset_button(ui);
    });
}

fn outstanding(ui: &mut Ui, facts: &Facts) {
    let items = facts.with(jiff::civil::Date::default(), |commissioning| {
        commissioning.outstanding()
    });
    if items.is_empty() {
        kit::status_line(ui, Status::Good, "Nothing. The boat is commissioned.");
    } else {
        kit::note(ui, "You can save the record now, and it will list these.");
    }
    for item in items {
        kit::status_line(ui, Status::Idle, item);
    }
}
