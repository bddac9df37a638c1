//! Step 1: who calls whom, and what the installer vouches for.

use std::fmt::Display;
use std::str::FromStr;

use eframe::egui::Ui;

use crate::gui::installer::form::{self, Problems};
use crate::gui::kit::{self, Field};
use crate::gui::theme::Status;
use crate::install::{Detail, Job, JobField, parse_minutes};
use crate::unit::logic::Keyword;

pub fn ui(ui: &mut Ui, job: &mut Job) {
    let problems = Problems::of(job);

    kit::columns(ui, &[1.0, 1.0], |ui, column| {
        if column == 0 {
            kit::card(ui, "Identity", |ui| identity(ui, job, &problems));
            kit::card(ui, "I confirm", |ui| attestations(ui, job));
            kit::card(ui, "The unit's radio and crystal", |ui| {
                tuning(ui, job, &problems)
            });
        } else {
            kit::card(ui, "For the record and the cards", |ui| {
                details(ui, job, &problems)
            });
            if job.has_demo_identity() {
                let advice = "This job has a demo MMSI, which only the virtual unit sends. For a real boat, press New and pick a template.";
                kit::notice(ui, Status::Info, advice);
            }
        }
    });
}

fn identity(ui: &mut Ui, job: &mut Job, problems: &Problems) {
    let name = Field::new("Vessel's name")
        .width(f32::INFINITY)
        .error(problems.at(JobField::Vessel));
    name.text(ui, &mut job.vessel);
    form::mmsis(ui, job, problems);
    kit::note(
        ui,
        "Paste the boat's MMSI from its license. The recipient is the one radio that should ring.",
    );
    ui.separator();
    let rearm = Field::new("Re-arm time").width(120.0);
    let shown = format!("{} min", f64::from(job.rearm_s) / 60.0);
    let typed = form::quantity(ui, rearm, "rearm", shown, parse_minutes);
    if let Some(seconds) = typed.value {
        job.rearm_s = seconds.round() as u32;
    }
    form::complain(
        ui,
        "Re-arm time",
        typed.mistake.as_deref().or(problems.at(JobField::Rearm)),
    );
    kit::note(
        ui,
        "An alarm gets five calls. Its input must be out of alarm this long before a trip is a new alarm.",
    );
}

fn tuning(ui: &mut Ui, job: &mut Job, problems: &Problems) {
    let tuning = &mut job.tuning;
    let mistakes = kit::row(ui, |ui| {
        [
            optional(ui, "PTT lead", "ms", &mut tuning.ptt_lead_ms),
            optional(ui, "Crystal trim", "ppm", &mut tuning.trim_ppm),
        ]
    });
    let fields = [
        ("PTT lead", JobField::PttLead),
        ("Crystal trim", JobField::Trim),
    ];
    for ((label, field), mistake) in fields.into_iter().zip(mistakes) {
        form::complain(ui, label, mistake.as_deref().or(problems.at(field)));
    }
}

/// A whole number that may be left blank. Returns what is wrong with what was typed.
fn optional<T: FromStr + Display>(
    ui: &mut Ui,
    label: &str,
    unit: &str,
    value: &mut Option<T>,
) -> Option<String> {
    let shown = value.as_ref().map(|value| format!("{value} {unit}"));
    let parse = |text: &str| match text.trim().trim_end_matches(unit).trim() {
        "" => Ok(None),
        number => (number.parse().map(Some)).map_err(|_| format!("a whole number of {unit}")),
    };
    let field = Field::new(label).width(160.0).hint("As the unit has it");
    let typed = form::quantity(ui, field, label, shown.unwrap_or_default(), parse);
    if let Some(new) = typed.value {
        *value = new;
    }
    typed.mistake
}

pub fn attestations(ui: &mut Ui, job: &mut Job) {
    kit::note(
        ui,
        "This is the unit's own radio, not the boat's marine set. ch70 can't measure power or channel. A real unit won't arm without both, and the record marks them as your word.",
    );
    ui.checkbox(
        &mut job.attested.one_watt,
        "The radio is set to 1 W at most",
    );
    ui.checkbox(
        &mut job.attested.channel_70,
        "The radio sends on channel 70 only",
    );
}

fn details(ui: &mut Ui, job: &mut Job, problems: &Problems) {
    kit::note(
        ui,
        "All optional. They stay in the job file; the unit doesn't store them.",
    );
    let half = ((ui.available_width() - ui.spacing().item_spacing.x) / 2.0).floor();
    kit::row(ui, |ui| {
        for &detail in Detail::ALL {
            let width = if matches!(
                detail,
                Detail::Description | Detail::Installer | Detail::Notes
            ) {
                f32::INFINITY
            } else {
                half
            };
            let error = problems.at(JobField::Detail(detail));
            Field::new(detail.to_string())
                .width(width)
                .error(error)
                .text(ui, job.detail_mut(detail));
        }
    });
}
