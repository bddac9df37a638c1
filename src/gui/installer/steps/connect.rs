//! Step 3: reaching the unit.

use eframe::egui::Ui;

use crate::gui::board::firmware_notice;
use crate::gui::installer::Installer;
use crate::gui::installer::job::Replacement;
use crate::gui::kit::{self, Icon};
use crate::gui::shared::Shared;
use crate::install::Job;
use crate::service::unit::Connected;

impl Installer {
    pub(in crate::gui::installer) fn connect(&mut self, ui: &mut Ui, shared: &mut Shared) {
        kit::columns(ui, &[1.0, 1.0], |ui, column| {
            if column == 0 {
                kit::card(ui, "Connection", |ui| {
                    self.link.target_fields(ui);
                    self.link.connect_button(ui);
                    self.link.connection_trouble(ui);
                });
                match self.link.unit() {
                    Some(_) => kit::card(ui, "The unit", |ui| self.unit_details(ui, shared)),
                    None => kit::card(ui, "Which port is it?", |ui| self.link.finder(ui)),
                }
            } else {
                self.link.history_card(ui);
            }
        });
    }

    fn unit_details(&mut self, ui: &mut Ui, shared: &mut Shared) {
        let Some(unit) = self.link.unit() else { return };
        self.link.answer(ui, &shared.job);
        kit::facts(ui, facts(unit));
        firmware_notice(ui, shared, &unit.hello);
        if let Some(config) = &unit.config
            && !self.link.holds(&shared.job)
            && kit::button(Icon::Download, "Open its settings as a job").clicked(ui)
        {
            self.document.replace(
                ui.ctx(),
                shared,
                Replacement::Job(Box::new(Job::from(config))),
            );
        }
    }
}

fn facts(unit: &Connected) -> [(&'static str, String); 5] {
    let (hello, status) = (&unit.hello, &unit.status);
    let holds = match &unit.config {
        Some(it) => format!("{} {}, calling {}", it.vessel, it.mmsi, it.call_to),
        None => "No boat yet".to_owned(),
    };
    [
        ("Model", hello.model.to_string()),
        ("Serial number", hello.serial.to_string()),
        (
            "Firmware",
            format!("{}, protocol {}", hello.firmware, hello.protocol),
        ),
        ("Programmed for", holds.trim().to_owned()),
        (
            "Its switch",
            if status.moored { "Moored" } else { "Under way" }.to_owned(),
        ),
    ]
}
