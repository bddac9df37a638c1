//! A test's verdict and figures, and the saving of its report.

use eframe::egui::{Grid, RichText, TextEdit, Ui};

use crate::check::Verdict;
use crate::gui::kit::{self, Field, Icon};
use crate::gui::shared::Shared;
use crate::gui::technician::file_dialogs::FileDialogs;
use crate::gui::technician::measure::{self, Calibration};
use crate::gui::theme::{self, Status};
use crate::io::files;
use crate::report::test_sheet;
use crate::survey::guided::{Judged, Outcome, StepOutcome, Test, TestVerdict};

const MAX_REMARK_CHARS: usize = 4000;
/// In less room the limits are left to the report.
const FULL_TABLE_WIDTH: f32 = 560.0;
const RESULT_WIDTH: f32 = 112.0;
const COLUMN_GAP: f32 = 14.0;

/// A rehearsal or a partial test is never green.
pub fn status(test: &Test, verdict: TestVerdict) -> Status {
    match verdict {
        TestVerdict::Pass if test.is_virtual() || test.is_partial() => Status::Info,
        TestVerdict::Pass => Status::Good,
        TestVerdict::Fail => Status::Bad,
        TestVerdict::Incomplete => Status::Warning,
    }
}

pub fn headline(ui: &mut Ui, test: &Test, outcome: &Outcome) {
    let verdict = kit::sentence(outcome.verdict.name());
    let remark = if test.is_virtual() {
        ", in rehearsal"
    } else {
        ""
    };
    let text = format!("{verdict}{remark}: {}.", outcome.summary());
    kit::notice(ui, status(test, outcome.verdict), text);
}

/// `before` is an earlier test of the same equipment.
pub fn ui(ui: &mut Ui, test: &Test, before: Option<&Test>) {
    let outcome = test.outcome();
    headline(ui, test, &outcome);
    let steps = outcome.steps.iter();
    for step in steps.filter(|it| matches!(it.verdict, Verdict::Fail | Verdict::Inconclusive)) {
        let text = format!("{}: {}.", step.step.title, step.brief());
        kit::status_line(ui, measure::status(step.verdict), text);
    }
    figures(ui, &outcome.figures().collect::<Vec<_>>(), before);
    outcome.steps.iter().for_each(|step| not_checked(ui, step));
    if !outcome.left_out.is_empty() {
        kit::note(
            ui,
            format!("Not part of this test: {}.", outcome.left_out.join(", ")),
        );
    }
}

/// What a step has no figure for.
pub fn not_checked(ui: &mut Ui, step: &StepOutcome) {
    if !step.not_checked.is_empty() {
        let text = format!("Not checked: {}.", step.not_checked.join(", "));
        kit::status_line(ui, Status::Idle, text);
    }
}

pub fn figures(ui: &mut Ui, figures: &[&Judged], before: Option<&Test>) {
    if figures.is_empty() {
        return;
    }
    let earlier = before.map(|test| (format!("On {}", test.date), test.outcome()));
    let has_limits = ui.available_width() >= FULL_TABLE_WIDTH || earlier.is_none();
    // Long cells wrap, so that the results stay in sight.
    let columns = 2 + u8::from(earlier.is_some()) + u8::from(has_limits);
    let cell_width = (ui.available_width() - RESULT_WIDTH) / f32::from(columns) - COLUMN_GAP;
    let grid = Grid::new("figures")
        .striped(true)
        .spacing([COLUMN_GAP, 3.0]);
    let grid = grid.max_col_width(cell_width);
    grid.min_row_height(22.0).show(ui, |ui| {
        let then = earlier.as_ref().map(|(title, _)| &**title);
        let titles = [
            Some("Figure"),
            Some("Value"),
            then,
            has_limits.then_some("Limit"),
        ];
        for title in titles.into_iter().flatten().chain(["Result"]) {
            ui.weak(title);
        }
        ui.end_row();
        for figure in figures {
            let title = kit::sentence(&figure.title);
            ui.label(&title);
            ui.label(RichText::new(&figure.value_text).font(theme::strong(theme::BODY)));
            if let Some((_, earlier)) = &earlier {
                ui.label(earlier.figure(&figure.name).map_or("", |it| &it.value_text));
            }
            if has_limits {
                let Judged {
                    limit_text, clause, ..
                } = figure;
                ui.label(match is_unverified(figure) {
                    true => format!("{limit_text} ({clause})"),
                    false => limit_text.clone(),
                });
            }
            if let Some(verdict) = figure.verdict {
                let (status, word) = match verdict {
                    Verdict::Inconclusive => (Status::Idle, "not checked"),
                    _ => (measure::status(verdict), verdict.name()),
                };
                let name = format!("{title}: {word}");
                kit::badge(ui, status, kit::sentence(word)).accessible_name(name);
            }
            ui.end_row();
        }
    });
    let unverified = figures.iter().filter(|it| is_unverified(it));
    let titles: Vec<&str> = unverified.map(|it| &*it.title).collect();
    if !titles.is_empty() {
        let text = "These have an unverified limit, which fails nothing";
        kit::note(ui, format!("{text}: {}.", titles.join(", ")));
    }
}

fn is_unverified(figure: &Judged) -> bool {
    figure.clause.contains("unverified")
}

/// A calibration that is made now applies to the figures at once.
pub fn calibration(ui: &mut Ui, test: &Test, shared: &Shared, dialog: &mut Option<Calibration>) {
    let cards = test.cards();
    let uncalibrated = cards.iter().find(|it| !test.clocks.contains_key(**it));
    let Some(&card) = uncalibrated.or(cards.last()) else {
        if test.attempts.iter().any(|it| it.calibration.is_some()) {
            ui.label(format!("{}.", kit::sentence(test.calibration_in_words())));
        }
        return;
    };
    ui.horizontal_wrapped(|ui| {
        if kit::button(Icon::Timer, "Calibrate").clicked(ui) {
            *dialog = Some(Calibration::new(card.into(), shared));
        }
        ui.label(format!("{}.", kit::sentence(test.calibration_in_words())));
    });
}

pub fn last_words(ui: &mut Ui, test: &mut Test) {
    kit::row(ui, |ui| {
        Field::new("Next test due")
            .width(130.0)
            .text(ui, &mut test.details.next_due);
        let width = (ui.max_rect().width() - 150.0).max(200.0);
        Field::new("Remarks").width(width).show(ui, |ui| {
            let edit = TextEdit::multiline(&mut test.details.remarks).desired_rows(2);
            ui.add(
                edit.desired_width(f32::INFINITY)
                    .char_limit(MAX_REMARK_CHARS),
            )
        });
    });
}

pub fn save_button(
    ui: &mut Ui,
    test: &Test,
    before: Option<&Test>,
    shared: &Shared,
    dialogs: &mut FileDialogs,
) {
    if !kit::button(Icon::Printer, "Save the report")
        .primary()
        .clicked(ui)
    {
        return;
    }
    let (test, before, company) = (
        test.clone(),
        before.cloned(),
        shared.settings.company.clone(),
    );
    let name = format!("test-{}.html", test.number);
    dialogs.save(ui.ctx(), "Save the test report", &name, move |path| {
        let html = test_sheet(&test, before.as_ref(), &company).map_err(|it| it.to_string())?;
        files::write_atomically(path, html.as_bytes()).map_err(|error| error.to_string())
    });
}
