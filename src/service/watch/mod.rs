//! The harbor watch at work, for the window and the command alike.
//!
//! One worker owns the [`Desk`], where a call is judged and journaled. Whatever could hang has a
//! thread of its own: the input, the folder, the siren and the user's program. So none can keep an
//! alarm from being shown. Nothing here opens a port, and only the siren opens an output.

mod acknowledge;
mod desk;
mod ear;
mod folder;
mod messages;
mod program;
mod rehearsal;
mod replay;
mod siren;
mod worker;

use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use super::job::{BackgroundJob, Supervisor};
use super::sound::Hardware;
use messages::Outbox;
use worker::Worker;

pub use acknowledge::acknowledge_all;
pub use desk::{Desk, now};
pub use ear::channel_70;
pub use folder::Boats;
pub use messages::{
    Duty, Hearing, Orders, Program, SirenState, WatchCommand, WatchEvent, WatchState,
};
pub use replay::Replay;
pub use siren::{SoundSource, siren};

/// The handle on a live watch. No call on it waits, but [`Self::finish`].
pub struct HarborWatch {
    commands: mpsc::Sender<WatchCommand>,
    outbox: Arc<Outbox>,
    job: BackgroundJob<()>,
}

impl HarborWatch {
    /// Listens to nothing until it has [`Orders`]. `home` holds the journal.
    pub fn start(
        hardware: Hardware,
        home: Option<PathBuf>,
        sound: SoundSource,
        supervisor: &Supervisor,
    ) -> Self {
        let outbox = Outbox::new(WatchState::default(), supervisor.clone());
        let (commands, inbox) = mpsc::channel();
        let shared = Arc::clone(&outbox);
        let job = BackgroundJob::spawn("the harbor watch", supervisor, move |stop| {
            Worker::new(hardware, home, sound, shared).run(&inbox, stop);
        });
        Self {
            commands,
            outbox,
            job,
        }
    }

    pub fn send(&self, command: WatchCommand) {
        // A worker that has gone is seen by `is_running`.
        let _ = self.commands.send(command);
    }

    pub fn state(&self) -> Arc<WatchState> {
        self.outbox.state()
    }

    /// Takes the events so far, oldest first.
    pub fn events(&self) -> Vec<WatchEvent> {
        self.outbox.take_events()
    }

    /// It ends only when told to, or on a bug.
    pub fn is_running(&self) -> bool {
        self.job.is_running()
    }

    /// Stops, and waits this long at most for the user's programs.
    pub fn finish(&self, longest: Duration) {
        self.job.stop();
        self.job.wait(longest);
    }
}
