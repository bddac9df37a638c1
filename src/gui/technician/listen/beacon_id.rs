//! The dialog that explains a beacon's 15-hex ID or hex message.

use eframe::egui::Ui;

use crate::gui::kit::{self, Field, Icon};
use crate::gui::theme::Status;
use crate::signals::beacon::{FrameSync, Pasted};

#[derive(Default)]
pub struct BeaconId {
    is_open: bool,
    text: String,
}

impl BeaconId {
    /// The button, and the dialog once that is pressed.
    pub fn ui(&mut self, ui: &mut Ui) {
        let button = kit::button(Icon::ClipboardPaste, "Beacon ID")
            .hint("Explain a 406 MHz beacon's 15-hex ID or hex message");
        self.is_open |= button.icon_only_if_narrow(ui).clicked(ui);
        if self.is_open {
            let mut is_closed = false;
            let is_dismissed = kit::dialog(ui.ctx(), "Explain a beacon's ID or message", |ui| {
                self.contents(ui);
                is_closed = kit::button(Icon::X, "Close").clicked(ui);
            });
            self.is_open = !(is_closed || is_dismissed);
        }
    }

    fn contents(&mut self, ui: &mut Ui) {
        let pasted = (!self.text.trim().is_empty()).then(|| self.text.parse::<Pasted>());
        let error = pasted.as_ref().and_then(|it| it.as_ref().err());
        let field = Field::new("15-hex ID or hex message")
            .hint("From the label, the registration or another tester")
            .width(ui.available_width())
            .error(error.map(kit::sentence));
        let response = field.text(ui, &mut self.text);
        if ui.memory(|memory| memory.focused().is_none()) && self.text.is_empty() {
            response.request_focus();
        }
        if response.changed() {
            ui.ctx().request_repaint();
        }
        let Some(Ok(pasted)) = pasted else { return };
        if pasted.sync == Some(FrameSync::Live) {
            let text = "The frame sync is live: this was not a self-test.";
            kit::notice(ui, Status::Warning, text);
        }
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 4.0;
            kit::facts(ui, pasted.facts());
        });
    }
}
