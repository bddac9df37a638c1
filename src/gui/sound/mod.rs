//! The sound and keying page, and what the rest of the window shows of them.

pub mod banners;
mod cards;
mod keying;

use eframe::egui::{Context, Ui};

use super::kit;
use super::shell::Alerts;
use crate::service::sound::{Block, PlayError, Sound, SoundCommand, SoundEvent, Ticket};
use keying::KeyingPanel;

pub use cards::level_field;

#[derive(Default)]
pub struct SoundPage {
    keying: KeyingPanel,
    /// The sample call that is playing.
    sample: Option<Ticket>,
}

impl SoundPage {
    /// Lists the cards and ports afresh, as they may have been plugged in since.
    pub fn enter(&mut self, ctx: &Context, sound: &Sound) {
        sound.send(SoundCommand::Refresh);
        self.keying.list_ports(ctx);
    }

    pub fn on_sound(&self, event: &SoundEvent, alerts: &mut Alerts) {
        match event {
            SoundEvent::Played {
                ticket,
                result: Err(error),
            } if self.sample == Some(*ticket) && *error != PlayError::Stopped => {
                alerts.warning(error);
            }
            SoundEvent::InputLoss { lost_s, at } => alerts.warning(format!(
                "At about {}, {}. A call may have been missed.",
                at.strftime("%H:%MZ"),
                Block::loss_in_words(*lost_s)
            )),
            SoundEvent::NotDecoded { .. } => alerts.warning(
                "Some audio wasn't decoded, as too much was waiting. Its calls are not shown.",
            ),
            SoundEvent::CallsLost => alerts.warning(
                "So many calls came while the window was hidden that the oldest are missing from the log.",
            ),
            _ => {}
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, sound: &Sound) {
        let status = sound.status();
        kit::columns(ui, &[1.0, 1.0], |ui, column| {
            if column == 0 {
                cards::output(ui, sound, &status, &mut self.sample);
                cards::input(ui, sound, &status);
            } else {
                self.keying.ui(ui, sound, &status);
            }
        });
    }
}
