//! The messages heard so far, in bounded memory, and those of them that pass the filter.

use std::collections::VecDeque;
use std::sync::Arc;

use super::sound::{HeardMessage, Origin, Sound};
use crate::dsp::Clip;
use crate::signals::{Message, Stamp};

const MAX_MESSAGES: usize = 20_000;
/// 64 MiB: about 470 VHF calls at 48 kHz. Older calls keep all but their audio.
const MAX_SAMPLES: usize = 16 << 20;

/// Counts messages from the first ever logged, so it outlives the dropping of older ones.
pub type Id = usize;

/// Where a message was heard.
#[derive(Clone, Debug, Default)]
pub struct Source {
    pub name: String,
    pub recorder: Recorder,
}

/// Whose clock some audio was timed by.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Recorder {
    #[default]
    Unknown,
    /// It was computed here, so its clock is exact.
    None,
    /// A sound card, by its id.
    Card(String),
}

impl Recorder {
    pub fn input(sound: &Sound) -> Self {
        match &sound.status().input {
            Some(card) => Self::Card(card.id.clone()),
            None => Self::Unknown,
        }
    }
}

/// All that is known of a message but its audio.
#[derive(Debug)]
pub struct Entry {
    pub message: Message,
    /// The time of day in UTC, or the time into a recording.
    pub when: String,
    pub source: Source,
    /// Where its audio begins in the stream.
    pub first_sample: u64,
    received_at: Option<jiff::Timestamp>,
    is_distress: bool,
    searched: String,
}

impl Entry {
    pub fn new(message: Message, when: String, source: Source) -> Self {
        Self {
            is_distress: message.is_distress(),
            searched: format!("{when} {} {}", source.name, message.text()).to_lowercase(),
            first_sample: message.samples.start,
            received_at: None,
            message,
            when,
            source,
        }
    }

    pub fn heard(heard: &HeardMessage, source: Source) -> Self {
        let when = match heard.origin {
            Origin::Live => heard.at.strftime("%H:%M:%SZ").to_string(),
            Origin::Ticket(_) => format!("{:.2} s", heard.message.start_s()),
        };
        Self {
            first_sample: heard.first_sample,
            received_at: (heard.origin == Origin::Live).then_some(heard.at),
            ..Self::new(heard.message.clone(), when, source)
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    All,
    Good,
    Damaged,
    Distress,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Filter {
    pub kind: Kind,
    /// Every word must be found somewhere in the message.
    pub words: String,
}

impl Filter {
    fn passes(&self, entry: &Entry) -> bool {
        let is_of_kind = match self.kind {
            Kind::All => true,
            Kind::Good => entry.message.is_good(),
            Kind::Damaged => !entry.message.is_good(),
            Kind::Distress => entry.is_distress,
        };
        let mut words = self.words.split_whitespace();
        is_of_kind && words.all(|word| entry.searched.contains(word))
    }
}

#[derive(Default)]
pub struct MessageLog {
    entries: VecDeque<Entry>,
    first_id: Id,
    /// The audio of the newest entries.
    audio: VecDeque<Arc<[f32]>>,
    sample_count: usize,
    filter: Filter,
    passing: VecDeque<Id>,
}

impl MessageLog {
    pub fn push(&mut self, entry: Entry, audio: Arc<[f32]>) -> Id {
        let id = self.first_id + self.entries.len();
        if self.filter.passes(&entry) {
            self.passing.push_back(id);
        }
        self.entries.push_back(entry);
        self.sample_count += audio.len();
        self.audio.push_back(audio);
        if self.entries.len() > MAX_MESSAGES {
            self.entries.pop_front();
            self.passing.pop_front_if(|oldest| *oldest == self.first_id);
            self.first_id += 1;
        }
        while self.sample_count > MAX_SAMPLES || self.audio.len() > self.entries.len() {
            self.sample_count -= self.audio.pop_front().map_or(0, |audio| audio.len());
        }
        id
    }

    /// The messages that pass the filter. Each is marked if samples were lost since the one before it.
    pub fn for_export(&self) -> Vec<(Message, Stamp)> {
        let (mut passing, mut has_loss) = (Vec::new(), false);
        for entry in &self.entries {
            has_loss |= entry.message.samples_lost_before;
            if self.filter.passes(entry) {
                let message = Message {
                    samples_lost_before: std::mem::take(&mut has_loss),
                    ..entry.message.clone()
                };
                let stamp = Stamp {
                    received_at: entry.received_at,
                    source: entry.source.name.clone(),
                };
                passing.push((message, stamp));
            }
        }
        passing
    }

    pub fn clear(&mut self) {
        let first_id = self.first_id + self.entries.len();
        *self = Self {
            first_id,
            filter: self.filter.clone(),
            ..Self::default()
        };
    }

    pub fn set_filter(&mut self, filter: &Filter) {
        // An MMSI is often pasted with dashes.
        let is_number = !filter.words.contains(char::is_alphabetic);
        let words = if is_number {
            filter.words.replace('-', "")
        } else {
            filter.words.to_lowercase()
        };
        self.filter = Filter {
            words,
            kind: filter.kind,
        };
        let numbered = (self.first_id..).zip(&self.entries);
        self.passing = numbered
            .filter(|(_, entry)| self.filter.passes(entry))
            .map(|(id, _)| id)
            .collect();
    }

    pub fn entries(&self) -> &VecDeque<Entry> {
        &self.entries
    }

    /// Those that pass the filter, the oldest first.
    pub fn passing(&self) -> &VecDeque<Id> {
        &self.passing
    }

    pub fn entry(&self, id: Id) -> Option<&Entry> {
        self.entries.get(id.checked_sub(self.first_id)?)
    }

    /// `None` once the audio has been dropped.
    pub fn clip(&self, id: Id) -> Option<Clip> {
        let first_with_audio = self.first_id + self.entries.len() - self.audio.len();
        let samples = Arc::clone(self.audio.get(id.checked_sub(first_with_audio)?)?);
        Some(Clip {
            rate: self.entry(id)?.message.stream.rate(),
            samples,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::rate::SampleRate;
    use crate::signals::dsc::{Band, Call, Faults, Mmsi, Receiver};

    #[test]
    fn the_oldest_calls_and_the_oldest_audio_make_way() {
        let rate = SampleRate::new(8000).unwrap();
        let frame = Call::moored_alarm(Mmsi::DEMO_RECIPIENT, Mmsi::DEMO_OWN).frame();
        let samples = Faults::default().render(&frame, rate, 0.1).unwrap();
        let message = Receiver::decode(rate, Some(Band::Vhf), &samples)
            .remove(0)
            .into_message(rate);
        let entry = |number: usize| Entry {
            message: message.clone(),
            when: number.to_string(),
            source: Source::default(),
            is_distress: number.is_multiple_of(2),
            first_sample: 0,
            received_at: None,
            searched: String::new(),
        };
        let audio: Arc<[f32]> = vec![0.0; MAX_SAMPLES / 128].into();
        let mut log = MessageLog::default();
        log.set_filter(&Filter {
            kind: Kind::Distress,
            ..Filter::default()
        });
        let end = MAX_MESSAGES + 3;
        (0..end).for_each(|number| assert_eq!(log.push(entry(number), Arc::clone(&audio)), number));

        assert_eq!(log.entries().len(), MAX_MESSAGES);
        assert!(log.entry(2).is_none());
        assert_eq!(log.entry(3).unwrap().when, "3");
        assert!(log.passing().iter().copied().eq((4..end).step_by(2)));
        assert!(log.clip(end - 128).is_some() && log.clip(end - 129).is_none());
        assert!(log.clip(3).is_none());
    }
}
