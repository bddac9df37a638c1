//! Step 1: who calls whom, and what the installer vouches for.

use eframe::egui::Ui;

use crate::gui::installer::form::{self, Problems};
use crate::gui::kit::{self, Field};
use crate::gui::theme::Status;
use crate::install::{Detail, Job, JobField};
use crate::signals::dsc::Mmsi;
use crate::unit::logic::{Keyword, MAX_REARM_S, MIN_REARM_S};

pub fn ui(ui: &mut Ui, job: &mut Job) {
    let problems = Problems::of(job);

    kit::columns(ui, &[1.0, 1.0], |ui, column| {
        if column == 0 {
            kit::card(ui, "Identity", |ui| identity(ui, job, &problems));
            kit::card(ui, "Attested by you", |ui| attestations(ui, job));
        } else {
            kit::card(ui, "For the record and the cards", |ui| {
                details(ui, job, &problems)
            });
            if [&job.mmsi, &job.call_to]
                .iter()
                .any(|typed| typed.parse().is_ok_and(Mmsi::is_demo))
            {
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
        "Paste the boat's MMSI from its licence. The recipient is the one radio that should ring.",
    );
    ui.separator();
    let mut minutes = f64::from(job.rearm_s) / 60.0;
    let range = f64::from(MIN_REARM_S / 60)..=f64::from(MAX_REARM_S / 60);
    let rearm = Field::new("Re-arm time")
        .width(120.0)
        .error(problems.at(JobField::Rearm));
    if rearm.number(ui, &mut minutes, range, " min").changed() {
        job.rearm_s = (minutes * 60.0).round() as u32;
    }
    kit::note(
        ui,
        "An alarm gets five calls. Its input must be out of alarm this long before a trip is a new alarm.",
    );
}

pub fn attestations(ui: &mut Ui, job: &mut Job) {
    kit::note(
        ui,
        "Audio can't show these. A real unit won't arm without both, and the record marks them as your word.",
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
            let width = if matches!(detail, Detail::Installer | Detail::Notes) {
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
