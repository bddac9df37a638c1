//! The engine's side of listening and recording.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::{Engine, Task};
use crate::bench::sound::{Input, Stop, tasks};
use crate::device::sound::Direction;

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

impl Engine {
    /// Listening follows the choice to another card. A recording ends there.
    pub(super) fn find_input(&mut self) {
        let (cards, card) = self.find(Direction::Input, self.settings.input.as_deref());
        self.outbox.update(|status| {
            status.inputs = cards;
            status.why_deaf = card.as_ref().err().map(ToString::to_string);
        });
        if card.as_ref() != self.input.as_ref().map(Input::card) {
            self.input = card.map(|card| Input::new(&self.hardware, card));
            let was_listening = self.outbox.status().is_listening;
            end(&mut self.listening.recorder);
            end(&mut self.listening.listener);
            if was_listening {
                self.start_listener();
            }
        }
    }

    pub(super) fn listen(&mut self, is_on: bool) {
        if is_on && self.outbox.status().is_listening {
            return;
        }
        end(&mut self.listening.listener);
        if is_on {
            self.find_input();
            self.start_listener();
        }
    }

    pub(super) fn record(&mut self, path: Option<PathBuf>) {
        end(&mut self.listening.recorder);
        let Some(path) = path else { return };
        self.find_input();
        let (tap, outbox) = (
            self.input.as_ref().map(Input::tap),
            Arc::clone(&self.outbox),
        );
        let tap = match tap {
            Ok(tap) => tap,
            Err(error) => {
                return outbox
                    .update(|status| status.problem = Some(format!("Can't record: {error}")));
            }
        };
        outbox.update(|status| status.recording = Some(path.clone()));
        self.listening.recorder = Some(Task::spawn(Stop::default(), move |stop| {
            let problem = tasks::record(&tap, &path, stop).err();
            outbox.update(|status| {
                status.recording = None;
                status.problem = problem
                    .map(|why| format!("The recording has ended: {why}"))
                    .or(status.problem.take());
            });
        }));
    }

    fn start_listener(&mut self) {
        let Ok(input) = &self.input else { return };
        let (tap, outbox) = (input.tap(), Arc::clone(&self.outbox));
        let streams_samples = Arc::clone(&self.listening.streams_samples);
        outbox.update(|status| status.is_listening = true);
        self.listening.listener = Some(Task::spawn(Stop::default(), move |stop| {
            let why_deaf = tasks::listen(&tap, &streams_samples, stop, &outbox).err();
            outbox.update(|status| {
                status.is_listening = false;
                status.why_deaf = why_deaf
                    .map(|error| error.to_string())
                    .or(status.why_deaf.take());
            });
        }));
    }
}
