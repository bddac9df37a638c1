//! The measured modulation of the message on the scope, such as its tones and baud.

use std::sync::Arc;

use eframe::egui::{RichText, Ui};

use super::capture::Capture;
use crate::check::{Check, Verdict};
use crate::gui::kit::{self, Task};
use crate::gui::theme::{self, Status};

#[derive(Default)]
pub(super) struct Modulation {
    /// `None` until the message is first drawn, and empty until it has been measured.
    checks: Option<Vec<(String, Check)>>,
    measuring: Task<Vec<(String, Check)>>,
}

impl Modulation {
    pub fn ui(&mut self, ui: &mut Ui, capture: &Arc<Capture>) {
        let checks = self.checks.get_or_insert_with(|| {
            let capture = Arc::clone(capture);
            self.measuring.start(ui.ctx(), move || checks_of(&capture));
            Vec::new()
        });
        checks.extend(self.measuring.poll().unwrap_or_default());
        for (text, check) in checks {
            let row = check.row();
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

/// None if the message's audio is no longer kept.
fn checks_of(capture: &Capture) -> Vec<(String, Check)> {
    match &capture.message {
        Some(message) if !capture.samples.is_empty() => {
            message.modulation(capture.first_sample, capture.samples.as_ref().into())
        }
        _ => Vec::new(),
    }
}
