//! The threads: transmitting, listening, measuring, the link to a unit, and the demo.
//!
//! Work runs as a [`BackgroundJob`], which has its own [`Stop`] token and tells its [`Supervisor`] of
//! progress and of a panic. A long-lived worker takes commands from a channel, and publishes its
//! state and events in a mailbox, so no call from the window waits. A command, which may wait, calls
//! the same functions on its own thread. Only the PTT watchdog and the audio streams are plain
//! threads, and all audio leaves through the gate.

mod autosave;
pub mod decoding;
pub mod demo;
pub mod equipment_tests;
pub mod flash;
mod job;
pub mod log;
mod mailbox;
pub mod measure_job;
pub mod measure_run;
pub mod measured;
pub mod measuring;
pub mod message_log;
pub mod papers;
pub mod reference_tone;
#[cfg(feature = "gui")]
pub mod rf_view;
pub mod sound;
mod stop;
pub mod unit;
pub mod watch;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use autosave::{Autosave, Save};
pub use job::{BackgroundJob, JobContext, Panic, Supervisor};
pub use stop::Stop;

/// Locks even after a panic elsewhere: PTT must still be released then.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
