//! The engine's input, and the jobs that listen to it and record it.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::hardware::Hardware;
use super::input::LiveInput;
use super::messages::SoundStatus;
use super::outbox::Outbox;
use super::tasks;
use crate::io::sdr::Sdr;
use crate::io::sound::{Card, Direction, SoundError};
use crate::service::job::BackgroundJob;

pub struct Listening {
    pub input: Result<LiveInput, SoundError>,
    outbox: Arc<Outbox>,
    listener: Option<BackgroundJob<()>>,
    recorder: Option<BackgroundJob<()>>,
    streams_samples: Arc<AtomicBool>,
}

/// Shows a job as ended when it is dropped, even by a panic.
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
        });
    }
}

fn end(job: &mut Option<BackgroundJob<()>>) {
    if let Some(job) = job.take() {
        job.stop();
        job.join();
    }
}

impl Listening {
    pub fn new(outbox: Arc<Outbox>) -> Self {
        Self {
            input: Err(SoundError::NoCard(Direction::Input)),
            outbox,
            listener: None,
            recorder: None,
            streams_samples: Arc::default(),
        }
    }

    pub fn stream_samples(&self, is_on: bool) {
        self.streams_samples.store(is_on, Relaxed);
    }

    /// Listening follows the choice to another card, and a recording ends there. With
    /// `waits_for_return`, a card that has gone stays the input, to be opened when it is back.
    pub fn use_card(
        &mut self,
        hardware: &Hardware,
        card: Result<Card, SoundError>,
        waits_for_return: bool,
    ) {
        let is_kept = match (&card, &self.input) {
            (Ok(found), Ok(input)) => found.id == input.card().id,
            (Err(_), Ok(_)) => waits_for_return,
            (_, Err(_)) => false,
        };
        if is_kept {
            return;
        }
        let was_listening = self.outbox.state().is_listening;
        self.end_recording();
        self.end_listening();
        let error = card.as_ref().err().map(ToString::to_string);
        self.outbox.update(|status| status.input_error = error);
        self.input = card.map(|card| LiveInput::new(hardware, card));
        if was_listening {
            self.listen();
        }
    }

    /// An SDR serves one program once, so one that is the input is shared as it is set.
    pub fn sdr_input(&self, hardware: &Hardware, sdr: &Sdr) -> Result<LiveInput, SoundError> {
        let is_same = |id: &str| Sdr::from_id(id).is_some_and(|it| it.source == sdr.source);
        match &self.input {
            Ok(input) if is_same(&input.card().id) => Ok(input.clone()),
            _ => {
                let card = hardware.find(Direction::Input, Some(&sdr.id()))?;
                Ok(LiveInput::new(hardware, card))
            }
        }
    }

    pub fn end_listening(&mut self) {
        end(&mut self.listener);
    }

    pub fn end_recording(&mut self) {
        end(&mut self.recorder);
    }

    pub fn listen(&mut self) {
        let Ok(input) = &self.input else { return };
        let mut tap = input.tap();
        let streams_samples = Arc::clone(&self.streams_samples);
        self.outbox.update(|status| status.is_listening = true);
        let shown = self.shown(|status| status.is_listening = false);
        let job = BackgroundJob::spawn("listening", &self.outbox.supervisor, move |stop| {
            tasks::listen(&mut tap, &streams_samples, stop, &shown.outbox);
        });
        self.listener = Some(job);
    }

    pub fn record(&mut self, path: PathBuf) {
        let mut tap = match &self.input {
            Ok(input) => input.tap(),
            Err(error) => {
                let problem = Some(format!("Can't record: {error}"));
                return self.outbox.update(|status| status.problem = problem);
            }
        };
        self.outbox
            .update(|status| status.recording = Some(path.clone()));
        let shown = self.shown(|status| status.recording = None);
        let job = BackgroundJob::spawn("the recording", &self.outbox.supervisor, move |stop| {
            let outbox = &shown.outbox;
            if let Err(why) = tasks::record(&mut tap, &path, stop, outbox) {
                let problem = format!("The recording has ended: {why}");
                outbox.update(|status| status.problem = Some(problem));
            }
        });
        self.recorder = Some(job);
    }

    fn shown(&self, clear: fn(&mut SoundStatus)) -> Shown {
        let outbox = Arc::clone(&self.outbox);
        Shown { outbox, clear }
    }
}
