//! The link to an alarm unit, real or virtual.
//!
//! The window uses [`UnitBench`], which keeps the link on a thread. A command that runs to its end
//! uses a [`Session`] directly.

mod finder;
mod history;
mod peer;
#[cfg(unix)]
mod serve;
mod session;
mod state;
mod verify;
mod virtual_unit;
mod worker;

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub use finder::Finder;
pub(crate) use history::seconds;
pub use history::{Span, SpanKind, UnitHistory, what_if};
pub(crate) use peer::audio_with_silence;
#[cfg(unix)]
pub use serve::{ServeError, Server};
pub use session::{PortWire, SerialLine, Session, UnitError, Wire, Written};
pub use state::{
    CallAudio, Connected, Connection, Done, Target, UnitCommand, UnitEvent, UnitState, UnitTask,
};
pub use verify::verify;
pub use virtual_unit::VirtualUnit;

/// Commands in, events out. No call blocks, and no port is opened until one is chosen.
pub struct UnitBench {
    commands: Sender<UnitCommand>,
    outbox: Arc<Outbox>,
}

impl UnitBench {
    /// Backups go under `home`. `wake` is called when there is something new to show.
    pub fn start(home: Option<PathBuf>, wake: impl Fn() + Send + Sync + 'static) -> Self {
        let outbox = Arc::new(Outbox {
            contents: Mutex::default(),
            wake: Box::new(wake),
        });
        let (commands, received) = channel();
        let workers_outbox = Arc::clone(&outbox);
        std::thread::spawn(move || worker::Worker::new(home, workers_outbox).run(&received));
        Self { commands, outbox }
    }

    pub fn send(&self, command: UnitCommand) {
        // The worker ends only when this handle does.
        let _ = self.commands.send(command);
    }

    pub fn state(&self) -> Arc<UnitState> {
        Arc::clone(&self.outbox.lock().0)
    }

    /// What has happened since this was last asked. The oldest are dropped if nobody asks.
    pub fn events(&self) -> Vec<UnitEvent> {
        self.outbox.lock().1.drain(..).collect()
    }
}

struct Outbox {
    contents: Mutex<(Arc<UnitState>, VecDeque<UnitEvent>)>,
    wake: Box<dyn Fn() + Send + Sync>,
}

impl Outbox {
    fn lock(&self) -> MutexGuard<'_, (Arc<UnitState>, VecDeque<UnitEvent>)> {
        self.contents.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn post(&self, state: UnitState, events: impl Iterator<Item = UnitEvent>, has_news: bool) {
        let mut contents = self.lock();
        contents.0 = Arc::new(state);
        events.for_each(|event| session::keep(&mut contents.1, event));
        drop(contents);
        if has_news {
            (self.wake)();
        }
    }
}
