//! Tests that take many steps: a sweep of a radio's decoder, and a sound card's loopback.
//!
//! Each has a `run` that waits, for a command, and a `start` that doesn't, for the window.

pub mod self_test;
pub mod sweep;

use std::sync::{Arc, Mutex};

use super::sound::{PlayError, Sound, Stop, lock};
use crate::io::serial::PortError;
use crate::io::sound::SoundError;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ProcedureError {
    #[error(transparent)]
    Play(#[from] PlayError),
    #[error(transparent)]
    Port(#[from] PortError),
    #[error("{0}")]
    BadPlan(String),
    #[error("{0}")]
    WrongOutput(&'static str),
    #[error("there is no sound input to listen on; choose one")]
    NoInput,
    #[error(
        "the sound input lost samples, so the test is inconclusive; close other programs and try again"
    )]
    SamplesLost,
    #[error(
        "the radio didn't acknowledge a clean test call; check its MMSI, that it answers test calls by itself, the level, and the cable that brings its answer back"
    )]
    NoAnswer,
}

/// A procedure that runs on another thread. Dropping it stops it.
pub struct Procedure<Progress> {
    state: Arc<Mutex<State<Progress>>>,
    stop: Stop,
}

struct State<Progress> {
    progress: Progress,
    outcome: Option<Result<(), ProcedureError>>,
}

/// The running end of a [`Procedure`].
struct Reporter<Progress> {
    state: Arc<Mutex<State<Progress>>>,
    wake: Box<dyn Fn() + Send>,
}

impl<Progress: Clone + Default> Procedure<Progress> {
    fn new(sound: &Sound, stop: &Stop) -> (Self, Reporter<Progress>) {
        let state = Arc::new(Mutex::new(State {
            progress: Progress::default(),
            outcome: None,
        }));
        let reporter = Reporter {
            state: Arc::clone(&state),
            wake: Box::new(sound.waker()),
        };
        (
            Self {
                state,
                stop: stop.clone(),
            },
            reporter,
        )
    }

    /// The results so far. They stay after a stop or a failure.
    pub fn progress(&self) -> Progress {
        lock(&self.state).progress.clone()
    }
}

impl<Progress> Procedure<Progress> {
    /// `None` while it runs.
    pub fn outcome(&self) -> Option<Result<(), ProcedureError>> {
        lock(&self.state).outcome.clone()
    }

    pub fn stop(&self) {
        self.stop.set();
    }
}

impl<Progress> Drop for Procedure<Progress> {
    fn drop(&mut self) {
        self.stop();
    }
}

impl<Progress> Reporter<Progress> {
    fn update(&self, change: impl FnOnce(&mut Progress)) {
        change(&mut lock(&self.state).progress);
        (self.wake)();
    }

    fn finish(&self, outcome: Result<(), ProcedureError>) {
        lock(&self.state).outcome = Some(outcome);
        (self.wake)();
    }
}

impl From<SoundError> for ProcedureError {
    fn from(error: SoundError) -> Self {
        Self::Play(error.into())
    }
}

fn unless_stopped(stop: &Stop) -> Result<(), PlayError> {
    if stop.is_set() {
        Err(PlayError::Stopped)
    } else {
        Ok(())
    }
}
