//! The test tone, the crystal's trim and the PTT lead. What is shown is what the unit reports.

use eframe::egui::Ui;

use crate::gui::installer::Link;
use crate::gui::kit::{self, Field, Icon};
use crate::gui::theme::Status;
use crate::service::unit::UnitCommand;
use crate::unit::logic::{Telemetry, Tone, Tuning};
use crate::unit::protocol::{Capability, Command};

/// From one end of the trim's range to the other.
const LARGEST_ERROR_PPM: i16 = *Tuning::TRIM_PPM.end() - *Tuning::TRIM_PPM.start();

#[derive(Default)]
pub struct TuningForm {
    error_ppm: i16,
    /// `None` until it is edited.
    lead_ms: Option<u16>,
}

/// Says so if the unit can't.
fn telemetry_if_able<'a>(ui: &mut Ui, link: &'a Link, to: Capability) -> Option<&'a Telemetry> {
    let able = link.unit().filter(|unit| unit.hello.can(to));
    if able.is_none() {
        let text = format!("This unit's firmware lacks {to}. Update it on the Firmware page.");
        kit::status_line(ui, Status::Warning, text);
    }
    able?.telemetry.as_ref()
}

fn order(link: &Link, command: Command) {
    link.send(UnitCommand::Order(Box::new(command)));
}

pub fn tone_controls(ui: &mut Ui, link: &Link, why_not: Option<&str>) {
    let Some(telemetry) = telemetry_if_able(ui, link, Capability::Tone) else {
        return;
    };
    let is_sounding = telemetry.tone_ms.is_some();
    ui.horizontal_wrapped(|ui| {
        for tone in [Tone::Y, Tone::B] {
            let button = kit::button(Icon::Play, format!("Start {tone}"));
            if button.blocked(why_not.or(link.why_not_ready())).clicked(ui) {
                order(link, Command::Tone(Some(tone)));
            }
        }
        if kit::stop_button("Stop the tone")
            .enabled(is_sounding)
            .clicked(ui)
        {
            order(link, Command::Tone(None));
        }
    });
    let (status, text) = match why_not {
        _ if is_sounding => (Status::Info, "A tone is on. It ends within a minute."),
        Some(why_not) => (Status::Info, why_not),
        None => (Status::Idle, "No tone is on."),
    };
    kit::status_line(ui, status, text);
}

fn held_tuning(ui: &mut Ui, link: &Link) -> Option<Tuning> {
    telemetry_if_able(ui, link, Capability::Tune)?.tuning
}

/// Returns whether it was sent.
fn tune_button(ui: &mut Ui, link: &Link, text: String, held: Tuning, wanted: Tuning) -> bool {
    let button = kit::button(Icon::Upload, text).blocked(link.why_not_ready());
    let is_sent = button
        .enabled(wanted != held && wanted.is_valid())
        .clicked(ui);
    if is_sent {
        order(link, Command::Tune(wanted));
    }
    is_sent
}

impl TuningForm {
    pub fn trim(&mut self, ui: &mut Ui, link: &Link) {
        let Some(held) = held_tuning(ui, link) else {
            return;
        };
        kit::facts(ui, [("The unit's trim", format!("{} ppm", held.trim_ppm))]);
        let range = -LARGEST_ERROR_PPM..=LARGEST_ERROR_PPM;
        let field = Field::new("Measured error").note("Positive if it is too high");
        field.number(ui, &mut self.error_ppm, range, " ppm");
        let trim_ppm = held.trim_ppm.saturating_sub(self.error_ppm);
        let wanted = Tuning { trim_ppm, ..held };
        if !wanted.is_valid() {
            let text = "That is beyond the trim's range. Check the measurement, then the crystal.";
            kit::status_line(ui, Status::Warning, text);
        }
        let text = format!("Set the trim to {trim_ppm} ppm");
        if tune_button(ui, link, text, held, wanted) {
            self.error_ppm = 0;
        }
    }

    pub fn ptt_lead(&mut self, ui: &mut Ui, link: &Link) {
        let Some(held) = held_tuning(ui, link) else {
            return;
        };
        kit::facts(
            ui,
            [("The unit's PTT lead", format!("{} ms", held.ptt_lead_ms))],
        );
        let mut wanted = held;
        wanted.ptt_lead_ms = self.lead_ms.unwrap_or(held.ptt_lead_ms);
        let field = Field::new("New PTT lead");
        if (field.number(ui, &mut wanted.ptt_lead_ms, Tuning::PTT_LEAD_MS, " ms")).changed() {
            self.lead_ms = Some(wanted.ptt_lead_ms);
        }
        if tune_button(ui, link, "Set the PTT lead".into(), held, wanted) {
            self.lead_ms = None;
        }
    }
}
