//! One measured signal: its verdict, its figures and its spectrum.

use eframe::egui::Ui;

use super::{list, mask_plot, verdicts};
use crate::dsp::Rating;
use crate::gui::kit;
use crate::gui::technician::spectrum;
use crate::gui::theme::Status;
use crate::service::measured::Measured;

const SPECTRUM_HEIGHT: f32 = 190.0;

pub fn ui(ui: &mut Ui, signal: &Measured) {
    let measurement = &signal.measurement;
    kit::subheading(ui, list::dated_title(measurement, signal.received_at));
    if let Some(message) = &measurement.message {
        ui.label(format!(
            "{}: {}",
            measurement.signal.title,
            message.summary()
        ));
    }
    if signal.is_own {
        let text = "It was heard while ch70 was playing, so it is taken for the bench's own. It counts in no report.";
        kit::notice(ui, Status::Info, text);
    } else {
        verdicts::headline(ui, measurement.verdict(), &measurement.summary());
    }
    if measurement.is_clipped {
        kit::notice(ui, Status::Warning, Rating::Clipped.advice());
    }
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
