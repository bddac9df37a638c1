//! The calls heard so far, and those of them that pass the filter.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::dsp::Clip;
use crate::dsp::rate::SampleRate;
use crate::gui::kit;
use crate::gui::scope::Capture;
use crate::gui::technician::desk::Recorder;
use crate::service::sound::{HeardCall, Origin};
use crate::signals::dsc::{Call, Heard, formats};

pub const MAX_CALLS: usize = 20_000;
/// 64 MiB: about 470 VHF calls at 48 kHz. Older calls keep all but their audio.
const MAX_SAMPLES: usize = 16 << 20;

/// Counts calls from the first ever logged, so it outlives the dropping of older ones.
pub type Id = usize;

/// Where a call was heard.
#[derive(Clone, Debug, Default)]
pub struct Source {
    pub name: String,
    pub recorder: Recorder,
}

/// All that is known of a call but its audio.
#[derive(Debug)]
pub struct Entry {
    /// Its sample positions count from the start of its stream or file.
    pub heard: Heard,
    pub rate: SampleRate,
    /// The time of day in UTC, or the time into a recording.
    pub when: String,
    pub source: Source,
    pub summary: String,
    pub is_distress: bool,
    pub samples_lost_before: bool,
    first_sample: u64,
    searched: String,
}

impl Entry {
    pub fn new(call: &HeardCall, source: Source) -> Self {
        let rate = call.clip.rate;
        let first_sample = rate.samples(call.clip_start_s) as u64;
        let heard = call.in_stream();
        let when = match call.origin {
            Origin::Live => call.at.strftime("%H:%M:%SZ").to_string(),
            Origin::Ticket(_) => format!("{:.2} s", rate.seconds(heard.start_sample)),
        };
        let summary = kit::sentence(formats::summary(&heard));
        Self {
            is_distress: formats::call(&heard).is_some_and(|call| call.is_distress_class()),
            searched: format!("{when} {} {}", source.name, formats::text(&heard, rate))
                .to_lowercase(),
            samples_lost_before: call.samples_lost_before,
            source,
            heard,
            rate,
            when,
            summary,
            first_sample,
        }
    }

    /// `None` if it is damaged.
    pub fn call(&self) -> Option<Call> {
        formats::call(&self.heard)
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
    /// Every word must be found somewhere in the call.
    pub words: String,
}

impl Filter {
    fn passes(&self, entry: &Entry) -> bool {
        let is_of_kind = match self.kind {
            Kind::All => true,
            Kind::Good => entry.heard.is_good(),
            Kind::Damaged => !entry.heard.is_good(),
            Kind::Distress => entry.is_distress,
        };
        is_of_kind
            && self
                .words
                .split_whitespace()
                .all(|word| entry.searched.contains(word))
    }
}

#[derive(Default)]
pub struct MessageLog {
    entries: VecDeque<Arc<Entry>>,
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
        self.entries.push_back(Arc::new(entry));
        self.sample_count += audio.len();
        self.audio.push_back(audio);
        if self.entries.len() > MAX_CALLS {
            self.entries.pop_front();
            self.passing.pop_front_if(|oldest| *oldest == self.first_id);
            self.first_id += 1;
        }
        while self.sample_count > MAX_SAMPLES || self.audio.len() > self.entries.len() {
            self.sample_count -= self.audio.pop_front().map_or(0, |audio| audio.len());
        }
        id
    }

    /// The calls that pass the filter, each with whether samples were lost since the one before it.
    pub fn passing_with_losses(&self) -> Vec<(Arc<Entry>, bool)> {
        let (mut passing, mut has_loss) = (Vec::new(), false);
        for entry in &self.entries {
            has_loss |= entry.samples_lost_before;
            if self.filter.passes(entry) {
                passing.push((Arc::clone(entry), std::mem::take(&mut has_loss)));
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

    pub fn entries(&self) -> &VecDeque<Arc<Entry>> {
        &self.entries
    }

    /// Those that pass the filter, the oldest first.
    pub fn passing(&self) -> &VecDeque<Id> {
        &self.passing
    }

    pub fn entry(&self, id: Id) -> Option<&Arc<Entry>> {
        self.entries.get(id.checked_sub(self.first_id)?)
    }

    /// `None` once the audio has been dropped.
    pub fn clip(&self, id: Id) -> Option<Clip> {
        let first_with_audio = self.first_id + self.entries.len() - self.audio.len();
        let samples = Arc::clone(self.audio.get(id.checked_sub(first_with_audio)?)?);
        Some(Clip {
            rate: self.entry(id)?.rate,
            samples,
        })
    }

    pub fn capture(&self, id: Id) -> Option<Capture> {
        let entry = self.entry(id)?;
        let samples = self.clip(id).map(|clip| clip.samples).unwrap_or_default();
        Some(Capture::new(
            entry.rate,
            entry.first_sample,
            samples,
            Some(entry.heard.clone().into_message(entry.rate)),
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signals::dsc::Faults;
    use crate::signals::dsc::Receiver;
    use crate::signals::dsc::{Band, Mmsi};

    #[test]
    fn the_oldest_calls_and_the_oldest_audio_make_way() {
        let rate = SampleRate::new(8000).unwrap();
        let frame = Call::moored_alarm(Mmsi::DEMO_RECIPIENT, Mmsi::DEMO_OWN).frame();
        let samples = Faults::default().render(&frame, rate, 0.1).unwrap();
        let heard = Receiver::decode(rate, Some(Band::Vhf), &samples).remove(0);
        let entry = |number: usize| Entry {
            samples_lost_before: false,
            heard: heard.clone(),
            rate,
            when: String::new(),
            source: Source::default(),
            summary: number.to_string(),
            is_distress: number.is_multiple_of(2),
            first_sample: 0,
            searched: String::new(),
        };
        let audio: Arc<[f32]> = vec![0.0; MAX_SAMPLES / 128].into();
        let mut log = MessageLog::default();
        log.set_filter(&Filter {
            kind: Kind::Distress,
            ..Filter::default()
        });
        let end = MAX_CALLS + 3;
        (0..end).for_each(|number| assert_eq!(log.push(entry(number), Arc::clone(&audio)), number));

        assert_eq!(log.entries().len(), MAX_CALLS);
        assert!(log.entry(2).is_none());
        assert_eq!(log.entry(3).unwrap().summary, "3");
        assert!(log.passing().iter().copied().eq((4..end).step_by(2)));
        assert!(log.clip(end - 128).is_some() && log.clip(end - 129).is_none());
        assert!(log.capture(3).unwrap().samples.is_empty());
    }
}
