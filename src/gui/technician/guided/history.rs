//! The saved tests: searched, compared with the one before, printed again, or opened.

use eframe::egui::{Button, Ui, vec2};

use super::results;
use super::start::new_test;
use crate::gui::kit::{self, Field, Icon};
use crate::gui::shared::Shared;
use crate::gui::technician::file_dialogs::FileDialogs;
use crate::gui::theme::Status;
use crate::survey::History;
use crate::survey::guided::{Test, TestVerdict};

const ROW_HEIGHT: f32 = 26.0;
const LIST_HEIGHT: f32 = 500.0;
const MOST_PROBLEMS_SHOWN: usize = 5;

#[derive(Default)]
pub struct HistoryView {
    query: String,
    /// The number of the test that is shown.
    selected: String,
}

impl HistoryView {
    /// Returns the test to open. `busy` says why none can be.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        history: &History,
        busy: Option<String>,
        shared: &Shared,
        dialogs: &mut FileDialogs,
    ) -> Option<Test> {
        problems_ui(ui, &history.problems);
        let all = history.tests.iter();
        let found: Vec<_> = all.filter(|(test, _)| test.matches(&self.query)).collect();
        let shown = found.iter().find(|(test, _)| test.number == self.selected);
        let shown = shown.or(found.first()).map(|(test, _)| test);
        let mut chosen = None;
        kit::columns(ui, &[1.0, 1.6], |ui, column| match (column, shown) {
            (0, _) => kit::card(ui, "", |ui| self.list_ui(ui, &found, shown)),
            (_, Some(test)) => kit::card(ui, &test.subject(), |ui| {
                chosen = test_ui(ui, test, history, busy.as_ref(), shared, dialogs);
            }),
            (_, None) => kit::card(ui, "", |ui| {
                let (title, what_next) = match history.tests.is_empty() {
                    true => ("No test is saved yet", "Each guided test is kept here."),
                    false => (
                        "No test matches",
                        "Try a part of the ship's name, or a year.",
                    ),
                };
                kit::empty_state(ui, Icon::Search, title, what_next);
            }),
        });
        chosen
    }

    fn list_ui(&mut self, ui: &mut Ui, found: &[&(Test, TestVerdict)], shown: Option<&Test>) {
        let search = Field::new("Search").hint("Ship, MMSI or date");
        search
            .width(f32::INFINITY)
            .checked_text(ui, &mut self.query);
        kit::note(ui, format!("Tests: {}", found.len()));
        kit::scroll_area(LIST_HEIGHT).show_rows(ui, ROW_HEIGHT, found.len(), |ui, rows| {
            for (test, verdict) in &found[rows] {
                ui.horizontal(|ui| {
                    let is_shown = shown.is_some_and(|it| it.number == test.number);
                    let text = format!("{}  {}", test.date, test.subject());
                    let row = Button::selectable(is_shown, (text, eframe::egui::Atom::grow()));
                    let size = vec2(ui.available_width() - 115.0, ROW_HEIGHT);
                    if ui.add_sized(size, row.truncate()).clicked() {
                        self.selected.clone_from(&test.number);
                    }
                    // The row may have no room to say so, and the night theme has no blue.
                    let word = match verdict {
                        TestVerdict::Pass if test.is_virtual() => "Rehearsal".into(),
                        _ => kit::sentence(test.standing(*verdict)),
                    };
                    kit::badge(ui, results::status(test, *verdict), word);
                });
            }
        });
    }
}

fn problems_ui(ui: &mut Ui, problems: &[String]) {
    for problem in problems.iter().take(MOST_PROBLEMS_SHOWN) {
        kit::notice(ui, Status::Warning, format!("{}.", kit::sentence(problem)));
    }
    if let Some(more @ 1..) = problems.len().checked_sub(MOST_PROBLEMS_SHOWN) {
        kit::note(ui, format!("And {more} more, which `ch70 tests` names."));
    }
}

fn test_ui(
    ui: &mut Ui,
    test: &Test,
    history: &History,
    busy: Option<&String>,
    shared: &Shared,
    dialogs: &mut FileDialogs,
) -> Option<Test> {
    let (details, before) = (&test.details, history.before(test));
    let (number, date) = (format!("No. {}", test.number), test.date.to_string());
    let mmsi = test.identity().unwrap_or_default();
    let facts = [
        &number,
        &date,
        &mmsi,
        &details.model,
        &details.serial_number,
        &details.technician,
    ];
    let facts: Vec<&str> = facts
        .iter()
        .map(|it| it.trim())
        .filter(|it| !it.is_empty())
        .collect();
    kit::note(ui, facts.join(" · "));
    results::ui(ui, test, before);
    let (mut is_opened, mut is_repeated) = (false, false);
    ui.horizontal_wrapped(|ui| {
        results::save_button(ui, test, before, shared, dialogs);
        is_opened = kit::button(Icon::FolderOpen, "Open this test")
            .blocked(busy)
            .clicked(ui);
        let again = kit::button(Icon::Plus, "Test it again").blocked(busy);
        is_repeated = again
            .hint("A new test, with this ship and equipment.")
            .clicked(ui);
    });
    if is_repeated {
        let mut new = new_test(
            test.equipment(),
            test.virtual_faults.clone(),
            shared,
            history,
        );
        new.take_subject(test);
        return Some(new);
    }
    is_opened.then(|| test.clone())
}
