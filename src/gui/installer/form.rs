//! The job's fields, each with what is wrong with it. The quick start and the steps share them.

use std::fmt::Display;

use eframe::egui::{Id, Ui};

use crate::gui::kit::{self, Field};
use crate::gui::theme::Status;
use crate::install::{Job, JobField, JobProblem, JobSensor};
use crate::unit::logic::{Condition, Input, Keyword};

pub struct Problems(Vec<JobProblem>);

impl Problems {
    pub fn of(job: &Job) -> Self {
        Self(job.problems())
    }

    pub fn at(&self, field: JobField) -> Option<&str> {
        Some(&self.0.iter().find(|problem| problem.field == field)?.cause)
    }

    pub fn of_input(&self, input: Input) -> impl Iterator<Item = &str> {
        self.0
            .iter()
            .filter(move |problem| problem.field.input() == Some(input))
            .map(|problem| &*problem.cause)
    }
}

pub fn mmsis(ui: &mut Ui, job: &mut Job, problems: &Problems) {
    let width = ((ui.available_width() - ui.spacing().item_spacing.x) / 2.0).floor();
    kit::row(ui, |ui| {
        for (label, text, field) in [
            ("Boat's MMSI", &mut job.mmsi, JobField::Mmsi),
            ("Recipient's MMSI", &mut job.call_to, JobField::CallTo),
        ] {
            // A blank field is not yet a mistake.
            let error = problems.at(field).filter(|_| !text.trim().is_empty());
            Field::new(label).width(width).error(error).mmsi(ui, text);
        }
    });
}

pub fn condition(ui: &mut Ui, field: Field, sensor: &mut JobSensor) {
    let mut condition = sensor.condition;
    if field.choice(ui, &mut condition, options()) {
        sensor.set_condition(condition);
    }
}

/// Every value of an enum, with its words.
pub fn options<K: Keyword + Display>() -> impl Iterator<Item = (K, String)> {
    K::ALL.iter().map(|&value| (value, kit::sentence(value)))
}

/// A new sensor has passed no test, whatever was on its input before.
pub fn add_sensor(job: &mut Job, input: Input) {
    job.sensors[input.index()] = Some(JobSensor::new("", Condition::Flooding));
    job.results.walk[input.index()] = None;
}

/// What came of a field for a number with its unit.
pub struct Typed<T> {
    /// If it has just been changed.
    pub value: Option<T>,
    pub mistake: Option<String>,
}

#[derive(Clone, Default)]
struct Typing {
    text: String,
    /// What the field showed before the typing began.
    before: String,
    /// The value that was last shown, unless the text has just changed it.
    shown: Option<String>,
}

/// `parse` gives the value, or what was expected. Text that is no value stays, and is pointed at.
pub fn quantity<T, E: Display>(
    ui: &mut Ui,
    field: Field,
    key: &str,
    shown: String,
    parse: impl Fn(&str) -> Result<T, E>,
) -> Typed<T> {
    let id = Id::unique(("quantity", key));
    let kept: Option<Typing> = ui.data_mut(|data| data.remove_temp(id));
    let kept = kept.filter(|it| it.shown.as_ref().is_none_or(|then| *then == shown));
    let (mut text, before) = kept.map_or((shown.clone(), shown.clone()), |it| (it.text, it.before));
    let response = field.text(ui, &mut text);
    let parsed = parse(&text);
    let mistake = (parsed.as_ref().err()).map(|what| format!("“{text}” is not used; type {what}"));
    // The `2` on the way to `2 mn` must not stay behind as 2 s.
    let value = (parsed.or_else(|_| parse(&before)).ok()).filter(|_| response.changed());
    if response.has_focus() || mistake.is_some() {
        let shown = (!response.changed()).then_some(shown);
        let typing = Typing {
            text,
            before,
            shown,
        };
        ui.data_mut(|data| data.insert_temp(id, typing));
    }
    if response.changed() {
        ui.ctx().request_repaint();
    }
    Typed { value, mistake }
}

pub fn complain(ui: &mut Ui, subject: &str, cause: Option<&str>) {
    if let Some(cause) = cause {
        kit::status_line(ui, Status::Bad, format!("{subject}: {cause}"));
    }
}
