//! The messages in order, their links to each other, and the rows that the filter leaves.

use std::collections::VecDeque;
use std::sync::Arc;

use super::entry::{Entry, Id};
use super::filter::{Filter, Search};
use super::stations::Stations;
use crate::dsp::Clip;
use crate::io::call_store::LogLine;
use crate::signals::{Form, Message, Stamp};

pub(super) const MAX_MESSAGES: usize = 100_000;
/// 64 MiB: about 470 VHF calls at 48 kHz. Older calls keep all but their audio.
const MAX_SAMPLES: usize = 16 << 20;
/// How many messages back a link may reach.
const LINK_REACH: usize = 200;
/// M.493 has a caller wait five minutes for an answer.
const LONGEST_ANSWER_S: f64 = 300.0;
/// A moored-vessel alarm repeats after 15 minutes.
const LONGEST_REPEAT_S: f64 = 1200.0;

pub struct MessageLog {
    entries: VecDeque<Entry>,
    first_id: Id,
    /// The audio of the newest entries.
    audio: VecDeque<Arc<[f32]>>,
    sample_count: usize,
    search: Search,
    /// How many entries the filter passes, folded ones too.
    passing_count: usize,
    rows: VecDeque<Id>,
}

/// Messages on their way to a file. Taking them is quick, and printing them is not.
pub struct Export(Vec<(Result<Message, Box<LogLine>>, Stamp, bool)>);

impl Default for MessageLog {
    fn default() -> Self {
        Self {
            entries: VecDeque::new(),
            // The ids below are for the messages on disk, which may come after the first new ones.
            first_id: MAX_MESSAGES,
            audio: VecDeque::new(),
            sample_count: 0,
            search: Search::default(),
            passing_count: 0,
            rows: VecDeque::new(),
        }
    }
}

impl MessageLog {
    /// The latest messages on disk, to be put before those of a new log.
    pub fn of_lines(lines: Vec<LogLine>) -> Self {
        let mut log = Self {
            entries: VecDeque::with_capacity(lines.len()),
            first_id: MAX_MESSAGES.saturating_sub(lines.len()),
            ..Self::default()
        };
        for line in lines {
            log.add(line.into());
        }
        log
    }

    /// Puts what was on disk before what has come since the start.
    pub fn put_after(&mut self, mut earlier: Self) {
        if earlier.end_id() == self.first_id {
            earlier.entries.append(&mut self.entries);
            (self.entries, self.first_id) = (earlier.entries, earlier.first_id);
            self.find_rows();
            self.make_way();
        }
    }

    pub fn push(&mut self, mut entry: Entry, audio: Arc<[f32]>) -> Id {
        self.find_link(&mut entry);
        self.sample_count += audio.len();
        self.audio.push_back(audio);
        let id = self.add(entry);
        self.make_way();
        id
    }

    fn end_id(&self) -> Id {
        self.first_id + self.entries.len()
    }

