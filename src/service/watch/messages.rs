//! What goes into a live watch, and what comes out.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::folder::Boats;
use crate::install::watch::{Alert, Moment, Record, Watch};
use crate::service::mailbox::{self, Mailbox};

pub type Outbox = Mailbox<WatchState, WatchEvent>;

/// What the watch should be doing. It changes only what differs from the last orders.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Orders {
    pub is_on: bool,
    pub folder: Option<PathBuf>,
    /// An input's id or name, or `None` for the system's default.
    pub input: Option<String>,
    pub program: Option<Program>,
}

/// The user's program.
#[derive(Clone, Debug, PartialEq)]
pub struct Program {
    pub path: PathBuf,
    pub timeout: Duration,
}

#[derive(Clone, Debug, PartialEq)]
pub enum WatchCommand {
    Orders(Orders),
    /// By the id of a real alert.
    Acknowledge(u64),
    AcknowledgeAll,
    /// Trips a virtual boat, or ends that.
    Rehearse(bool),
    TestSiren,
}

#[derive(Clone, Debug, PartialEq)]
pub enum WatchEvent {
    Record(Box<Record>),
    /// Something that went wrong once. What stays wrong is in the state.
    Warning(String),
}

impl mailbox::Event for WatchEvent {}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Duty {
    #[default]
    Off,
    /// Another watch has the journal. This one goes on trying.
    Refused(String),
    On(Hearing),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Hearing {
    #[default]
    Opening,
    /// The input of this name has given nothing but zeros so far.
    Lifeless(String),
    Listening(String),
    Failed(String),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum SirenState {
    #[default]
    Unknown,
    /// The output of this name is there, and was declared a speaker.
    Set(String),
    Sounding(String),
    Mute(String),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct WatchState {
    pub duty: Duty,
    pub watch: Arc<Watch>,
    pub boats: Arc<Boats>,
    pub siren: SirenState,
    /// Why records aren't reaching the disk.
    pub unsaved: Option<String>,
    /// How the user's program last did, or why it can't run. `None` while it is untried.
    pub program: Option<Result<(), String>>,
    /// When a good call of any kind was last heard: the only proof of the radio and its antenna.
    pub last_call: Option<Moment>,
    /// What the rehearsal has raised, while there is one.
    pub rehearsal: Option<Arc<Watch>>,
}

impl Program {
    pub const USUAL_TIMEOUT: Duration = Duration::from_secs(20);
}

impl WatchState {
    /// What nobody has acknowledged, the most pressing first.
    pub fn waiting(&self) -> Vec<&Alert> {
        let watches = std::iter::once(&self.watch).chain(&self.rehearsal);
        let mut waiting: Vec<&Alert> = watches.flat_map(|watch| watch.waiting()).collect();
        waiting.sort_by_key(|alert| alert.rank());
        waiting
    }
}
