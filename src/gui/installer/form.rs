//! The job's fields, each with what is wrong with it. The quick start and the steps share them.

use std::fmt::Display;

use eframe::egui::Ui;

use crate::gui::kit::{self, Field};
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

pub fn new_sensor() -> JobSensor {
    JobSensor::new("", Condition::Flooding)
}
