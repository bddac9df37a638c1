//! Checks as a table: value, uncertainty, limit, verdict and clause.

use eframe::egui::{Grid, Response, RichText, TextWrapMode, Ui};

use crate::check::{self, Check, Reading, Row, Verdict};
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
        Verdict::Attested => Status::Info,
        Verdict::Skipped => Status::Idle,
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
            pair(ui, is_folded, RichText::new(first).weak(), |ui| {
                ui.weak(second)
            });
        }
        ui.end_row();
        for row in check::rows(checks, readings) {
            cells(ui, is_folded, row);
        }
    });
}

fn cells(ui: &mut Ui, is_folded: bool, row: Row) {
    let title = kit::sentence(row.title);
    let value = RichText::new(row.value).font(theme::strong(theme::BODY));
    let verdict = |ui: &mut Ui| match row.verdict {
        Some(verdict) => kit::badge(ui, status(verdict), kit::sentence(verdict.name()))
            .accessible_name(format!("{title}: {}", verdict.name())),
        None => ui.label(""),
    };
    pair(ui, is_folded, &title, |ui| ui.weak(row.clause));
    pair(ui, is_folded, value, |ui| ui.weak(row.uncertainty));
    pair(ui, is_folded, row.limit, verdict);
    ui.end_row();
}

/// Two cells side by side, or in a narrow window one over the other.
fn pair(
    ui: &mut Ui,
    is_folded: bool,
    first: impl Into<RichText>,
    second: impl FnOnce(&mut Ui) -> Response,
) {
    let both = |ui: &mut Ui| {
        ui.label(first.into());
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
