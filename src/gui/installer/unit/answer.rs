//! "Will this boat call?", as every page and the status bar show it.

use eframe::egui::Ui;

use super::Link;
use crate::gui::kit::{self, Icon};
use crate::gui::theme::Status;
use crate::install::{Answer, Job, Prospect};
use crate::service::unit::{Connection, Target};
use crate::unit::logic::Kind;

const MAX_LABEL_CHARS: usize = 22;

pub fn status(answer: &Answer) -> Status {
    match answer.prospect {
        _ if answer.is_all_well() => Status::Good,
        Prospect::MayNotCall if answer.alarms.is_empty() => Status::Warning,
        _ => Status::Bad,
    }
}

/// `subject` is the boat, and perhaps when this was so.
pub fn notice(ui: &mut Ui, subject: &str, answer: &Answer) {
    let mut text = format!("{subject}: {}.", answer.headline());
    for detail in answer.details() {
        text += &format!("\n{}.", kit::sentence(detail));
    }
    kit::notice(ui, status(answer), text);
}

impl Link {
    /// The connected unit's answer. It is never left to pass for that of another job.
    pub fn answer(&self, ui: &mut Ui, job: &Job) {
        let Some(unit) = self.unit() else { return };
        if let Some(config) = self.config().filter(|it| job.mmsi.parse() != Ok(it.mmsi)) {
            let (mut held, open) = (unit.boat(), job.title());
            if held == open {
                held = format!("MMSI {}", config.mmsi);
            }
            let text = format!("This unit is programmed for {held}, not for the open job, {open}.");
            kit::notice(ui, Status::Warning, text);
        }
        let is_real_aboard = job.verified().is_some_and(|it| it.kind == Kind::Real);
        let subject = match unit.hello.kind {
            Kind::Virtual if is_real_aboard => "This virtual unit, not the one aboard".to_owned(),
            _ => unit.boat(),
        };
        notice(ui, &subject, &unit.answer());
    }

    /// For the status bar. Returns whether it was clicked.
    pub fn summary(&self, ui: &mut Ui) -> bool {
        let (icon, text) = match (&self.state.connection, self.unit()) {
            (Connection::Connected(target), Some(unit)) => {
                let mut boat = unit.boat();
                if let Some((cut, _)) = boat.char_indices().nth(MAX_LABEL_CHARS) {
                    boat = format!("{}…", boat[..cut].trim_end());
                }
                (Icon::Cpu, format!("{boat}, on {}", place(target)))
            }
            (Connection::Disconnected, _) => (Icon::Unplug, "No unit".into()),
            _ => (Icon::TriangleAlert, "Unit lost: reconnecting".into()),
        };
        let button = kit::button(icon, text).quiet();
        let Some(unit) = self.unit() else {
            return button.clicked(ui);
        };
        let is_clicked = button.icon_only_if_narrow(ui).clicked(ui);
        let answer = unit.answer();
        let badge = kit::badge(ui, status(&answer), kit::sentence(answer.headline()));
        if !answer.is_all_well() {
            badge.on_hover_text(Vec::from_iter(answer.details().map(kit::sentence)).join("\n"));
        }
        ui.add_space(8.0);
        is_clicked
    }
}

/// The end of a port's name is what tells it from another.
fn place(target: &Target) -> String {
    let Target::Port(port) = target else {
        return "the virtual unit".into();
    };
    match port.char_indices().nth_back(MAX_LABEL_CHARS) {
        Some((cut @ 1.., _)) => format!("…{}", &port[cut..]),
        _ => port.to_owned(),
    }
}
