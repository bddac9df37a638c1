//! The engine's side of playing: one thing at a time, and questions asked first.

use std::sync::Arc;

use super::{Armed, Engine, Job, Request, Task};
use crate::gate::{self, Destination};
use crate::service::sound::messages::{Play, Playing, Question, SoundEvent, Ticket};
use crate::service::sound::outbox::Outbox;
use crate::service::sound::stop::Stop;
use crate::service::sound::tx_path::{PlayError, Played, Route, Stage, TxPath};

/// A play that waits for the user's answer.
pub struct Held {
    pub ticket: Ticket,
    pub play: Play,
    pub question: Question,
}

/// Shows a ticket as playing for as long as it lives, even through a panic.
struct Shown {
    outbox: Arc<Outbox>,
    ticket: Ticket,
}

impl Engine {
    pub(super) fn play(&mut self, ticket: Ticket, play: Play, stop: Stop) {
        self.start_playing(ticket, play, stop, false);
    }

    pub(super) fn confirm_warning(&mut self, stop: Stop) {
        if let Some(held) = self
            .held
            .take_if(|held| matches!(held.question, Question::Warning(_)))
        {
            self.start_playing(held.ticket, held.play, stop, true);
        }
    }

    /// A newer play takes the place of one that is held already.
    pub(super) fn hold(&mut self, held: Held, stop: &Stop) {
        self.drop_held();
        self.held = Some(held);
        if stop.is_set() {
            self.drop_held();
        }
    }

    pub(super) fn drop_held(&mut self) {
        if let Some(Held { ticket, .. }) = self.held.take() {
            self.outbox.post(SoundEvent::Played {
                ticket,
                result: Err(PlayError::Stopped),
            });
        }
    }

    pub(super) fn run_job(&mut self, ticket: Ticket, job: Job, stop: Stop) {
        match self.tx_path(&stop) {
            Ok(tx_path) => {
                let shown = Shown::new(&self.outbox, ticket);
                self.player = Some(Task::spawn(stop, move |stop| {
                    shown.show(Stage::Sounding, 0.0);
                    job(Ok(tx_path), stop);
                }));
            }
            Err(error) => job(Err(error), &stop),
        }
    }

    fn start_playing(&mut self, ticket: Ticket, play: Play, stop: Stop, was_warned: bool) {
        let tx_path = match self.tx_path(&stop) {
            Ok(tx_path) => tx_path,
            Err(PlayError::Undeclared) => {
                return self.hold(
                    Held {
                        ticket,
                        play,
                        question: Question::WhereDoesOutputLead,
                    },
                    &stop,
                );
            }
            Err(error) => {
                return self.outbox.post(SoundEvent::Played {
                    ticket,
                    result: Err(error),
                });
            }
        };
        let (shown, requests) = (Shown::new(&self.outbox, ticket), self.requests.clone());
        self.player = Some(Task::spawn(stop, move |stop| {
            let needs_warning = matches!(tx_path.route, Route::Speaker) && !was_warned;
            if let Some(what) = needs_warning.then(|| gate::alarm_in(&play.clip)).flatten() {
                drop(shown);
                let question = Question::Warning(gate::speaker_warning(what));
                let _ = requests.send((
                    Request::Hold(Held {
                        ticket,
                        play,
                        question,
                    }),
                    stop.clone(),
                ));
            } else {
                let result =
                    tx_path.play(&play, stop, |stage, fraction| shown.show(stage, fraction));
                shown.finish(result);
            }
        }));
    }

    /// The output as it is now, once the last player has let go of it.
    fn tx_path(&mut self, stop: &Stop) -> Result<TxPath, PlayError> {
        if stop.is_set() {
            return Err(PlayError::Stopped);
        }
        let is_playing = self.outbox.status().playing.is_some();
        if is_playing
            && self
                .player
                .as_ref()
                .is_some_and(|player| !player.stop.is_set())
        {
            return Err(PlayError::Busy);
        }
        self.player.take().into_iter().for_each(Task::wait);
        self.find_output();
        let output = self.output.clone()?;
        let keyer = || {
            self.armed
                .as_ref()
                .map(|Armed(keyer)| keyer.clone())
                .ok_or(PlayError::NotArmed)
        };
        let (route, input) = match self.destination().ok_or(PlayError::Undeclared)? {
            Destination::Speaker => (Route::Speaker, self.input.as_ref().ok()),
            Destination::DummyLoad => (Route::DummyLoad(keyer()?), self.input.as_ref().ok()),
            Destination::Antenna => (Route::Antenna(keyer()?), self.receiver()),
        };
        let (hardware, level_db) = (self.hardware.clone(), self.settings.level_db);
        Ok(TxPath {
            hardware,
            output,
            route,
            level_db,
            input: input.cloned(),
        })
    }
}

impl Shown {
    fn new(outbox: &Arc<Outbox>, ticket: Ticket) -> Self {
        let shown = Self {
            outbox: Arc::clone(outbox),
            ticket,
        };
        shown.show(Stage::Preparing, 0.0);
        shown
    }

    fn show(&self, stage: Stage, fraction: f32) {
        let playing = Playing {
            ticket: self.ticket,
            stage,
            fraction,
        };
        self.outbox.update(|status| status.playing = Some(playing));
    }

    fn finish(self, result: Result<Played, PlayError>) {
        let (outbox, ticket) = (Arc::clone(&self.outbox), self.ticket);
        drop(self);
        outbox.update(|status| match &result {
            Err(PlayError::Sound(error)) => status.output_error = Some(error.to_string()),
            Err(error @ (PlayError::Watchdog | PlayError::Ptt(_))) => {
                status.problem = Some(error.to_string())
            }
            _ => {}
        });
        outbox.post(SoundEvent::Played { ticket, result });
    }
}

impl Drop for Shown {
    fn drop(&mut self) {
        self.outbox.update(|status| status.playing = None);
    }
}
