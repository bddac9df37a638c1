//! The card where the company's heading is typed, once for every printed page.

use eframe::egui::Ui;

use super::kit::{self, Field, FileChooser, Icon, Task, button};
use super::shared::Shared;
use crate::io::company::{Logo, LogoError};

#[derive(Default)]
pub struct CompanyCard {
    chooser: FileChooser,
    reading: Task<Result<Logo, LogoError>>,
}

impl CompanyCard {
    pub fn ui(&mut self, ui: &mut Ui, shared: &mut Shared) {
        if let Some(path) = self.chooser.ui(ui.ctx()) {
            self.reading.start(ui.ctx(), move || Logo::read(&path));
        }
        let company = &mut shared.settings.company;
        match self.reading.poll() {
            Some(Ok(logo)) => company.logo = Some(logo),
            Some(Err(error)) => shared.alerts.error(error),
            None => {}
        }
        kit::card(ui, "Your company", |ui| {
            kit::note(
                ui,
                "Typed once. It heads every page that you print, and the booth.",
            );
            for (label, text) in [
                ("Company name", &mut company.name),
                ("Company address", &mut company.address),
                ("Company phone", &mut company.phone),
            ] {
                Field::new(label).width(f32::INFINITY).text(ui, text);
            }
            kit::row(ui, |ui| self.logo_buttons(ui, &mut company.logo));
        });
    }

    fn logo_buttons(&mut self, ui: &mut Ui, logo: &mut Option<Logo>) {
        let label = match logo {
            Some(_) => "Change the logo…",
            None => "Add a logo…",
        };
        if button(Icon::Image, label).clicked(ui) {
            let title = "Choose your logo";
            self.chooser.open(ui.ctx(), title, &Logo::EXTENSIONS);
        }
        if logo.is_some() && button(Icon::X, "Remove the logo").quiet().clicked(ui) {
            *logo = None;
        }
    }
}
