//! What must be seen on every page: armed keying, the watchdog, a lost input, and the gate's questions.

use eframe::egui::{Color32, Context, Margin, Panel, RichText, Ui};

use super::cards::LEADS_TO;
use crate::gate::Destination;
use crate::gui::kit::{self, Icon};
use crate::gui::theme::{self, Status};
use crate::service::sound::{Question, Sound, SoundCommand, SoundStatus};

fn banner(ui: &mut Ui, panel: Panel, fill: Color32, contents: impl FnOnce(&mut Ui)) {
    kit::bar(panel, fill, Margin::symmetric(14, 6)).show(ui, |ui| ui.horizontal_wrapped(contents));
}

/// Across the whole top of the window, for as long as a radio can be keyed.
pub fn keying(ui: &mut Ui, sound: &Sound, status: &SoundStatus) {
    let tokens = theme::tokens(ui.ctx());
    if status.is_armed || status.is_keyed {
        let (state, fill) = if status.is_keyed {
            ("TRANSMITTING", tokens.bad)
        } else {
            ("KEYING ARMED", tokens.warning)
        };
        let load = if status.destination == Some(Destination::DummyLoad) {
            "a dummy load"
        } else {
            "an antenna"
        };
        banner(ui, Panel::top("keying"), fill, |ui| {
            kit::icon(ui, Icon::RadioTower, 19.0, tokens.on_accent);
            let text = RichText::new(format!("{state}: the radio is on {load}"));
            ui.label(text.font(theme::strong(15.0)).color(tokens.on_accent));
            if kit::button(Icon::Square, "Stop and disarm (Esc)").clicked(ui) {
                sound.stop();
            }
        });
    }
    if let Some(problem) = &status.problem {
        let fill = tokens.tint(tokens.bad);
        banner(ui, Panel::top("sound problem"), fill, |ui| {
            kit::icon(ui, kit::status_icon(Status::Bad), 17.0, tokens.bad);
            ui.label(kit::sentence(problem));
            if kit::button(Icon::Check, "Understood").clicked(ui) {
                sound.send(SoundCommand::DismissProblem);
            }
        });
    }
}

/// Across the top of the window, until the input is back or is no longer wanted.
pub fn outage(ui: &mut Ui, status: &SoundStatus) {
    let Some(why) = status.outage() else { return };
    let tokens = theme::tokens(ui.ctx());
    banner(ui, Panel::top("input outage"), tokens.bad, |ui| {
        kit::icon(ui, Icon::MicOff, 19.0, tokens.on_accent);
        let title = RichText::new("NO CALL CAN BE HEARD").font(theme::strong(15.0));
        ui.label(title.color(tokens.on_accent));
        let text = format!("{}. ch70 reconnects when it is back.", kit::sentence(why));
        ui.label(RichText::new(text).color(tokens.on_accent));
    });
}

/// Asks what the output leads to, and leaves the window usable. Returns whether it was put off.
pub fn ask_destination(ui: &mut Ui, sound: &Sound, status: &SoundStatus) -> bool {
    let tokens = theme::tokens(ui.ctx());
    let mut is_put_off = false;
    banner(ui, Panel::bottom("destination"), tokens.accent_soft, |ui| {
        let name = status
            .output
            .as_ref()
            .map_or("the output", |card| &card.name);
        kit::icon(ui, Icon::Volume2, 17.0, tokens.accent);
        ui.label(format!(
            "Before ch70 makes a sound: what does “{name}” lead to?"
        ));
        for (leads_to, icon, text) in LEADS_TO {
            if kit::button(icon, text).clicked(ui) {
                sound.send(SoundCommand::Declare(leads_to));
            }
        }
        is_put_off = kit::button(Icon::VolumeX, "Stay silent")
            .quiet()
            .clicked(ui);
    });
    if is_put_off {
        sound.send(SoundCommand::StopPlaying);
    }
    is_put_off
}

/// Stands before a distress-class call or an alarm signal.
pub fn warning(ctx: &Context, sound: &Sound, status: &SoundStatus) {
    let Some(Question::Warning(warning)) = &status.question else {
        return;
    };
    let is_dismissed = kit::dialog(ctx, "Could a radio hear this?", |ui| {
        kit::notice(ui, Status::Warning, kit::sentence(warning));
        ui.horizontal(|ui| {
            if kit::button(Icon::X, "Don't play").primary().clicked(ui) {
                sound.send(SoundCommand::StopPlaying);
            }
            if kit::button(Icon::Volume2, "Play it").clicked(ui) {
                sound.send(SoundCommand::ConfirmWarning);
            }
        });
    });
    if is_dismissed {
        sound.send(SoundCommand::StopPlaying);
    }
}
