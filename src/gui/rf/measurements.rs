//! The transmissions on the tuned channel, their figures, and what those are judged by.

use eframe::egui::Ui;

use super::calibration::Calibration;
use crate::gui::kit::{self, Field, Icon};
use crate::gui::shared::Shared;
use crate::gui::technician::measure::{list, mask_plot, verdicts};
use crate::gui::theme::Status;
use crate::io::settings::VIRTUAL_DONGLE;
use crate::signals::rf::{Emission, RfOptions, Station, Timer};
use crate::signals::{Measurement, Options};

/// The oldest beyond this many are dropped.
const MOST_KEPT: usize = 500;
const PLOT_HEIGHT: f32 = 190.0;
const LIST_HEIGHT: f32 = 130.0;
/// Stands in the settings for what recorded a file, if that is none of this computer's dongles.
const OTHER_DONGLE: &str = "Another SDR";
const POWERS_W: [f64; 8] = [1.0, 6.0, 25.0, 50.0, 100.0, 150.0, 400.0, 1000.0];

#[derive(Default)]
pub struct RfPanel {
    choices: RfOptions,
    /// Which SDR recorded the file. A live one names itself.
    recorded_with: Option<String>,
    found: Vec<Measurement>,
    /// What they were judged by.
    judged_by: Option<Options>,
    /// `None` follows the latest transmission.
    selected: Option<usize>,
    calibration: Option<Calibration>,
}

impl RfPanel {
    pub fn options(&self, shared: &Shared, dongle: Option<&str>) -> Options {
        let dongle = dongle.or(self.recorded_with.as_deref());
        let rf = RfOptions {
            calibration: dongle.and_then(|it| shared.settings.rf_calibration(it)),
            reports_progress: true,
            ..self.choices
        };
        Options {
            rf,
            ..Options::default()
        }
    }

    pub fn add(&mut self, found: Vec<Measurement>) {
        for measurement in found {
            let is_ongoing = |old: &Measurement| old.rf.as_ref().is_some_and(|rf| rf.is_ongoing);
            let earlier = self.found.iter().rposition(is_ongoing);
            match earlier.filter(|_| measurement.rf.is_some()) {
                Some(index) => self.found[index] = measurement,
                None => self.found.push(measurement),
            }
        }
        let excess = self.found.len().saturating_sub(MOST_KEPT);
        self.found.drain(..excess);
        self.selected = self.selected.and_then(|index| index.checked_sub(excess));
    }

    pub fn clear(&mut self) {
        (self.found, self.selected) = (Vec::new(), None);
    }

    pub fn ui(&mut self, ui: &mut Ui, shared: &mut Shared, dongle: Option<&str>) {
        kit::card(ui, "", |ui| {
            self.choices_ui(ui, shared, dongle);
            self.crystal_ui(ui, shared, dongle);
            // Verdicts by other limits must not stand under these.
            let options = self.options(shared, dongle);
            if self
                .judged_by
                .replace(options)
                .is_some_and(|it| it != options)
            {
                self.clear();
            }
            ui.separator();
            self.found_ui(ui);
        });
        let carrier = self
            .shown()
            .and_then(|index| self.found[index].rf.as_deref());
        (self.calibration).take_if(|dialog| !dialog.ui(ui.ctx(), shared, carrier));
    }

    fn shown(&self) -> Option<usize> {
        let latest = self.found.iter().rposition(|it| it.rf.is_some());
        self.selected.or(latest).or(self.found.len().checked_sub(1))
    }

