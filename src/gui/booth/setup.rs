//! The page where the staff set up the booth, and learn the way out of it.

use eframe::egui::Ui;

use super::kiosk::has_speaker;
use super::stand::{logo_image, qr_code};
use crate::gui::company::CompanyCard;
use crate::gui::kit::{self, Field, Icon, button};
use crate::gui::page::Page;
use crate::gui::shared::Shared;
use crate::gui::theme::Status;
use crate::io::company::Logo;

#[derive(Default)]
pub struct SetupPage {
    company: CompanyCard,
    /// The logo that was last tried, and whether the booth can draw it.
    tried: Option<(Logo, bool)>,
}

impl SetupPage {
    pub fn ui(&mut self, ui: &mut Ui, shared: &mut Shared) {
        kit::columns(ui, &[1.0, 1.0], |ui, column| match column {
            0 => {
                self.company.ui(ui, shared);
                self.check_logo(ui, shared.settings.company.logo.as_ref());
            }
            _ => show_card(ui, shared),
        });
    }

    fn check_logo(&mut self, ui: &mut Ui, logo: Option<&Logo>) {
        if logo != self.tried.as_ref().map(|(tried, _)| tried) {
            self.tried = logo.map(|logo| (logo.clone(), logo_image(logo).is_some()));
        }
        if let Some((_, false)) = self.tried {
            let advice = "The booth can't show this logo. Save it as a PNG, and choose that.";
            kit::notice(ui, Status::Warning, advice);
        }
    }
}

fn show_card(ui: &mut Ui, shared: &mut Shared) {
    kit::card(ui, "The show", |ui| {
        let link = &mut shared.settings.booth_link;
        Field::new("Link for the QR code")
            .width(f32::INFINITY)
            .hint("https://example.com")
            .error(qr_code(link).err())
            .text(ui, link);
        let sound = match has_speaker(&shared.sound) {
            true => "The call and the ring play on your speaker.",
            false => "The booth is silent until you choose a speaker under Sound and keying.",
        };
        kit::note(ui, sound);
        ui.label("To leave the booth, hold Ctrl+Shift+L for 2 seconds. Visitors aren't told.");
        if button(Icon::Presentation, "Start the show").clicked(ui) {
            shared.go_to(Page::Booth);
        }
    });
}
