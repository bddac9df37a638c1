//! Everything that sounds or listens: the transmit gate, keying, and decoding off the UI thread.
//!
//! The window drives it through one [`Sound`] handle. A command or a procedure, which may wait,
//! uses a [`Station`] and an [`Input`] directly. Either way all audio leaves through [`gate`].

mod channel;
mod clip;
mod decoder;
mod emergency;
mod engine;
pub mod gate;
mod handle;
mod hardware;
mod hearing;
mod input;
mod keyer;
mod messages;
mod outbox;
mod recorder;
mod station;
mod stop;
mod tasks;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use clip::Clip;
pub use decoder::LiveDecoder;
#[cfg(feature = "cli")]
pub use emergency::stop_on_signal;
pub(super) use engine::Job;
pub use gate::Destination;
pub use handle::Sound;
pub use hardware::Hardware;
pub use hearing::{HeardCall, Origin};
pub use input::{Block, Input, News, Tap};
pub use keyer::{Keyer, Keying, LEAD_RANGE_MS, TAIL_RANGE_MS};
pub use messages::{
    Command, Event, LEVEL_RANGE_DB, Opened, Play, Playing, Question, Status, Ticket,
};
pub use recorder::{LiveRecorder, RecordError};
pub use station::{PlayError, Played, Route, Stage, Station};
pub use stop::Stop;

pub use crate::device::serial::OPENING_PULSE_WARNING as PORT_PULSE_NOTICE;
pub use crate::device::sound::Card;

/// Locks even after a panic elsewhere: PTT must still be released then.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
