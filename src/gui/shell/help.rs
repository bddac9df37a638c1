//! What ch70 is, and its keys.

use eframe::egui::Ui;

use super::shortcuts;
use crate::gui::kit;

pub fn ui(ui: &mut Ui) {
    kit::heading(ui, "Help", "What ch70 is, and its keys.");
    kit::card(ui, "Keys", |ui| {
        let ctx = ui.ctx().clone();
        kit::facts(
            ui,
            shortcuts::ALL
                .iter()
                .map(|(keys, _, what)| (ctx.format_shortcut(keys), *what)),
        );
    });
}
