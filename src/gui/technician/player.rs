//! A Play button that turns into Stop, and says how the playing ended.

use eframe::egui::{ProgressBar, Ui};

use crate::gate::Play;
use crate::gui::kit::{self, Icon};
use crate::gui::theme::Status;
use crate::service::equipment_tests::ProcedureError;
use crate::service::sound::{PlayError, Played, Sound, SoundCommand, SoundEvent, Stage, Ticket};

#[derive(Default)]
pub struct Player {
    ticket: Option<Ticket>,
    outcome: Option<(Status, String)>,
}

impl Player {
    pub fn play(&mut self, sound: &Sound, play: Play) {
        self.outcome = self.ticket.map(|_| outcome(&Err(PlayError::Busy)));
        self.ticket.get_or_insert_with(|| sound.play(play));
    }

    /// That of what is playing, or waiting to.
    pub fn ticket(&self) -> Option<Ticket> {
        self.ticket
    }

    /// Forgets how the last playing ended, once that is about something else than what is shown.
    pub fn forget(&mut self) {
        self.outcome = None;
    }

    pub fn on_sound(&mut self, event: &SoundEvent) {
        if let SoundEvent::Played { ticket, result } = event
            && self.ticket.take_if(|ours| ours == ticket).is_some()
        {
            self.outcome = Some(outcome(result));
        }
    }

    /// Returns whether the user asked to play.
    pub fn button(&self, ui: &mut Ui, sound: &Sound, text: &str, blocked: Option<&str>) -> bool {
        let Some(ticket) = self.ticket else {
            return kit::button(Icon::Play, text)
                .primary()
                .blocked(blocked)
                .clicked(ui);
        };
        if kit::stop_button("Stop").clicked(ui) {
            sound.send(SoundCommand::StopPlaying);
        }
        if let Some(playing) = sound
            .status()
            .playing
            .filter(|playing| playing.ticket == ticket)
        {
            match playing.stage {
                Stage::Preparing => ui.weak("Checking the signal…"),
                Stage::WaitingForChannel => ui.weak("Waiting for a free channel…"),
                Stage::WaitingForSignOfLife => {
                    ui.label("No sign of life on the input: open the squelch for a moment")
                }
                Stage::Sounding => ui
                    .add(progress(playing.fraction))
                    .accessible_name("Playing"),
            };
        }
        false
    }

    pub fn outcome_ui(&self, ui: &mut Ui) {
        if let Some((status, text)) = &self.outcome {
            kit::status_line(ui, *status, text);
        }
    }
}

/// Says why a sweep or a self-test ended early.
pub fn failure_ui(ui: &mut Ui, error: &ProcedureError) {
    match error {
        ProcedureError::Play(PlayError::Stopped) => {
            kit::notice(ui, Status::Warning, "Stopped before the end.")
        }
        _ => kit::notice(ui, Status::Bad, kit::sentence(error)),
    };
}

pub fn progress(fraction: f32) -> ProgressBar {
    ProgressBar::new(fraction)
        .desired_width(120.0)
        .desired_height(8.0)
}

fn outcome(result: &Result<Played, PlayError>) -> (Status, String) {
    match result {
        Ok(Played { had_gap: true, .. }) => {
            (Status::Warning, "Played, but with a gap where the sound card ran dry. Close other programs, and play it again.".into())
        }
        Ok(Played { seconds, was_keyed, .. }) => {
            let keying = if *was_keyed { "with PTT keyed" } else { "without PTT" };
            (Status::Good, format!("Played for {}, {keying}.", kit::duration(*seconds)))
        }
        Err(PlayError::Stopped) => (Status::Info, "Stopped, and ready again.".into()),
        Err(error @ PlayError::Refused(_)) => (Status::Bad, kit::sentence(error)),
        Err(error) => (Status::Warning, format!("Not played: {error}")),
    }
}
