//! What a step asks of the technician.

use std::collections::BTreeMap;

use eframe::egui::{PointerButton, RichText, Ui};

use super::open::OpenTest;
use crate::dsp::Estimate;
use crate::gui::kit::{self, Field, Icon};
use crate::gui::theme::{self, Status};
use crate::survey::guided::{Answer, Entry, Form, Quantity, Question, Rehearsed, Source, Test};

const ENTRY_WIDTH: f32 = 280.0;

type Typed = BTreeMap<&'static str, String>;

/// The rest of a double click would answer the next question, which stands in the same place.
pub fn is_repeated_click(ui: &Ui) -> bool {
    ui.input(|input| {
        let (pointer, button) = (&input.pointer, PointerButton::Primary);
        pointer.button_double_clicked(button) || pointer.button_triple_clicked(button)
    })
}

/// Stands above everything until the technician says that a danger is over.
pub fn confirmation(ui: &mut Ui, open: &mut OpenTest) {
    let Some(unconfirmed) = open.test.unconfirmed.as_ref() else {
        return;
    };
    if open.running.is_some() {
        return;
    }
    let text = format!("Make sure that {}.", unconfirmed.statement);
    kit::card(ui, "Before anything else", |ui| {
        kit::notice(ui, Status::Bad, text);
        if kit::button(Icon::Check, "I have made sure")
            .primary()
            .clicked(ui)
            && !is_repeated_click(ui)
        {
            open.confirm();
        }
    });
}

pub fn ui(
    ui: &mut Ui,
    question: &Question,
    rehearsed: Option<&Rehearsed>,
    test: &Test,
    typed: &mut Typed,
) -> Option<Answer> {
    let [yes, no] = match &question.form {
        Form::Ready | Form::Setting(_) => ["That is done", "Skip the step"],
        _ => ["Yes", "No"],
    };
    if question.form == Form::Ready {
        kit::notice(ui, Status::Warning, &question.text);
    } else {
        ui.label(RichText::new(&question.text).font(theme::strong(16.0)));
    }
    if let Some(rehearsed) = rehearsed.filter(|it| !it.panel.is_empty()) {
        kit::status_line(ui, Status::Info, &rehearsed.panel);
    }
    if let Form::Readings(quantities) = &question.form {
        for quantity in quantities {
            let first = || first_text(quantity, rehearsed, test);
            typed.entry(quantity.name).or_insert_with(first);
        }
        return readings_ui(ui, quantities, test, typed);
    }
    if let Form::Entry(entry) = question.form {
        let first = || match (
            test.details.entry(entry.name),
            rehearsed.map(|it| &it.answer),
        ) {
            ("", Some(Answer::Text(text))) => text.clone(),
            (text, _) => text.into(),
        };
        return entry_ui(ui, entry, typed.entry(entry.name).or_insert_with(first));
    }
    let shown = ui.horizontal_wrapped(|ui| {
        // An answer about what was seen has no default.
        let yes = kit::button(Icon::Check, yes).primary_if(question.form != Form::YesOrNo);
        let (is_yes, is_no) = (yes.clicked(ui), kit::button(Icon::X, no).clicked(ui));
        is_yes
            .then_some(Answer::Yes)
            .or(is_no.then_some(Answer::No))
    });
    shown.inner
}

/// Shows how the text is understood, or why it isn't.
pub fn entry_field(ui: &mut Ui, entry: &Entry, text: &mut String, width: f32) {
    let mut field = Field::new(entry.title).width(width).hint(entry.example);
    if let Some(understood) = (entry.check)(text).ok().filter(|it| it != text.trim()) {
        field = field.note(format!("Read as {understood}"));
    }
    field.error(entry.problem(text)).checked_text(ui, text);
}

fn entry_ui(ui: &mut Ui, entry: &Entry, text: &mut String) -> Option<Answer> {
    entry_field(ui, entry, text, ENTRY_WIDTH);
    let blank = text.trim().is_empty().then(|| "Type it first.".into());
    let done = kit::button(Icon::Check, "Judge it").primary();
    let done = done.blocked(blank.or(entry.problem(text).map(kit::sentence)));
    done.clicked(ui).then(|| Answer::Text(text.clone()))
}

/// What was typed last in this test, or else what the virtual instrument shows.
fn first_text(quantity: &Quantity, rehearsed: Option<&Rehearsed>, test: &Test) -> String {
    let mut figures = test.attempts.iter().flat_map(|it| &it.figures);
    let last = figures.rfind(|it| it.name == quantity.name && it.source == Source::Typed);
    let value = last.and_then(|it| it.estimate).map(|it| it.value);
    let value = value.or(match rehearsed.map(|it| &it.answer) {
        Some(Answer::Readings(readings)) => readings.get(quantity.name).copied(),
        _ => None,
    });
    value.map(|it| it.to_string()).unwrap_or_default()
}

fn readings_ui(
    ui: &mut Ui,
    quantities: &[&'static Quantity],
    test: &Test,
    typed: &mut Typed,
) -> Option<Answer> {
    let (mut readings, mut problem) = (BTreeMap::new(), None);
    kit::row(ui, |ui| {
        for quantity in quantities {
            let text = typed.entry(quantity.name).or_default();
            let value = (!text.trim().is_empty()).then(|| quantity.parse(text));
            let error = value.clone().and_then(Result::err);
            let limit = test.judge(&quantity.measured(Estimate::exact(0.0), Source::Typed));
            Field::new(quantity.label())
                .hint(if quantity.is_required {
                    ""
                } else {
                    "If you have it"
                })
                .note(format!("Limit: {}", limit.limit_text))
                .error(error.as_ref())
                .checked_text(ui, text);
            readings.extend(
                value
                    .and_then(Result::ok)
                    .map(|it| (quantity.name.into(), it)),
            );
            problem = problem.take().or(error.map(kit::sentence));
        }
    });
    let done = kit::button(Icon::Check, "Judge the readings").primary();
    done.blocked(problem)
        .clicked(ui)
        .then_some(Answer::Readings(readings))
}
