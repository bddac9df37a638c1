//! The engine's side of listening and recording.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;

use super::{Engine, Task};
use crate::io::sound::Direction;
use crate::service::sound::input::LiveInput;
use crate::service::sound::messages::SoundStatus;
use crate::service::sound::outbox::Outbox;
use crate::service::sound::stop::Stop;
use crate::service::sound::tasks;

#[derive(Default)]
pub struct Listening {
    listener: Option<Task>,
    recorder: Option<Task>,
    streams_samples: Arc<AtomicBool>,
}

impl Listening {
    pub fn stream_samples(&self, is_on: bool) {
        self.streams_samples.store(is_on, Relaxed);
    }
}

fn end(task: &mut Option<Task>) {
    if let Some(task) = task.take() {
        task.stop.set();
        task.wait();
    }
}

/// Shows a task as ended when it is dropped, even by a panic.
struct Shown {
    outbox: Arc<Outbox>,
    clear: fn(&mut SoundStatus),
}

impl Drop for Shown {
    fn drop(&mut self) {
        self.outbox.update(|status| {
            (self.clear)(status);
            if !status.wants_input() {
                (status.is_hearing, status.input_error) = (false, None);
            }
            if thread::panicking() {
                status.problem = Some("ch70 failed while it read the input; start again".into());
            }
        });
    }
}

impl Engine {
    /// Listening follows the choice to another card. A recording ends there.
    pub(super) fn find_input(&mut self) {
        self.update_input(self.outbox.status().wants_input());
    }

    pub(super) fn choose_input(&mut self, id: Option<String>) {
        self.settings.input = id;
        self.update_input(false);
    }

    /// With `waits_for_return`, a card that has gone stays the input, to be opened when it is back.
    fn update_input(&mut self, waits_for_return: bool) {
        let (cards, card) = self.find(Direction::Input, self.settings.input.clone());
        self.outbox.update(|status| status.inputs = cards);
        let is_kept = match (&card, &self.input) {
            // The system's default may have moved to a microphone, which is no cure for an outage.
            (_, Ok(_)) if waits_for_return && self.outbox.status().outage().is_some() => true,
            (Ok(found), Ok(input)) => found.id == input.card().id,
            (Err(_), Ok(_)) => waits_for_return,
            (_, Err(_)) => false,
        };
        if is_kept {
            return;
        }
        let was_listening = self.outbox.status().is_listening;
        end(&mut self.listening.recorder);
        end(&mut self.listening.listener);
        let input_error = card.as_ref().err().map(ToString::to_string);
        self.outbox
            .update(|status| status.input_error = input_error);
        self.input = card.map(|card| LiveInput::new(&self.hardware, card));
        if was_listening {
            self.start_listener();
        }
    }

    pub(super) fn listen(&mut self, is_on: bool) {
        if is_on && self.outbox.status().is_listening {
            return;
        }
        end(&mut self.listening.listener);
        if is_on {
            self.update_input(true);
            self.start_listener();
        }
    }

    pub(super) fn record(&mut self, path: Option<PathBuf>) {
        end(&mut self.listening.recorder);
        let Some(path) = path else { return };
        self.update_input(true);
        let mut tap = match &self.input {
            Ok(input) => input.tap(),
            Err(error) => {
                return self
                    .outbox
                    .update(|status| status.problem = Some(format!("Can't record: {error}")));
            }
        };
        self.outbox
            .update(|status| status.recording = Some(path.clone()));
        let shown = self.shown(|status| status.recording = None);
        self.listening.recorder = Some(Task::spawn(Stop::default(), move |stop| {
            let outbox = &shown.outbox;
            if let Err(why) = tasks::record(&mut tap, &path, stop, outbox) {
                let problem = format!("The recording has ended: {why}");
                outbox.update(|status| status.problem = Some(problem));
            }
        }));
    }

    fn start_listener(&mut self) {
        let Ok(input) = &self.input else { return };
        let mut tap = input.tap();
        let streams_samples = Arc::clone(&self.listening.streams_samples);
        self.outbox.update(|status| status.is_listening = true);
        let shown = self.shown(|status| status.is_listening = false);
        self.listening.listener = Some(Task::spawn(Stop::default(), move |stop| {
            tasks::listen(&mut tap, &streams_samples, stop, &shown.outbox);
        }));
    }

    fn shown(&self, clear: fn(&mut SoundStatus)) -> Shown {
        let outbox = Arc::clone(&self.outbox);
        Shown { outbox, clear }
    }
}
