//! New, open, save and undo, above each of the installer's steps.

use eframe::egui::{Atom, Button, Context, Label, Popup, RichText, Ui, WidgetText, vec2};

use super::{Document, JobAction, Replacement};
use crate::gui::kit::{self, Icon};
use crate::gui::page::Page;
use crate::gui::shared::Shared;
use crate::gui::theme::{self, Status};
use crate::install::{Job, Template};

impl Document {
    pub fn toolbar(&mut self, ui: &mut Ui, shared: &mut Shared) {
        ui.spacing_mut().item_spacing.x = 2.0;
        for (icon, text, action) in [
            (Icon::FilePlus, "New", JobAction::New),
            (Icon::FolderOpen, "Open", JobAction::Open),
            (Icon::Save, "Save", JobAction::Save),
            (Icon::SaveAll, "Save as", JobAction::SaveAs),
        ] {
            let button = kit::button(icon, text).quiet().icon_only_if_narrow(ui);
            if button.clicked(ui) {
                self.act(ui.ctx(), shared, action);
            }
            if action == JobAction::Open {
                self.recent(ui, shared);
            }
        }
        let can_undo = self.history.has_undo(&shared.job);
        let can_redo = self.history.has_redo(&shared.job);
        for (icon, text, action, is_possible) in [
            (Icon::Undo2, "Undo", JobAction::Undo, can_undo),
            (Icon::Redo2, "Redo", JobAction::Redo, can_redo),
        ] {
            if kit::tool_button(icon, text)
                .enabled(is_possible)
                .clicked(ui)
            {
                self.act(ui.ctx(), shared, action);
            }
        }
        ui.spacing_mut().item_spacing.x = 8.0;
        ui.add_space(10.0);
        if self.is_changed(&shared.job) {
            kit::badge(ui, Status::Idle, "Not saved")
                .on_hover_text("A draft is kept, so a crash loses nothing.");
        }
        if let Some(path) = &self.path {
            ui.add(Label::new(RichText::new(kit::file_name(path)).weak()).truncate())
                .on_hover_text(path.display().to_string());
        }
    }

    fn recent(&mut self, ui: &mut Ui, shared: &mut Shared) {
        let paths = shared.settings.recent_jobs.clone();
        let none = paths
            .is_empty()
            .then_some("Jobs that you open or save are listed here.");
        let button = kit::button(Icon::History, "Recent")
            .quiet()
            .icon_only_if_narrow(ui)
            .blocked(none)
            .show(ui);
        Popup::menu(&button).show(|ui| {
            for path in paths {
                if ui
                    .button(kit::file_name(&path))
                    .on_hover_text(path.display().to_string())
                    .clicked()
                {
                    self.replace(ui.ctx(), shared, Replacement::File(path));
                }
            }
        });
    }

    pub(super) fn choose_template(&mut self, ctx: &Context, shared: &mut Shared) {
        let templates =
            Template::ALL.map(|template| (template.title, template.summary(), template.job()));
        let others = [
            ("Blank job", "No sensors".to_owned(), Job::default()),
            (
                "The example",
                "Demo MMSIs, for the virtual unit only".to_owned(),
                Job::demo(),
            ),
        ];
        let mut chosen = None;
        let is_dismissed = kit::dialog(ctx, "Start a job from", |ui| {
            for (title, summary, job) in templates.into_iter().chain(others) {
                let title_text =
                    RichText::new(format!("{title}\n")).font(theme::strong(theme::BODY));
                let text =
                    WidgetText::concat(ui, [title_text, RichText::new(summary).small().weak()]);
                let button = Button::new((text, Atom::grow()))
                    .wrap()
                    .min_size(vec2(ui.available_width(), 46.0));
                if ui.add(button).accessible_name(title).clicked() {
                    chosen = Some(job);
                }
            }
            if kit::button(Icon::X, "Cancel").clicked(ui) {
                ui.close();
            }
        });
        self.is_choosing_template = !is_dismissed && chosen.is_none();
        if let Some(job) = chosen {
            self.replace(ctx, shared, Replacement::Job(Box::new(job)));
            shared.go_to(Page::Vessel);
        }
    }
}
