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
pub use history::{CallMark, History, Span, SpanKind, what_if};
pub(crate) use peer::audio_with_silence;
#[cfg(unix)]
pub use serve::{ServeError, Server};
pub use session::{PortWire, SerialLine, Session, UnitError, Wire, Written};
pub use state::{
    Boat, CallAudio, Command, Connected, Connection, Done, Event, State, Target, Task,
};
pub use verify::{Finding, Verdict, Verification, verify};
pub use virtual_unit::VirtualUnit;

/// Commands in, events out. No call blocks, and no port is opened until one is chosen.
pub struct UnitBench {
    commands: Sender<Command>,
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

    pub fn send(&self, command: Command) {
        // The worker ends only when this handle does.
        let _ = self.commands.send(command);
    }

    pub fn state(&self) -> Arc<State> {
        Arc::clone(&self.outbox.lock().0)
    }

    /// What has happened since this was last asked. The oldest are dropped if nobody asks.
    pub fn events(&self) -> Vec<Event> {
        self.outbox.lock().1.drain(..).collect()
    }
}

struct Outbox {
    contents: Mutex<(Arc<State>, VecDeque<Event>)>,
    wake: Box<dyn Fn() + Send + Sync>,
}

impl Outbox {
    fn lock(&self) -> MutexGuard<'_, (Arc<State>, VecDeque<Event>)> {
        self.contents.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn post(&self, state: State, events: impl Iterator<Item = Event>, has_news: bool) {
        let mut contents = self.lock();
        contents.0 = Arc::new(state);
        events.for_each(|event| session::keep(&mut contents.1, event));
        drop(contents);
        if has_news {
            (self.wake)();
        }
    }
}
