//! The measured tones and baud of the call on the scope.

use std::sync::Arc;

use eframe::egui::{RichText, Ui};

use super::capture::Capture;
use crate::check::{Check, Verdict};
use crate::gui::kit::{self, Task};
use crate::gui::theme::{self, Status};
use crate::signals::dsc::measure::call;

/// What goes before each figure, and its decimals.
const STYLES: [(&str, usize); 3] = [("Y ", 1), ("B ", 1), ("", 2)];

#[derive(Default)]
pub(super) struct Modulation {
    /// `None` until the call is first drawn, and empty until it has been measured.
    checks: Option<Vec<Check>>,
    measuring: Task<Vec<Check>>,
}

impl Modulation {
    pub fn ui(&mut self, ui: &mut Ui, capture: &Arc<Capture>) {
        let checks = self.checks.get_or_insert_with(|| {
            let capture = Arc::clone(capture);
            self.measuring.start(ui.ctx(), move || checks_of(&capture));
            Vec::new()
        });
        checks.extend(self.measuring.poll().unwrap_or_default());
        for ((name, decimals), check) in STYLES.into_iter().zip(checks) {
            let row = check.row();
            let text = format!("{name}{:.decimals$} {}", check.value(), check.figure.unit);
            let response = if check.verdict == Verdict::Fail {
                kit::badge(ui, Status::Bad, format!("{text}, out of limits"))
            } else {
                let weak = theme::tokens(ui.ctx()).text_weak;
                ui.label(RichText::new(format!("{text} ·")).color(weak))
            };
            response.on_hover_text(format!(
                "Measured as {} {}, by an uncalibrated clock. The limit is {}. Measure gives the verdict.",
                row.value,
                row.uncertainty,
                row.limit
            ));
        }
    }
}

/// None if the call's audio is no longer kept.
fn checks_of(capture: &Capture) -> Vec<Check> {
    let Capture {
        rate,
        first_sample,
        samples,
        heard,
        ..
    } = capture;
    heard
        .clone()
        .filter(|_| !samples.is_empty())
        .map(|heard| call::modulation(*rate, *first_sample, samples, heard))
        .unwrap_or_default()
}