    /// The messages of the same source shortly before a new one, the latest first, each with the gap.
    fn before<'a>(&'a self, new: &'a Entry) -> impl Iterator<Item = (Id, &'a Entry, f64)> {
        let numbered = (self.first_id..self.end_id()).zip(&self.entries);
        let near = numbered.rev().take(LINK_REACH);
        near.filter(|(_, it)| it.line.source == new.line.source)
            .map_while(|(id, it)| Some((id, it, new.gap_s(it)?)))
    }

    /// An acknowledged call is not folded under its repeat, which may go unanswered.
    fn find_link(&self, new: &mut Entry) {
        let Some(message) = new.message() else { return };
        let find = |longest_s: f64, is_linked: &dyn Fn(&Entry) -> bool| {
            let near = self
                .before(new)
                .take_while(|&(.., gap_s)| gap_s <= longest_s);
            near.map(|(_, it, _)| it).find(|it| is_linked(it))
        };
        let is_open =
            |it: &&Entry| it.acknowledged_after_s.is_none() && it.line.acknowledges.is_none();
        let asked = find(LONGEST_ANSWER_S, &|it| {
            it.message().is_some_and(|it| message.acknowledges(&it))
        });
        let first = find(LONGEST_REPEAT_S, &|it| {
            (&it.line.summary, it.line.own) == (&new.line.summary, new.line.own)
                && it.message().is_some_and(|it| message.repeats(&it))
        });
        let [asked, first] = [asked, first].map(|it| it.filter(is_open).map(|it| it.line.start_s));
        (new.line.acknowledges, new.line.repeats) = (asked, first.filter(|_| asked.is_none()));
    }

    fn add(&mut self, mut entry: Entry) -> Id {
        let id = self.end_id();
        let linked = entry
            .line
            .acknowledges
            .or(entry.line.repeats)
            .and_then(|start_s| {
                let found = self
                    .before(&entry)
                    .find(|(_, it, _)| it.line.start_s == start_s);
                found.map(|(earlier_id, _, gap_s)| (earlier_id, gap_s))
            });
        if let Some((earlier_id, gap_s)) = linked {
            let earlier = &mut self.entries[earlier_id - self.first_id];
            if entry.line.acknowledges.is_some() {
                earlier.acknowledged_after_s = Some(gap_s);
            } else {
                (earlier.repeated_by, entry.count) = (Some(id), earlier.count + 1);
                if let (Ok(row), false) = (
                    self.rows.binary_search(&earlier_id),
                    self.search.is_unfolded,
                ) && self.search.finds(&entry.line)
                {
                    self.rows.remove(row);
                }
            }
        }
        if self.search.finds(&entry.line) {
            self.passing_count += 1;
            self.rows.push_back(id);
        }
        self.entries.push_back(entry);
        id
    }

    fn make_way(&mut self) {
        while self.entries.len() > MAX_MESSAGES {
            let oldest = self.entries.pop_front();
            self.passing_count -= usize::from(oldest.is_some_and(|it| self.search.finds(&it.line)));
            self.rows.pop_front_if(|oldest| *oldest == self.first_id);
            self.first_id += 1;
        }
        while self.sample_count > MAX_SAMPLES || self.audio.len() > self.entries.len() {
            let index = self.entries.len().checked_sub(self.audio.len());
            if let Some(entry) = index.map(|index| &mut self.entries[index]) {
                entry.message.take_if(|_| entry.line.heard.is_some());
            }
            self.sample_count -= self.audio.pop_front().map_or(0, |audio| audio.len());
        }
    }

    /// The messages that pass the filter, folded ones too. Each is marked if samples were lost since
    /// the one before it.
    pub fn for_export(&self) -> Export {
        let (mut passing, mut has_loss) = (Vec::new(), false);
        for entry in &self.entries {
            has_loss |= entry.line.samples_lost_before;
            if self.search.finds(&entry.line) {
                let message = entry
                    .message
                    .as_deref()
                    .cloned()
                    .ok_or_else(|| entry.line.clone().into());
                passing.push((message, entry.stamp(), std::mem::take(&mut has_loss)));
            }
        }
        Export(passing)
    }

    pub fn clear(&mut self) {
        *self = Self {
            // One further, so that nothing from disk can be put before it.
            first_id: self.end_id() + 1,
            search: std::mem::take(&mut self.search),
            ..Self::default()
        };
    }

    pub fn set_filter(&mut self, filter: &Filter, stations: &Stations) {
        self.search = Search::new(filter, stations);
        self.find_rows();
    }

    /// A repeat stands for the call before it only if the filter passes both.
    fn find_rows(&mut self) {
        let passes: Vec<bool> = self
            .entries
            .iter()
            .map(|it| self.search.finds(&it.line))
            .collect();
        let is_folded = |it: &Entry| {
            !self.search.is_unfolded && it.repeated_by.is_some_and(|id| passes[id - self.first_id])
        };
        let numbered = (self.first_id..).zip(&self.entries).zip(&passes);
        self.rows = numbered
            .filter(|&((_, it), &passes)| passes && !is_folded(it))
            .map(|((id, _), _)| id)
            .collect();
        self.passing_count = passes.iter().filter(|&&passes| passes).count();
    }

    pub fn entries(&self) -> &VecDeque<Entry> {
        &self.entries
    }

    /// The oldest first.
    pub(super) fn ids(&self) -> std::ops::Range<Id> {
        self.first_id..self.end_id()
    }

    pub fn passing_count(&self) -> usize {
        self.passing_count
    }

    /// Those that pass the filter and aren't folded, the oldest first.
    pub fn rows(&self) -> &VecDeque<Id> {
        &self.rows
    }

    /// Folded ones too: a repeat has the same symbols, but not always the same tones.
    pub fn passing_with_audio(&self) -> impl Iterator<Item = Id> {
        let ids = self.end_id() - self.audio.len()..self.end_id();
        ids.filter(|&id| self.entry(id).is_some_and(|it| self.search.finds(&it.line)))
    }

    /// The row that stands for a message: its own, or its latest repeat's. `None` if it is hidden.
    pub fn row_of(&self, id: Id) -> Option<Id> {
        let mut repeats = std::iter::successors(Some(id), |&id| self.entry(id)?.repeated_by);
        repeats.find(|id| self.rows.binary_search(id).is_ok())
    }

    pub fn entry(&self, id: Id) -> Option<&Entry> {
        self.entries.get(id.checked_sub(self.first_id)?)
    }

    /// `None` once the audio has been dropped.
    pub fn clip(&self, id: Id) -> Option<Clip> {
        let first_with_audio = self.end_id() - self.audio.len();
        let samples = Arc::clone(self.audio.get(id.checked_sub(first_with_audio)?)?);
        let rate = self.entry(id)?.message.as_ref()?.stream.rate();
        Some(Clip { rate, samples })
    }
}

impl Export {
    pub fn text(self, form: Form) -> String {
        form.file(
            self.0
                .into_iter()
                .filter_map(|(message, stamp, samples_lost_before)| {
                    let message = message.map_or_else(|line| line.message(), Some)?;
                    Some((
                        Message {
                            samples_lost_before,
                            ..message
                        },
                        Some(stamp),
                    ))
                }),
        )
    }
}
