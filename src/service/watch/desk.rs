//! Where a message becomes a record: judged, applied, and on disk before anyone is told.

use std::path::Path;
use std::sync::Arc;

use super::messages::WatchEvent;
use crate::install::watch::{Journal, JournalError, Moment, Record, Roster, Watch};
use crate::io::files::FileError;
use crate::signals::Message;
use crate::signals::dsc::field::{self, Key};
use crate::signals::dsc::{Heard, hazard};

/// By default it has no journal, as for a recording.
#[derive(Default)]
pub struct Desk {
    /// Shared with whoever shows it, and copied on a change.
    watch: Arc<Watch>,
    journal: Option<Journal>,
    unsaved: Option<String>,
    is_rehearsal: bool,
}

impl Desk {
    /// Takes up where the journal in `home` left off, with a warning if it is damaged. Only another
    /// watch is an error: with a journal that can't be used, the watch goes on without.
    pub fn open(home: Option<&Path>) -> Result<(Self, Option<String>), JournalError> {
        let (mut desk, mut warning) = (Self::default(), None);
        match home.map(Journal::open) {
            Some(Ok((journal, recovered))) => {
                (desk.watch, desk.journal) = (recovered.watch.into(), Some(journal));
                warning = recovered.warning;
            }
            Some(Err(taken @ JournalError::Taken(_))) => return Err(taken),
            Some(Err(error)) => desk.unsaved = Some(error.to_string()),
            None => desk.unsaved = Some("this account has no home folder; set CH70_HOME".into()),
        }
        Ok((desk, warning))
    }

    /// Its records are marked, and never journaled.
    pub(super) fn for_rehearsal() -> Self {
        Self {
            is_rehearsal: true,
            ..Self::default()
        }
    }

    pub fn watch(&self) -> &Arc<Watch> {
        &self.watch
    }

    /// Why records aren't reaching the disk.
    pub fn unsaved(&self) -> Option<&str> {
        self.unsaved.as_deref()
    }

    /// Takes a message that ended at this moment.
    pub fn hear(&mut self, message: &Message, at: Moment, roster: &Roster) -> Option<WatchEvent> {
        let Some(call) = message.dsc_call() else {
            let suspicion = suspicion(message.dsc()?, roster)?;
            let warning = format!("{suspicion}. {}", message.summary());
            return Some(WatchEvent::Warning(warning));
        };
        Some(self.commit(self.watch.judge(&call, at, roster)?))
    }

    /// As [`Self::hear`], where somebody must be woken: what seems to be an alarm is raised too.
    pub(super) fn hear_live(
        &mut self,
        message: &Message,
        at: Moment,
        roster: &Roster,
    ) -> Option<WatchEvent> {
        let damaged = message.dsc().filter(|_| message.dsc_call().is_none());
        let judge = |it: &Heard| {
            self.watch
                .judge_damaged(&it.call.symbol_values(), at, roster)
        };
        match damaged.and_then(judge) {
            Some(record) => Some(self.commit(record)),
            None => self.hear(message, at, roster),
        }
    }

    pub fn acknowledge(&mut self, id: u64, at: Moment) -> Option<WatchEvent> {
        Some(self.commit(self.watch.acknowledgement(id, at)?))
    }

    pub fn acknowledge_all(&mut self, at: Moment) -> Vec<WatchEvent> {
        let ids: Vec<u64> = self.watch.waiting().map(|alert| alert.id).collect();
        let acknowledge = |id| self.acknowledge(id, at);
        ids.into_iter().filter_map(acknowledge).collect()
    }

    pub(super) fn commit(&mut self, mut record: Record) -> WatchEvent {
        record.is_rehearsal = self.is_rehearsal;
        Arc::make_mut(&mut self.watch).apply(record.clone());
        self.write(|journal, watch| journal.append(&record, watch));
        WatchEvent::Record(record.into())
    }

    /// Drops what is over, and tries again to save what couldn't be.
    pub(super) fn tidy(&mut self, now: Moment) {
        Arc::make_mut(&mut self.watch).retire(now.seconds());
        self.write(Journal::save);
    }

    fn write(&mut self, write: impl FnOnce(&mut Journal, &Watch) -> Result<(), FileError>) {
        if let Some(journal) = &mut self.journal {
            let written = write(journal, &self.watch);
            self.unsaved = written.err().map(|error| error.to_string());
        }
    }
}

/// Why a damaged call matters, if it does. It raises no alarm, since any of its symbols may be wrong.
fn suspicion(heard: &Heard, roster: &Roster) -> Option<String> {
    let symbols = heard.call.symbol_values();
    if let Some(hazard) = hazard::of_symbols(&symbols).filter(|it| it.is_distress) {
        return Some(format!("a damaged call may have been {}", hazard.what));
    }
    let boat = roster.boat(field::find(&symbols, Key::From)?.mmsi()?);
    let title = boat.vessel.is_some().then(|| boat.title())?;
    Some(format!("a damaged call may have come from {title}"))
}

pub fn now() -> Moment {
    Moment::at(jiff::Timestamp::now())
}
