//! The form of the printable test report.

use eframe::egui::{TextEdit, Ui};

use super::file_dialogs::FileDialogs;
use super::job::JobFollower;
use super::measure::{self, Measure};
use crate::check::{Verdict, summary};
use crate::gui::kit::{self, Field, Icon};
use crate::gui::page::Page;
use crate::gui::shared::Shared;
use crate::gui::theme::Status;
use crate::io::files;
use crate::report::{RF_READINGS, SweepCurve, TestReport, TypedReading};
use crate::survey;

const FIELD_WIDTH: f32 = 190.0;
const MAX_REMARK_CHARS: usize = 4000;

pub struct Report {
    /// What is typed, and the measurements as they were last copied.
    form: TestReport,
    job: JobFollower,
    has_audit: bool,
    has_sweep: bool,
}

impl Default for Report {
    fn default() -> Self {
        let rf_readings = RF_READINGS.map(|name| TypedReading {
            name: name.into(),
            value: String::new(),
        });
        Self {
            form: TestReport {
                date: jiff::ZonedDateTime::now().date().to_string(),
                rf_readings: rf_readings.into(),
                ..TestReport::default()
            },
            job: JobFollower::default(),
            has_audit: false,
            has_sweep: false,
        }
    }
}

impl Report {
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        shared: &mut Shared,
        dialogs: &mut FileDialogs,
        measure: &Measure,
        sweep: Option<SweepCurve>,
    ) {
        let form = &mut self.form;
        let fields = [&mut form.ship, &mut form.call_sign, &mut form.expected_mmsi];
        self.job.fill(shared, fields);
        if self.form.measurements != measure.measurements() {
            self.form.measurements = measure.measurements().to_vec();
        }
        kit::columns(ui, &[1.35, 1.0], |ui, column| {
            if column == 0 {
                kit::card(ui, "Ship and radio", |ui| self.identity_ui(ui));
                kit::card(ui, "RF readings", |ui| self.readings_ui(ui));
            } else {
                kit::card(ui, "What the radio should send", |ui| self.expected_ui(ui));
                kit::card(ui, "Results to print", |ui| {
                    contents_ui(ui, shared, measure);
                    self.save_ui(ui, dialogs, measure, sweep.clone());
                });
            }
        });
    }

    fn identity_ui(&mut self, ui: &mut Ui) {
        let form = &mut self.form;
        let fields = [
            ("Ship", &mut form.ship),
            ("Call sign", &mut form.call_sign),
            ("Radio", &mut form.radio),
            ("Serial number", &mut form.serial_number),
            ("Inspector", &mut form.inspector),
            ("Date", &mut form.date),
        ];
        kit::row(ui, |ui| {
            for (label, text) in fields {
                Field::new(label).width(FIELD_WIDTH).text(ui, text);
            }
        });
        Field::new("Remarks")
            .width(ui.available_width())
            .show(ui, |ui| {
                ui.add(
                    TextEdit::multiline(&mut form.remarks)
                        .desired_rows(3)
                        .desired_width(f32::INFINITY)
                        .char_limit(MAX_REMARK_CHARS),
                )
            });
    }

    fn readings_ui(&mut self, ui: &mut Ui) {
        kit::note(
            ui,
            "Audio can't show these. Read them off your instruments: the report marks them as typed, and leaves out the empty ones.",
        );
        kit::row(ui, |ui| {
            for TypedReading { name, value } in &mut self.form.rf_readings {
                Field::new(name.as_str()).width(FIELD_WIDTH).text(ui, value);
            }
        });
    }

    fn position_problem(&self) -> Option<String> {
        let text = &self.form.expected_position;
        survey::parse_position(text)
            .err()
            .filter(|_| !text.trim().is_empty())
            .map(kit::sentence)
    }

    fn expected_ui(&mut self, ui: &mut Ui) {
        kit::row(ui, |ui| {
            Field::new("Expected MMSI")
                .width(FIELD_WIDTH)
                .mmsi(ui, &mut self.form.expected_mmsi);
            let position = Field::new("Expected position")
                .width(FIELD_WIDTH)
                .hint("47 36 N 122 20 W");
            position
                .error(self.position_problem())
                .checked_text(ui, &mut self.form.expected_position);
        });
        for comparison in self.form.comparisons() {
            let verdict = match comparison.verdict {
                Verdict::Skipped => "nothing expected",
                verdict => verdict.name(),
            };
            let text = format!(
                "Decoded {}: {} ({verdict})",
                comparison.figure.title, comparison.detail
            );
            kit::status_line(ui, measure::status(comparison.verdict), text);
        }
    }

    fn save_ui(
        &mut self,
        ui: &mut Ui,
        dialogs: &mut FileDialogs,
        measure: &Measure,
        sweep: Option<SweepCurve>,
    ) {
        let mut include = |is_there, is_wanted: &mut bool, text: &str, why_not: &str| {
            ui.add_enabled_ui(is_there, |ui| {
                ui.checkbox(is_wanted, text).on_disabled_hover_text(why_not)
            });
        };
        include(
            measure.audit().is_some(),
            &mut self.has_audit,
            "With the audit against 80.179(e)",
            "No calls have been measured.",
        );
        include(
            sweep.is_some(),
            &mut self.has_sweep,
            "With the decoder sweep",
            "No sweep has been run.",
        );
        let mmsi = Some(self.form.expected_mmsi.trim()).filter(|text| !text.is_empty());
        let blocked = mmsi
            .and_then(|text| text.parse::<crate::signals::dsc::Mmsi>().err())
            .map(kit::sentence)
            .or_else(|| self.position_problem())
            .or_else(|| {
                measure
                    .is_busy()
                    .then(|| "The measuring has not ended yet.".into())
            });
        if !kit::button(Icon::Save, "Save the report")
            .primary()
            .blocked(blocked)
            .clicked(ui)
        {
            return;
        }
        let report = TestReport {
            clock: measure.clock(),
            audit: measure.audit().filter(|_| self.has_audit).cloned(),
            sweep: sweep.filter(|_| self.has_sweep),
            ..self.form.clone()
        };
        dialogs.save(
            ui.ctx(),
            "Save the test report",
            "test-report.html",
            move |path| {
                let html = report.html().map_err(|error| error.to_string())?;
                files::write_atomically(path, html.as_bytes()).map_err(|error| error.to_string())
            },
        );
    }
}

fn contents_ui(ui: &mut Ui, shared: &mut Shared, measure: &Measure) {
    let checks = measure
        .measurements()
        .iter()
        .flat_map(|measurement| &measurement.checks);
    match (measure.measurements().len(), measure.subject_name()) {
        (count @ 1.., Some(name)) => {
            let text = format!(
                "Signals measured in {name}: {count}; {}.",
                summary(checks.clone())
            );
            kit::status_line(ui, measure::status(Verdict::of(checks)), text);
        }
        _ => {
            kit::status_line(
                ui,
                Status::Idle,
                "No signal is measured yet. The report holds those that Measure lists.",
            );
            if kit::button(Page::Measure.icon(), "Go and measure").clicked(ui) {
                shared.go_to(Page::Measure);
            }
        }
    }
}
