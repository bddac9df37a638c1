//! The watch over a recording or a rehearsal: in its own time, with no journal and no siren.

use super::desk::Desk;
use super::messages::{Program, WatchEvent};
use super::program::Runner;
use super::rehearsal::Rehearsal;
use crate::install::watch::{Moment, Roster};
use crate::service::job::Supervisor;
use crate::signals::Message;

/// Past an alarm's five calls.
const REHEARSAL_MS: u64 = 3_600_000;

pub struct Replay {
    desk: Desk,
    program: Option<Program>,
    runner: Runner,
}

impl Replay {
    /// `complain` is told of each run that failed, from another thread.
    pub fn new(program: Option<Program>, complain: impl Fn(String) + Send + 'static) -> Self {
        let report = move |ended: Result<(), String>| ended.unwrap_or_else(&complain);
        Self {
            desk: Desk::default(),
            program,
            runner: Runner::start(&Supervisor::terminal(), report),
        }
    }

    pub fn hear(&mut self, message: &Message, roster: &Roster) -> Option<WatchEvent> {
        let at = Moment::recorded(message.end_s());
        let event = self.desk.hear(message, at, roster)?;
        self.run_program(&event);
        Some(event)
    }

    /// A virtual boat's whole alarm, in fast time.
    pub fn rehearse(&self) -> Vec<WatchEvent> {
        let events = Rehearsal::trip().run_until(REHEARSAL_MS, Moment::recorded);
        events.iter().for_each(|event| self.run_program(event));
        events
    }

    fn run_program(&self, event: &WatchEvent) {
        if let (Some(program), WatchEvent::Record(record)) = (&self.program, event) {
            self.runner.send(program, record);
        }
    }

    /// Waits for the programs.
    pub fn finish(self) {
        self.runner.finish();
    }
}
