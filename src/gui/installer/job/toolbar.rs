//! New, open, save and undo, above each of the installer's steps.

use eframe::egui::{Label, Popup, RichText, Ui};

use super::{Document, JobAction, Replacement, as_typed};
use crate::gui::kit::{self, Icon};
use crate::gui::shared::Shared;
use crate::gui::theme::Status;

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
        let typed = as_typed(&shared.job);
        let (can_undo, can_redo) = (self.history.has_undo(&typed), self.history.has_redo(&typed));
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
}
