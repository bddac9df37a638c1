//! What must be seen on every page: armed keying, the watchdog, a lost input, and the gate's questions.

use eframe::egui::{Color32, Context, Id, LayerId, Margin, Order, Panel, StrokeKind, Ui};

use super::cards::LEADS_TO;
use crate::gate::Destination;
use crate::gui::kit::{self, Icon};
use crate::gui::page::Page;
use crate::gui::shell::{Banner, Banners};
use crate::gui::theme::{self, Status};
use crate::service::sound::{Question, Sound, SoundCommand, SoundStatus};

fn banner(ui: &mut Ui, panel: Panel, fill: Color32, contents: impl FnOnce(&mut Ui)) {
    kit::bar(panel, fill, Margin::symmetric(14, 6)).show(ui, |ui| ui.horizontal_wrapped(contents));
}

pub fn standing(banners: &mut Banners, sound: &Sound) {
    let status = sound.status();
    if let Some((state, severity)) = keying(&status) {
        let load = match status.destination {
            Some(Destination::DummyLoad) => "a dummy load",
            _ => "an antenna",
        };
        let title = format!("{state}: the radio is on {load}");
        let banner = Banner::new("keying", severity, Icon::RadioTower, title).solid();
        if banners.show(banner.button("Stop and disarm (Esc)")) {
            sound.stop();
        }
    }
    if let Some(problem) = &status.problem {
        let icon = kit::status_icon(Status::Bad);
        let banner = Banner::new("sound problem", Status::Bad, icon, kit::sentence(problem));
        if banners.show(banner.button("Understood")) {
            sound.send(SoundCommand::DismissProblem);
        }
    }
    if let Some(why) = status.outage() {
        let text = format!("{}. ch70 reconnects when it is back.", kit::sentence(why));
        let banner = Banner::new(
            "input outage",
            Status::Bad,
            Icon::MicOff,
            "NO CALL CAN BE HEARD",
        );
        banners.show(banner.text(text).page(Page::Sound).urgent());
    }
}

fn keying(status: &SoundStatus) -> Option<(&'static str, Status)> {
    match (status.is_keyed, status.is_armed) {
        (true, _) => Some(("TRANSMITTING", Status::Bad)),
        (false, true) => Some(("KEYING ARMED", Status::Warning)),
        (false, false) => None,
    }
}

/// Frames the whole window, for as long as a radio can be keyed.
pub fn keying_frame(ctx: &Context, status: &SoundStatus) {
    if let Some((_, severity)) = keying(status) {
        let stroke = (4.0, theme::tokens(ctx).status(severity));
        let painter =
            ctx.layer_painter(LayerId::new(Order::Foreground, Id::unique("keying frame")));
        painter.rect_stroke(ctx.content_rect(), 0.0, stroke, StrokeKind::Inside);
    }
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
            "Before ch70 makes a sound: what is plugged into “{name}”?"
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
