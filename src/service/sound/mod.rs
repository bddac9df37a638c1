//! Everything that sounds or listens: keying, and decoding off the UI thread.
//!
//! The window drives it through one [`Sound`] handle. A command or a procedure, which may wait,
//! uses a [`TxPath`] and a [`LiveInput`] directly. Either way all audio leaves through the gate.

mod channel;
mod decoder;
mod emergency;
mod engine;
mod handle;
mod hardware;
mod input;
mod keyer;
mod lease;
mod listening;
mod messages;
mod outbox;
mod outcome;
mod own_sound;
pub mod policy;
mod recorder;
mod tasks;
mod tx_path;
mod unread;

pub use super::stop::Stop;
pub use decoder::LiveDecoder;
#[cfg(feature = "cli")]
pub use emergency::stop_on_signal;
pub use handle::Sound;
pub use hardware::Hardware;
pub use input::{Block, LiveInput, News, Tap};
pub use keyer::{Keyer, LEAD_RANGE_MS, TAIL_RANGE_MS};
pub use messages::{
    HeardMessage, LEVEL_RANGE_DB, Opened, Origin, Question, SoundCommand, SoundEvent, SoundStatus,
    Ticket, Unread,
};
pub use outcome::{PlayError, Played, Stage};
pub use own_sound::OwnSound;
pub use recorder::LiveRecorder;
pub use tx_path::{Route, TxPath};
