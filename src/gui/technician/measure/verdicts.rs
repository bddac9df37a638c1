//! Checks as a table: value, uncertainty, limit, verdict and clause.

use eframe::egui::{Grid, RichText, ScrollArea, Ui};

use crate::gui::kit::{self, Status};
use crate::gui::theme;
use crate::measure::{Check, Reading, Verdict};

const TITLES: [&str; 6] = [
    "Figure",
    "Value",
    "Uncertainty",
    "Limit",
    "Verdict",
    "Clause",
];

pub fn status(verdict: Verdict) -> Status {
    match verdict {
        Verdict::Pass => Status::Good,
        Verdict::Inconclusive => Status::Warning,
        Verdict::Fail => Status::Bad,
    }
}

/// The verdict of the whole, and its reason.
pub fn headline(ui: &mut Ui, verdict: Verdict, summary: &str) {
    let text = match verdict {
        Verdict::Fail => format!("{}.", kit::sentence(summary)),
        _ => format!("{}: {summary}.", kit::sentence(verdict.name())),
    };
    kit::notice(ui, status(verdict), text);
}

/// `readings` are figures that no rule limits.
pub fn table(ui: &mut Ui, checks: &[Check], readings: &[Reading]) {
    ScrollArea::horizontal().show(ui, |ui| {
        Grid::new("checks")
            .striped(true)
            .spacing([18.0, 4.0])
            .min_row_height(22.0)
            .show(ui, |ui| {
                TITLES.iter().for_each(|&title| drop(ui.weak(title)));
                ui.end_row();
                for check in checks {
                    figure(ui, &check.reading);
                    ui.label(check.limit_text());
                    let name = format!(
                        "{}: {}",
                        kit::sentence(check.reading.figure.title),
                        check.verdict.name()
                    );
                    kit::badge(
                        ui,
                        status(check.verdict),
                        kit::sentence(check.verdict.name()),
                    )
                    .accessible_name(name);
                    ui.weak(check.clause);
                    ui.end_row();
                }
                for reading in readings {
                    figure(ui, reading);
                    ui.weak("none");
                    ui.end_row();
                }
            });
    });
}

fn figure(ui: &mut Ui, reading: &Reading) {
    ui.label(kit::sentence(reading.figure.title));
    ui.label(RichText::new(reading.value_text()).font(theme::strong(theme::BODY)));
    ui.weak(reading.uncertainty_text());
}
