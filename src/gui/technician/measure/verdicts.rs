//! Checks as a table: value, uncertainty, limit, verdict and clause.

use eframe::egui::{Grid, Response, RichText, TextWrapMode, Ui};

use crate::check::{Check, Reading, Verdict};
use crate::gui::kit;
use crate::gui::theme::{self, Status};

const TITLES: [[&str; 2]; 3] = [
    ["Figure", "Clause"],
    ["Value", "Uncertainty"],
    ["Limit", "Verdict"],
];
/// The width that six columns need.
const UNFOLDED_WIDTH: f32 = 730.0;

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
    let is_folded = ui.available_width() < UNFOLDED_WIDTH;
    let grid = Grid::new("checks")
        .striped(true)
        .spacing([14.0, 4.0])
        .min_row_height(22.0);
    grid.show(ui, |ui| {
        for [first, second] in TITLES {
            pair(ui, is_folded, |ui| ui.weak(first), |ui| ui.weak(second));
        }
        ui.end_row();
        for check in checks {
            row(ui, is_folded, &check.reading, Some(check));
        }
        for reading in readings {
            row(ui, is_folded, reading, None);
        }
    });
}

fn row(ui: &mut Ui, is_folded: bool, reading: &Reading, check: Option<&Check>) {
    let title = kit::sentence(reading.figure.title);
    let value = RichText::new(reading.value_text()).font(theme::strong(theme::BODY));
    let (clause, limit) = check.map_or(("", "none".into()), |check| {
        (check.clause, check.limit_text())
    });
    let verdict = |ui: &mut Ui| match check.map(|check| check.verdict) {
        Some(verdict) => kit::badge(ui, status(verdict), kit::sentence(verdict.name()))
            .accessible_name(format!("{title}: {}", verdict.name())),
        None => ui.label(""),
    };
    pair(ui, is_folded, |ui| ui.label(&title), |ui| ui.weak(clause));
    pair(
        ui,
        is_folded,
        |ui| ui.label(value),
        |ui| ui.weak(reading.uncertainty_text()),
    );
    pair(ui, is_folded, |ui| ui.label(limit), verdict);
    ui.end_row();
}

/// Two cells side by side, or in a narrow window one over the other.
fn pair(
    ui: &mut Ui,
    is_folded: bool,
    first: impl FnOnce(&mut Ui) -> Response,
    second: impl FnOnce(&mut Ui) -> Response,
) {
    let both = |ui: &mut Ui| {
        first(ui);
        second(ui);
    };
    if is_folded {
        ui.vertical(|ui| {
            ui.style_mut().wrap_mode = Some(TextWrapMode::Extend);
            both(ui);
        });
    } else {
        both(ui);
    }
}
