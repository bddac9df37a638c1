//! Keeping the log: its dates, and which entries stay when it is full. Calls outlive chatter.

use crate::unit::logic::{Event, Fault, INPUT_COUNT, LogEntry};
use crate::unit::protocol::Log;

/// The latest minor entries keep this much room, however many vital ones there are.
const MINOR_ENTRIES: usize = 30;

#[derive(Clone, Copy, Default, PartialEq)]
enum Stage {
    #[default]
    Rearmed,
    Set,
    Cleared,
}

/// Follows a log from its oldest entry, since only an alarm's first setting and clearing are vital.
#[derive(Default)]
struct Ranker([Stage; INPUT_COUNT]);

impl Ranker {
    fn is_vital(&mut self, event: Event) -> bool {
        let mut advance = |index: usize, from, to| {
            let is_first = self.0[index] == from;
            if is_first {
                self.0[index] = to;
            }
            is_first
        };
        match event {
            Event::AlarmSet(input) => advance(input.index(), Stage::Rearmed, Stage::Set),
            Event::AlarmCleared(input) => advance(input.index(), Stage::Set, Stage::Cleared),
            Event::Rearmed(input) => {
                self.0[input.index()] = Stage::Rearmed;
                true
            }
            Event::Configured { .. } | Event::Erased => {
                *self = Self::default();
                true
            }
            Event::Call(_)
            | Event::Silenced(_)
            | Event::Fault {
                fault: Fault::Memory,
                ..
            } => true,
            _ => false,
        }
    }
}

/// Whether `event` would be vital as the next entry of `log`.
pub(super) fn is_vital(log: &Log, event: Event) -> bool {
    let mut ranker = Ranker::default();
    for entry in log {
        ranker.is_vital(entry.report.event);
    }
    ranker.is_vital(event)
}

pub fn latest_number(log: &Log) -> u32 {
    log.back().map_or(0, |entry| entry.number)
}

/// Dates each entry of one start from its uptime.
pub fn date_start(log: &mut Log, boot: u32, started_at_unix_s: u32) {
    for entry in log.iter_mut().filter(|it| it.report.boot == boot) {
        entry.unix_s = started_at_unix_s.checked_add((entry.report.uptime_ms / 1000) as u32);
    }
}

pub fn push(log: &mut Log, entry: LogEntry) {
    if log.is_full() {
        let mut ranker = Ranker::default();
        let mut minor = log
            .iter()
            .enumerate()
            .filter(|(_, it)| !ranker.is_vital(it.report.event));
        let oldest_minor = minor.next().map_or(0, |(index, _)| index);
        let dropped = if minor.count() >= MINOR_ENTRIES {
            oldest_minor
        } else {
            0
        };
        for index in (0..dropped).rev() {
            log.swap(index, index + 1);
        }
        log.pop_front();
    }
    _ = log.push_back(entry);
}
