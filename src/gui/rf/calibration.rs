//! Calibrating an SDR's crystal, by a typed figure or from a carrier of known frequency.

use eframe::egui::{Context, Ui};

use crate::gui::kit::{self, Field, Icon};
use crate::gui::shared::Shared;
use crate::gui::theme::Status;
use crate::signals::rf::{CalibrationError, RfCalibration, RfDetail};

const MOST_PPM: f64 = RfCalibration::MOST_PPM;

/// The dialog. It calibrates one dongle.
pub struct Calibration {
    dongle: String,
    ppm: f64,
    uncertainty_ppm: f64,
    /// Until they are typed or measured, the figures are only the form's defaults.
    is_given: bool,
    reference_ppm: f64,
    outcome: Option<Result<RfCalibration, CalibrationError>>,
}

impl Calibration {
    pub fn new(dongle: String, shared: &Shared) -> Self {
        let kept = shared.settings.rf_calibration(&dongle);
        Self {
            dongle,
            ppm: kept.map_or(0.0, RfCalibration::ppm),
            uncertainty_ppm: kept.map_or(RfCalibration::USUAL_DRIFT_PPM, |it| it.uncertainty_ppm()),
            is_given: false,
            reference_ppm: 1.0,
            outcome: None,
        }
    }

    /// `carrier` is the transmission that the page shows. Returns whether the dialog stays open.
    pub fn ui(&mut self, ctx: &Context, shared: &mut Shared, carrier: Option<&RfDetail>) -> bool {
        let mut is_open = true;
        let is_dismissed = kit::dialog(ctx, "Calibrate the SDR", |ui| {
            ui.label(format!(
                "Of: {}. A crystal that runs fast has a positive error. Let the SDR warm up for ten minutes first.",
                self.dongle
            ));
            let before = (self.ppm, self.uncertainty_ppm);
            kit::row(ui, |ui| {
                field("Crystal error").number(ui, &mut self.ppm, -MOST_PPM..=MOST_PPM, " ppm");
                let within = field("Uncertainty");
                within.number(ui, &mut self.uncertainty_ppm, 0.0..=MOST_PPM, " ppm");
            });
            self.is_given |= before != (self.ppm, self.uncertainty_ppm);
            ui.separator();
            self.reference_ui(ui, carrier);
            ui.separator();
            ui.horizontal_wrapped(|ui| is_open = !self.closing_buttons(ui, shared));
        });
        is_open && !is_dismissed
    }

    fn reference_ui(&mut self, ui: &mut Ui, carrier: Option<&RfDetail>) {
        kit::note(
            ui,
            "Type those figures, or tune to a carrier of known frequency, such as a signal generator's or a weather station's. Never use the radio under test.",
        );
        field("Carrier's accuracy").number(ui, &mut self.reference_ppm, 0.0..=MOST_PPM, " ppm");
        let blocked = carrier
            .is_none()
            .then_some("No transmission has been heard.");
        let measure = kit::button(Icon::Crosshair, "Measure from this carrier").blocked(blocked);
        if let (true, Some(carrier)) = (measure.clicked(ui), carrier) {
            let outcome = RfCalibration::from_carrier(carrier, self.reference_ppm);
            if let Ok(found) = outcome {
                (self.ppm, self.uncertainty_ppm) = (found.ppm(), found.uncertainty_ppm());
                self.is_given = true;
            }
            self.outcome = Some(outcome);
        }
        match (&self.outcome, carrier) {
            (Some(Ok(found)), _) => {
                kit::status_line(ui, Status::Good, format!("Measured: {found}."))
            }
            (Some(Err(error)), _) => kit::status_line(ui, Status::Bad, kit::sentence(error)),
            (None, Some(carrier)) => kit::note(ui, format!("Heard: {}.", carrier.heading())),
            (None, None) => return,
        };
    }

    /// Returns whether one was pressed.
    fn closing_buttons(&self, ui: &mut Ui, shared: &mut Shared) -> bool {
        let given = RfCalibration::new(self.ppm, self.uncertainty_ppm).ok();
        let given = given.filter(|_| self.is_given);
        let keep = kit::button(Icon::Check, "Keep, with today's date").primary();
        let blocked = given
            .is_none()
            .then_some("Type the figures, or measure them, first.");
        if let (true, Some(given)) = (keep.blocked(blocked).clicked(ui), given) {
            shared.settings.keep_rf_calibration(&self.dongle, given);
            (shared.alerts).good(format!("Kept as the calibration of {}.", self.dongle));
            return true;
        }
        let dongles = &mut shared.settings.dongles;
        if dongles.contains_key(&self.dongle) && kit::button(Icon::Trash2, "Forget it").clicked(ui)
        {
            dongles.remove(&self.dongle);
            return true;
        }
        kit::button(Icon::X, "Close").clicked(ui)
    }
}

fn field(label: &str) -> Field {
    Field::new(label).width(140.0)
}
