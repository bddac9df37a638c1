//! What the unit bench is told, and what it tells.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

use super::connected::Connected;
use super::error::UnitError;
use super::finder::Finder;
use super::session::{SerialLine, Written};
use crate::dsp::rate::SampleRate;
use crate::install::{Backup, UnitHistory};
use crate::io::serial::PortInfo;
use crate::service::mailbox::Event;
use crate::unit::logic::{Cause, Channel, Config, INPUT_COUNT, LogEntry, Report};
use crate::unit::protocol::Command;
use crate::unit::simulator::Action;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    /// Each connection starts a fresh one, which holds the configuration last written to it.
    Virtual,
    Port(String),
}

/// They are carried out in the order sent.
#[derive(Clone, Debug, PartialEq)]
pub enum UnitCommand {
    RefreshPorts,
    /// Starts or stops the port finder.
    FindPort(bool),
    Connect(Target),
    Disconnect,
    /// Backs up, writes and reads back.
    Write(Box<Config>),
    DownloadLog,
    Arm,
    Disarm,
    Reset,
    WalkTest(bool),
    TrialCall,
    /// Any other command that the unit only has to accept.
    Order(Box<Command>),
    /// This and the rest are for the virtual unit. Any other ignores them.
    Act(Action),
    /// Its seconds to each real one, from 0 to 3600.
    SetSpeed(f64),
    SkipToNextCall,
}

impl UnitCommand {
    /// The [`UnitEvent::Finished`] that will answer it, if any.
    pub fn task(&self) -> Option<UnitTask> {
        Some(match self {
            Self::Connect(_) => UnitTask::Connect,
            Self::Write(_) => UnitTask::Write,
            Self::DownloadLog => UnitTask::DownloadLog,
            Self::Arm => UnitTask::Arm,
            Self::Disarm => UnitTask::Disarm,
            Self::Reset => UnitTask::Reset,
            Self::WalkTest(_) => UnitTask::WalkTest,
            Self::TrialCall => UnitTask::TrialCall,
            Self::Order(_) => UnitTask::Order,
            Self::RefreshPorts | Self::FindPort(_) | Self::Disconnect => return None,
            Self::Act(_) | Self::SetSpeed(_) | Self::SkipToNextCall => return None,
        })
    }
}

/// A command that the unit has to answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnitTask {
    Connect,
    Write,
    DownloadLog,
    Arm,
    Disarm,
    Reset,
    WalkTest,
    TrialCall,
    Order,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Done {
    Plain,
    Written(Box<Written>),
    /// Oldest first.
    Log(Vec<LogEntry>),
}

#[derive(Debug)]
pub enum UnitEvent {
    /// By then the [`UnitState`] shows its effect.
    Finished {
        task: UnitTask,
        result: Result<Done, UnitError>,
    },
    Unit(Report),
    /// The virtual unit is sending.
    Audio(CallAudio),
}

impl Event for UnitEvent {}

#[derive(Clone, Debug)]
pub struct CallAudio {
    pub cause: Cause,
    pub rate: SampleRate,
    /// With a little silence on each side.
    pub samples: Vec<f32>,
    /// The unit's time has run ahead of real time, so this must never key a radio.
    pub is_fast_forwarded: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Connection {
    #[default]
    Disconnected,
    Connected(Target),
    /// Contact was lost, and is being sought again.
    Reconnecting {
        target: Target,
        cause: String,
    },
}

impl Connection {
    pub fn target(&self) -> Option<&Target> {
        match self {
            Self::Disconnected => None,
            Self::Connected(target) | Self::Reconnecting { target, .. } => Some(target),
        }
    }
}

/// What has been done to the virtual unit's boat.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Boat {
    /// By [`crate::unit::logic::Input::index`].
    pub tripped: [bool; INPUT_COUNT],
    pub is_channel_busy: bool,
    pub has_power: bool,
    pub speed: f64,
}

impl Default for Boat {
    fn default() -> Self {
        Self {
            tripped: [false; INPUT_COUNT],
            is_channel_busy: false,
            has_power: true,
            speed: 1.0,
        }
    }
}

impl Boat {
    pub(super) fn follow(&mut self, action: Action) {
        match action {
            Action::Trip(input) => self.tripped[input.index()] = true,
            Action::Clear(input) => self.tripped[input.index()] = false,
            Action::Channel(channel) => self.is_channel_busy = channel == Channel::Busy,
            Action::PowerOff => self.has_power = false,
            Action::PowerOn => self.has_power = true,
            _ => {}
        }
    }
}

/// It is renewed several times a second, but the owner is woken only when more than time changes.
#[derive(Clone, Debug, Default)]
pub struct UnitState {
    pub ports: Vec<PortInfo>,
    pub finder: Finder,
    pub connection: Connection,
    pub working: Option<UnitTask>,
    /// `None` while nothing answers, so that no stale lamp is shown.
    pub unit: Option<Connected>,
    /// What that unit held before earlier writes, newest first.
    pub backups: Arc<Vec<Backup>>,
    /// `Some` with the virtual unit.
    pub boat: Option<Boat>,
    /// Oldest first. A status poll that showed nothing new is left out.
    pub serial_log: Arc<VecDeque<SerialLine>>,
    /// The past and, after [`Self::now_s`], the calls still due.
    pub history: UnitHistory,
    /// The history's time at an instant, and how fast it runs.
    pub(super) clock: Option<(f64, Instant, f64)>,
}

impl UnitState {
    /// The present on the history's axis.
    pub fn now_s(&self) -> f64 {
        self.clock.map_or(0.0, |(at_s, instant, speed)| {
            at_s + instant.elapsed().as_secs_f64() * speed
        })
    }
}
