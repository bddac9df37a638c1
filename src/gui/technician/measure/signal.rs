//! One measured signal: its verdict, its figures and its spectrum.

use eframe::egui::Ui;

use super::{list, mask_plot, verdicts};
use crate::gui::kit;
use crate::gui::technician::spectrum;
use crate::signals::Measurement;

const SPECTRUM_HEIGHT: f32 = 190.0;

pub fn ui(ui: &mut Ui, measurement: &Measurement) {
    kit::subheading(ui, list::title(measurement));
    if let Some(message) = &measurement.message {
        ui.label(kit::sentence(message.summary()));
    }
    verdicts::headline(ui, measurement.verdict(), &measurement.summary());
    verdicts::table(ui, &measurement.checks, &measurement.readings);
    for &note in &measurement.notes {
        kit::note(ui, note);
    }
    kit::note(
        ui,
        "A verdict is inconclusive where the uncertainty reaches across the limit, or for the reason that a note gives.",
    );
    if let Some(rf) = &measurement.rf {
        mask_plot::ui(ui, rf, SPECTRUM_HEIGHT);
    }
    if !measurement.spectrum.is_empty() {
        let points = measurement
            .spectrum
            .iter()
            .map(|point| point.map(f64::from));
        spectrum::curve(
            ui,
            points.collect(),
            SPECTRUM_HEIGHT,
            measurement.signal.markers,
        );
    }
}
