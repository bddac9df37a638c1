//! One message in the log, and where it was heard.

use jiff::Timestamp;

use crate::check::SoundCardClock;
use crate::dsp::rounded;
use crate::io::call_store::{FORMAT, LogLine};
use crate::io::settings::Settings;
use crate::service::sound::{HeardMessage, Origin, Sound};
use crate::signals::{Message, Stamp};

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

impl Source {
    pub fn input(sound: &Sound) -> Self {
        let name = sound
            .status()
            .input
            .as_ref()
            .map_or("Input".into(), |card| card.name.clone());
        Self {
            name,
            recorder: Recorder::input(sound),
        }
    }
}

impl Recorder {
    pub fn input(sound: &Sound) -> Self {
        match &sound.status().input {
            Some(card) => Self::Card(card.id.clone()),
            None => Self::Unknown,
        }
    }

    /// Its clock, by the calibration that is kept for it.
    pub fn clock(&self, settings: &Settings) -> SoundCardClock {
        let figures = match self {
            Self::Unknown => None,
            Self::None => Some((0.0, 0.0)),
            Self::Card(card) => settings
                .clocks
                .get(card)
                .map(|kept| (kept.ppm, kept.uncertainty_ppm)),
        };
        let clock = figures.and_then(|(ppm, doubt_ppm)| SoundCardClock::new(ppm, doubt_ppm).ok());
        clock.unwrap_or_default()
    }
}

/// All that is known of a message but its audio.
#[derive(Debug)]
pub struct Entry {
    pub line: LogLine,
    pub recorder: Recorder,
    /// Where its audio begins in the stream.
    pub first_sample: u64,
    /// How long after its end it was acknowledged.
    pub acknowledged_after_s: Option<f64>,
    /// How often it has been heard, this time included.
    pub count: u32,
    pub(super) repeated_by: Option<Id>,
    /// Only while it is recent, or if its line can't give it back.
    pub(super) message: Option<Box<Message>>,
}

impl Entry {
    /// `received_at` is when a live message ended.
    pub fn new(message: Message, received_at: Option<Timestamp>, source: Source) -> Self {
        let to_millisecond = |at: Timestamp| at.round(jiff::Unit::Millisecond).unwrap_or(at);
        let date = received_at.map(|at| at.strftime("%Y-%m-%d %H:%M:%S").to_string());
        let line = LogLine {
            format: FORMAT,
            signal: message.signal.name.into(),
            received_at: received_at.map(to_millisecond),
            read_at: received_at
                .is_none()
                .then(|| to_millisecond(Timestamp::now())),
            start_s: rounded(message.start_s(), 4),
            end_s: rounded(message.end_s(), 4),
            good: message.is_good(),
            summary: message.summary(),
            alert: message.alert(),
            snr_db: message.snr_db().filter(|db| db.is_finite()).map(f32::round),
            own: false,
            samples_lost_before: message.samples_lost_before,
            acknowledges: None,
            repeats: None,
            words: distinct_words(&format!(
                "{} {} {}",
                date.unwrap_or_default(),
                source.name,
                message.text()
            )),
            heard: message.saved(),
            source: source.name,
        };
        Self {
            recorder: source.recorder,
            first_sample: message.samples.start,
            message: Some(message.into()),
            ..Self::from(line)
        }
    }

    pub fn heard(heard: &HeardMessage, source: Source) -> Self {
        let received_at = (heard.origin == Origin::Live).then_some(heard.at);
        let mut entry = Self::new(heard.message.clone(), received_at, source);
        (entry.first_sample, entry.line.own) = (heard.first_sample, heard.is_own);
        entry
    }

    /// `None` if only its summary was kept.
    pub fn message(&self) -> Option<Message> {
        self.message
            .as_deref()
            .cloned()
            .or_else(|| self.line.message())
    }

    /// The date and time in UTC, or the time into a recording.
    pub fn when(&self) -> String {
        match self.line.received_at {
            Some(at) => at.strftime("%Y-%m-%d %H:%M:%S").to_string(),
            None => format!("{:.2} s", self.line.start_s),
        }
    }

    pub fn stamp(&self) -> Stamp {
        Stamp {
            received_at: self.line.received_at,
            source: self.line.source.clone(),
        }
    }

    /// The time from the end of an earlier message of the same source to this one's start. `None`
    /// if that one is from an earlier reading of the recording.
    pub(super) fn gap_s(&self, earlier: &Self) -> Option<f64> {
        let (line, earlier) = (&self.line, &earlier.line);
        let gap_s = match (line.received_at, earlier.received_at) {
            (Some(at), Some(then)) => {
                at.duration_since(then).as_secs_f64().abs() - (line.end_s - line.start_s)
            }
            (None, None) if line.start_s > earlier.start_s => line.start_s - earlier.end_s,
            _ => return None,
        };
        Some(gap_s.max(0.0))
    }
}

impl From<LogLine> for Entry {
    fn from(line: LogLine) -> Self {
        Self {
            line,
            recorder: Recorder::Unknown,
            first_sample: 0,
            acknowledged_after_s: None,
            count: 1,
            repeated_by: None,
            message: None,
        }
    }
}

fn distinct_words(text: &str) -> String {
    let text = text.to_lowercase();
    let mut words: Vec<&str> = Vec::new();
    for word in text.split_whitespace() {
        if !words.contains(&word) {
            words.push(word);
        }
    }
    words.join(" ")
}
