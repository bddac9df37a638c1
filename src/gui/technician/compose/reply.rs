//! Waiting for the acknowledgement of a call that was played.

use eframe::egui::Ui;
use jiff::Timestamp;

use crate::gui::kit;
use crate::gui::theme::Status;
use crate::service::sound::{HeardMessage, Origin, Sound, SoundEvent, Ticket};
use crate::signals::dsc::{Band, Call, CallType};

/// A radio answers by itself well within this. An answer that comes later is still shown.
const fn patience_s(band: Band) -> f64 {
    match band {
        Band::Vhf => 10.0,
        Band::Hf => 40.0,
    }
}
/// M.493 has a caller wait five minutes. After that an answer is to some other call.
const LONGEST_WAIT_S: f64 = 300.0;

pub struct Reply {
    call: Call,
    ticket: Ticket,
    /// `None` until all of the call has been played.
    played_at: Option<Timestamp>,
    has_loss: bool,
    outcome: Option<(Status, String)>,
}

impl Reply {
    pub fn to(call: Call, ticket: Ticket) -> Self {
        Self {
            call,
            ticket,
            played_at: None,
            has_loss: false,
            outcome: None,
        }
    }

    pub fn on_sound(&mut self, event: &SoundEvent) {
        match event {
            SoundEvent::Played {
                ticket,
                result: Ok(_),
            } if *ticket == self.ticket => self.played_at = Some(Timestamp::now()),
            SoundEvent::Heard(heard) if self.outcome.is_none() => self.outcome = self.judge(heard),
            SoundEvent::InputLoss { .. } => self.has_loss = true,
            _ => {}
        }
    }

    fn judge(&self, heard: &HeardMessage) -> Option<(Status, String)> {
        let is_radios = heard.origin == Origin::Live && !heard.is_own;
        let answer = heard
            .message
            .dsc_call()
            .filter(|it| is_radios && it.acknowledges(&self.call))?;
        let length_s = heard.message.end_s() - heard.message.start_s();
        let delay_s = heard.at.duration_since(self.played_at?).as_secs_f64() - length_s;
        let what = self.call.call_type().name().to_lowercase();
        let (status, did) = match answer.call_type() {
            CallType::UnableToComply => (Status::Warning, "answered “unable to comply” to"),
            _ => (Status::Good, "acknowledged"),
        };
        let delay = kit::duration(delay_s.max(0.0));
        let from = answer
            .from()
            .map_or_else(String::new, |mmsi| format!(", as {mmsi}"));
        (delay_s < LONGEST_WAIT_S).then(|| {
            (
                status,
                format!("The radio {did} the {what} after {delay}{from}."),
            )
        })
    }

    pub fn ui(&self, ui: &mut Ui, sound: &Sound) {
        let Some(played_at) = self.played_at else {
            return;
        };
        let patience_s = patience_s(self.call.band());
        let left_s = patience_s - Timestamp::now().duration_since(played_at).as_secs_f64();
        let (status, text) = match self.outcome.clone() {
            Some(outcome) => outcome,
            None if !sound.status().is_listening => (
                Status::Idle,
                "No acknowledgment can be heard, as ch70 isn't listening.".into(),
            ),
            None if self.has_loss || sound.status().outage().is_some() => (
                Status::Warning,
                "The input was lost, so an acknowledgment may have been missed.".into(),
            ),
            None if left_s > 0.0 => {
                ui.ctx().request_repaint_after_secs(left_s as f32);
                (Status::Idle, "Waiting for the acknowledgment…".into())
            }
            None => (
                Status::Warning,
                format!(
                    "No acknowledgment in {patience_s} s. Check the MMSI, that the radio answers by itself, and that its answer reaches the input."
                ),
            ),
        };
        kit::status_line(ui, status, text);
    }
}
