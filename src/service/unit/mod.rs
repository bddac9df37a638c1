//! The link to an alarm unit, real or virtual.
//!
//! The window uses [`UnitBench`], which keeps the link on a thread. A command that runs to its end
//! uses a [`Session`] directly.

mod connected;
mod error;
mod finder;
mod peer;
#[cfg(unix)]
mod serve;
mod session;
mod state;
mod verify;
mod virtual_unit;
mod worker;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};

use super::job::{BackgroundJob, Supervisor};
use super::mailbox::Mailbox;
use super::stop::Stop;
use worker::Worker;

pub use connected::Connected;
pub use error::UnitError;
pub use finder::Finder;
pub(crate) use peer::audio_with_silence;
#[cfg(unix)]
pub use serve::{ServeError, Server};
pub use session::{PortWire, SerialLine, Session, Wire, Written};
pub use state::{CallAudio, Connection, Done, Target, UnitCommand, UnitEvent, UnitState, UnitTask};
pub use verify::verify;
pub use virtual_unit::VirtualUnit;

/// Commands in, events out. No call blocks, and no port is opened until one is chosen.
pub struct UnitBench {
    commands: Sender<UnitCommand>,
    mailbox: Arc<Mailbox<UnitState, UnitEvent>>,
    _worker: BackgroundJob<()>,
}

impl UnitBench {
    /// Backups go under `home`.
    pub fn start(home: Option<PathBuf>, supervisor: Supervisor) -> Self {
        let mailbox = Mailbox::new(UnitState::default(), supervisor);
        let (commands, received) = channel();
        let outbox = Arc::clone(&mailbox);
        let work = move |stop: &Stop| Worker::new(home, outbox).run(&received, stop);
        Self {
            commands,
            _worker: BackgroundJob::spawn("the link to the unit", &mailbox.supervisor, work),
            mailbox,
        }
    }

    pub fn send(&self, command: UnitCommand) {
        // The worker ends only when this handle does.
        let _ = self.commands.send(command);
    }

    pub fn state(&self) -> Arc<UnitState> {
        self.mailbox.state()
    }

    /// What has happened since this was last asked. The oldest are dropped if nobody asks.
    pub fn events(&self) -> Vec<UnitEvent> {
        self.mailbox.take_events()
    }
}
