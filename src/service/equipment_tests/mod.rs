//! Tests that take many steps: the guided test, a sweep of a radio's decoder, and a sound card's loopback.
//!
//! Each has a `run` that waits, for a command, and a `start` that doesn't, for the window.

mod capturing;
pub mod guided;
mod live_bench;
mod port_lines;
mod sdr_bench;
pub mod self_test;
pub mod sweep;

use super::job::{BackgroundJob, Panic};
use super::sound::PlayError;
use super::stop::Stop;
use crate::io::serial::PortError;
use crate::io::sound::SoundError;

pub use capturing::Capturing;
pub use live_bench::LiveBench;
pub use sdr_bench::SdrBench;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ProcedureError {
    #[error(transparent)]
    Play(#[from] PlayError),
    #[error(transparent)]
    Port(PortError),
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
    #[error(transparent)]
    Panic(#[from] Panic),
}

/// A test that runs behind the window.
pub type Procedure<Progress> = BackgroundJob<Result<(), ProcedureError>, Progress>;

/// A test ends on a device's error, so here it is logged once.
impl From<PortError> for ProcedureError {
    fn from(error: PortError) -> Self {
        tracing::error!("device error: {error}");
        Self::Port(error)
    }
}

impl From<SoundError> for ProcedureError {
    fn from(error: SoundError) -> Self {
        tracing::error!("device error: {error}");
        Self::Play(error.into())
    }
}

fn wrong_output(why: &'static str) -> ProcedureError {
    tracing::warn!("refused: {why}");
    ProcedureError::WrongOutput(why)
}

fn unless_stopped(stop: &Stop) -> Result<(), PlayError> {
    if stop.is_set() {
        Err(PlayError::Stopped)
    } else {
        Ok(())
    }
}
