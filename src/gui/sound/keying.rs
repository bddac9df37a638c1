//! The PTT line, the dummy-load attestation, and arming.

use eframe::egui::{Checkbox, Context, Ui};

use super::cards::choose_device;
use crate::gate::Destination;
use crate::gui::kit::{self, Field, Icon, Task};
use crate::gui::theme::Status;
use crate::io::ptt::other_adapter;
use crate::io::serial::{OPENING_PULSE_WARNING, PortInfo, list_ports};
use crate::io::settings::{PttLine, PttSettings};
use crate::service::sound::{LEAD_RANGE_MS, Sound, SoundCommand, SoundStatus, TAIL_RANGE_MS};

#[derive(Default)]
pub(super) struct KeyingPanel {
    ports: Vec<PortInfo>,
    listing: Task<Vec<PortInfo>>,
}

impl KeyingPanel {
    pub(super) fn list_ports(&mut self, ctx: &Context) {
        self.listing.start(ctx, list_ports);
    }

    pub(super) fn ui(&mut self, ui: &mut Ui, sound: &Sound, status: &SoundStatus) {
        if let Some(ports) = self.listing.poll() {
            self.ports = ports;
        }
        kit::card(ui, "PTT", |ui| {
            let mut ptt = status.settings.ptt.clone();
            ui.add_enabled_ui(!status.is_armed, |ui| self.line(ui, &mut ptt));
            if ptt != status.settings.ptt {
                sound.send(SoundCommand::SetPtt(ptt));
            }
        });
        kit::card(ui, "Keying", |ui| arming(ui, sound, status));
    }

    fn line(&mut self, ui: &mut Ui, ptt: &mut Option<PttSettings>) {
        let port = ptt.as_ref().map(|ptt| ptt.port.clone());
        let mut options = vec![(None, "None: the interface keys on sound (VOX)".to_owned())];
        options.extend(self.ports.iter().map(|it| {
            (
                Some(it.name.clone()),
                format!("{} · {}", it.name, it.description),
            )
        }));
        let ctx = ui.ctx().clone();
        let refresh = || self.list_ports(&ctx);
        if let Some(port) = choose_device(ui, "PTT port", "ports", options, port, refresh) {
            let adapter = self.ports.iter().find(|it| Some(&it.name) == port.as_ref());
            *ptt = port.map(|port| PttSettings {
                adapter: adapter.map(|it| it.description.clone()),
                port,
                ..ptt.take().unwrap_or_default()
            });
        }
        let Some(ptt) = ptt else { return };
        if let Some(other) = other_adapter(ptt, &self.ports) {
            let text = format!(
                "Another adapter has taken the name {}, so keying can't be armed.",
                other.name
            );
            kit::notice(ui, Status::Warning, text);
            if kit::button(Icon::Check, "Use this adapter").clicked(ui) {
                ptt.adapter = Some(other.description.clone());
            }
        }
        kit::row(ui, |ui| {
            let lines = [(PttLine::Rts, "RTS"), (PttLine::Dtr, "DTR")];
            Field::new("Line")
                .width(110.0)
                .show(ui, |ui| kit::segmented(ui, &mut ptt.line, lines));
            Field::new("Lead")
                .width(90.0)
                .number(ui, &mut ptt.lead_ms, LEAD_RANGE_MS, " ms");
            Field::new("Tail")
                .width(90.0)
                .number(ui, &mut ptt.tail_ms, TAIL_RANGE_MS, " ms");
        });
    }
}

fn arming(ui: &mut Ui, sound: &Sound, status: &SoundStatus) {
    let is_radio = matches!(
        status.destination,
        Some(Destination::DummyLoad | Destination::Antenna)
    );
    let mut is_on_dummy_load = status.destination == Some(Destination::DummyLoad);
    let attestation = Checkbox::new(
        &mut is_on_dummy_load,
        "I have checked that the radio is on a dummy load",
    );
    if ui.add_enabled(is_radio, attestation).changed() {
        sound.send(SoundCommand::AttestDummyLoad(is_on_dummy_load));
    }
    if status.settings.ptt.is_some() && !status.is_armed {
        kit::notice(ui, Status::Info, OPENING_PULSE_WARNING);
    }
    ui.horizontal_wrapped(|ui| {
        let button = if status.is_armed {
            kit::button(Icon::ShieldOff, "Disarm keying").primary()
        } else {
            kit::button(Icon::RadioTower, "Arm keying")
                .danger()
                .enabled(is_radio)
        };
        if button.clicked(ui) {
            sound.send(SoundCommand::Arm(!status.is_armed));
        }
        if !is_radio {
            kit::note(ui, "Only an output that leads to a radio can be armed.");
        }
    });
    ui.add_space(4.0);
    for promise in [
        "Arming and the dummy load are forgotten when ch70 closes.",
        "Esc stops all sound, releases PTT and disarms. So does a watchdog, if PTT stays on.",
        "Distress, relay, urgency, all-ships and area calls never reach an output that you say is a radio.",
        "Nor do the demo MMSIs, or calls from fast-forwarded time.",
    ] {
        kit::status_line(ui, Status::Good, promise);
    }
}
