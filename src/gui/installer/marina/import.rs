//! Importing a marina's boats from a spreadsheet: the file, a look at what it holds, and the jobs.

use std::path::Path;

use eframe::egui::{Context, Ui};

use crate::gui::kit::{self, Field, FileChooser, Icon, Task};
use crate::gui::shared::Shared;
use crate::gui::theme::Status;
use crate::install::{Detail, Import, InstallError, Job, JobField, Marina, Template, count};

const NAMES_SHOWN: usize = 6;
const MAX_NOTES_HEIGHT: f32 = 150.0;

#[derive(Default)]
pub struct Importer {
    chooser: FileChooser,
    reading: Task<Result<Import, InstallError>>,
    preview: Option<Preview>,
    saving: Task<Result<usize, InstallError>>,
}

struct Preview {
    import: Import,
    template: Option<Template>,
    /// Its recipient and its installer are for the boats that the list gives none.
    base: Job,
}

impl Importer {
    /// Returns whether the folder may have changed.
    pub fn logic(&mut self, shared: &mut Shared) -> bool {
        match self.reading.poll() {
            Some(Ok(import)) => {
                let mut base = Job::default();
                base.inherit(&shared.legacy());
                self.preview = Some(Preview {
                    import,
                    template: None,
                    base,
                });
            }
            Some(Err(error)) => shared.alerts.error(error),
            None => {}
        }
        match self.saving.poll() {
            Some(Ok(boats)) => shared
                .alerts
                .good(format!("Imported {}", count(boats, "boat"))),
            Some(Err(error)) => shared.alerts.error(error),
            None => return false,
        }
        true
    }

    pub fn button(&mut self, ui: &mut Ui) {
        let is_idle = !self.reading.is_running() && !self.saving.is_running();
        let button = kit::button(Icon::FileSpreadsheet, "Import boats from CSV");
        if button.enabled(is_idle).clicked(ui) {
            (self.chooser).open(ui.ctx(), "Choose the list of boats", &["csv", "tsv", "txt"]);
        }
    }

    pub fn dialogs(&mut self, ctx: &Context, shared: &mut Shared, folder: &Path) {
        let folder = folder.to_owned();
        if let Some(path) = self.chooser.ui(ctx) {
            let read = move || Import::read(&path, &Marina::read(&folder)?);
            return self.reading.start(ctx, read);
        }
        let Some(mut preview) = self.preview.take() else {
            return;
        };
        let mut is_accepted = false;
        let is_dismissed = kit::dialog(ctx, "Import these boats?", |ui| {
            is_accepted = preview.ui(ui)
        });
        if is_accepted {
            shared.settings.last_job = preview.base.legacy();
            preview.base.sensors = preview
                .template
                .map(|it| it.job().sensors)
                .unwrap_or_default();
            let save = move || Ok(preview.import.save(&preview.base, &folder)?.len());
            self.saving.start(ctx, save);
        } else if !is_dismissed {
            self.preview = Some(preview);
        }
    }
}

impl Preview {
    /// Returns whether it was accepted.
    fn ui(&mut self, ui: &mut Ui) -> bool {
        let Import { boats, notes } = &self.import;
        let names = Vec::from_iter(boats.iter().take(NAMES_SHOWN).map(Job::title)).join(", ");
        let more = if boats.len() > NAMES_SHOWN {
            ", …"
        } else {
            ""
        };
        ui.label(match boats.len() {
            0 => "The list has no boat that the marina lacks.".to_owned(),
            new => format!("{}: {names}{more}", count(new, "new boat")),
        });
        if !notes.is_empty() {
            let notes = Vec::from_iter(notes.iter().map(kit::sentence)).join("\n");
            let scroll = kit::scroll_area(MAX_NOTES_HEIGHT).id_salt("notes");
            scroll.show(ui, |ui| kit::notice(ui, Status::Warning, notes));
        }
        let why_not = boats.is_empty().then_some("There is nothing to import.");
        let mistake = self.fields(ui);
        let buttons = |ui: &mut Ui| {
            let button = kit::button(Icon::Check, "Make their jobs").primary();
            let is_accepted = button.blocked(why_not.or(mistake.as_deref())).clicked(ui);
            if kit::button(Icon::X, "Cancel").clicked(ui) {
                ui.close();
            }
            is_accepted
        };
        ui.horizontal_wrapped(buttons).inner
    }

    /// Returns what is wrong with them.
    fn fields(&mut self, ui: &mut Ui) -> Option<String> {
        let base = &mut self.base;
        let mistake = (base.problems().into_iter())
            .find(|it| it.field == JobField::CallTo && !base.call_to.trim().is_empty())
            .map(|it| kit::sentence(it.cause));
        let half = ((ui.available_width() - ui.spacing().item_spacing.x) / 2.0).floor();
        kit::row(ui, |ui| {
            let recipient = Field::new("Recipient's MMSI").width(half);
            recipient
                .error(mistake.as_ref())
                .mmsi(ui, &mut base.call_to);
            for detail in [Detail::Recipient, Detail::Installer] {
                (Field::new(detail.to_string()).width(half)).text(ui, base.detail_mut(detail));
            }
            let templates = Template::ALL.map(|it| (Some(it), it.title));
            let options = [(None, "None yet")].into_iter().chain(templates);
            (Field::new("Sensors to start with").width(half)).choice(
                ui,
                &mut self.template,
                options,
            );
        });
        mistake
    }
}