    fn choices_ui(&mut self, ui: &mut Ui, shared: &Shared, dongle: Option<&str>) {
        let (choices, field) = (&mut self.choices, |label| Field::new(label).width(175.0));
        kit::row(ui, |ui| {
            let stations = Station::ALL.map(|it| (it, it.title()));
            field("Station").choice(ui, &mut choices.station, stations);
            let emissions = Emission::all().map(|it| (Some(it), it.to_string()));
            let usual = [(None, "As usual".to_owned())].into_iter();
            field("Emission").choice(ui, &mut choices.emission, usual.chain(emissions));
            let powers = POWERS_W.map(|watts| (Some(watts), format!("{watts} W")));
            let usual = [(None, "As usual".to_owned())].into_iter();
            field("Rated power").choice(ui, &mut choices.power_w, usual.chain(powers));
            let timers = [
                (None, "None"),
                (Some(Timer::TimeOut), "5 min time-out"),
                (Some(Timer::RecordedMessage), "Recorded message"),
            ];
            field("Timer under test").choice(ui, &mut choices.timer, timers);
            if dongle.is_none() {
                let kept = shared.settings.dongles.keys().map(String::as_str);
                let names = kept.filter(|&it| it != OTHER_DONGLE).chain([OTHER_DONGLE]);
                let known = names.map(|name| (Some(name.to_owned()), name));
                let all = [(None, "An unknown SDR")].into_iter().chain(known);
                field("Recorded with").choice(ui, &mut self.recorded_with, all);
            }
        });
        if let Some(timer) = choices.timer {
            kit::note(ui, timer.instruction());
        }
    }

    fn crystal_ui(&mut self, ui: &mut Ui, shared: &Shared, dongle: Option<&str>) {
        if dongle == Some(VIRTUAL_DONGLE) {
            kit::note(ui, "The virtual SDR's crystal is exact.");
            return;
        }
        let name = dongle.or(self.recorded_with.as_deref());
        let kept = name.and_then(|name| {
            let settings = &shared.settings;
            settings
                .rf_calibration(name)
                .zip(settings.dongles.get(name))
        });
        let (status, text) = match kept {
            Some((it, kept)) => (
                Status::Good,
                format!("Crystal {it}, calibrated on {}", kept.date),
            ),
            None => (
                Status::Warning,
                "Not calibrated, so no frequency is judged".into(),
            ),
        };
        let name = name.unwrap_or(OTHER_DONGLE).to_owned();
        ui.horizontal_wrapped(|ui| {
            if kit::button(Icon::Crosshair, "Calibrate the SDR").clicked(ui) {
                self.calibration = Some(Calibration::new(name.clone(), shared));
                if dongle.is_none() {
                    self.recorded_with = Some(name);
                }
            }
            kit::badge(ui, status, text);
        });
    }

    fn found_ui(&mut self, ui: &mut Ui) {
        let Some(index) = self.shown() else {
            let what_next = "Each one on the tuned channel is measured here when it ends.";
            return kit::empty_state(ui, Icon::Gauge, "No transmission yet", what_next);
        };
        let measurement = &self.found[index];
        kit::columns(ui, &[2.0, 1.0], |ui, column| {
            if column == 0 {
                return figures(ui, measurement);
            }
            if let Some(rf) = &measurement.rf {
                mask_plot::ui(ui, rf, PLOT_HEIGHT);
            }
            let clicked = ui.scope(|ui| list::ui(ui, &self.found, index, LIST_HEIGHT));
            self.selected = clicked.inner.or(self.selected);
            if self.selected.is_some()
                && kit::button(Icon::ArrowDown, "Follow the latest").clicked(ui)
            {
                self.selected = None;
            }
        });
    }
}

fn figures(ui: &mut Ui, measurement: &Measurement) {
    ui.horizontal_wrapped(|ui| {
        kit::subheading(ui, list::title(measurement));
        if let Some(rf) = &measurement.rf {
            ui.weak(rf.heading());
            if rf.is_ongoing {
                kit::badge(ui, Status::Info, "So far: its end has not been heard");
            }
        }
    });
    verdicts::headline(ui, measurement.verdict(), &measurement.summary());
    verdicts::table(ui, &measurement.checks, &measurement.readings);
    for &note in &measurement.notes {
        kit::note(ui, note);
    }
}
