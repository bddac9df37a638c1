//! Everything that sounds or listens: the transmit gate, keying, and decoding off the UI thread.
//!
//! The window drives it through one [`Sound`] handle. A command or a procedure, which may wait,
//! uses a [`TxPath`] and an [`LiveInput`] directly. Either way all audio leaves through [`gate`].

mod channel;
mod decoder;
mod emergency;
mod engine;
mod handle;
mod hardware;
mod hearing;
mod input;
mod keyer;
mod messages;
mod outbox;
mod recorder;
mod stop;
mod tasks;
mod tx_path;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use decoder::LiveDecoder;
#[cfg(feature = "cli")]
pub use emergency::stop_on_signal;
pub use engine::Job;
pub use handle::Sound;
pub use hardware::Hardware;
pub use hearing::{HeardCall, Origin};
pub use input::{Block, LiveInput, News, Tap};
pub use keyer::{Keyer, LEAD_RANGE_MS, TAIL_RANGE_MS};
pub use messages::{
    LEVEL_RANGE_DB, Opened, Play, Question, SoundCommand, SoundEvent, SoundStatus, Ticket,
};
pub use recorder::LiveRecorder;
pub use stop::Stop;
pub use tx_path::{PlayError, Played, Route, Stage, TxPath};

/// Locks even after a panic elsewhere: PTT must still be released then.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
