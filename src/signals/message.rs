//! A decoded message of any signal, which is all that the log, the exports, the reports and the scope see.

use std::any::Any;
use std::fmt::Debug;
use std::ops::{Deref, Range};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::annotation::Annotations;
use crate::check::Check;
use crate::dsp::{Samples, Stream};

/// What is fixed about a signal.
#[derive(Debug, PartialEq)]
pub struct SignalInfo {
    /// The `signal` key of its JSON. Scripts rely on it.
    pub name: &'static str,
    /// What users call one of its messages.
    pub noun: &'static str,
    /// The longest from a message's start to its report, or that a meter looks back. It sizes the histories.
    pub longest_s: f64,
    /// Empty if the signal has no messages.
    pub csv_header: &'static str,
}

/// What to count these signals' messages as: their own noun, if they share one.
pub fn shared_noun(nouns: impl IntoIterator<Item = &'static str>) -> Option<&'static str> {
    (nouns.into_iter()).reduce(|one, other| if one == other { one } else { "message" })
}

/// A summary as JSON and CSV spell it, since scripts may match on it.
pub(super) fn for_scripts(summary: &str) -> String {
    summary.replace("acknowledgment", "acknowledgement")
}

/// A label and a frequency in Hz, to mark on a spectrum.
pub type Marker = (&'static str, f64);

/// Why a message must be seen at once, the gravest last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Alert {
    Urgency,
    Distress,
}

impl Alert {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Urgency => "Urgency",
            Self::Distress => "Distress",
        }
    }
}

/// Cheap to clone and to keep: every printed form is made on demand, by its [`Content`].
#[derive(Clone, Debug)]
pub struct Message {
    pub signal: &'static SignalInfo,
    pub stream: Stream,
    /// Where it lies. Like every position in it, this counts from the start of the stream.
    pub samples: Range<u64>,
    /// The input lost samples between the message before this one and this one's end.
    pub samples_lost_before: bool,
    pub content: Arc<dyn Content>,
}

/// A signal's own part of a [`Message`].
pub trait Content: Any + Debug + Send + Sync {
    /// Read whole, with every check of the signal's own holding.
    fn is_good(&self) -> bool;

    /// One line that says what was heard.
    fn summary(&self) -> String;

    /// A heading, then the details, for a person to read.
    fn text(&self) -> String;

    /// An object with the keys that follow `signal`.
    fn fields(&self) -> Value;

    /// A row under [`SignalInfo::csv_header`], without its line ending.
    fn csv_row(&self) -> String;

    /// What the scope draws under the waveform.
    fn annotations(&self) -> Annotations;

    /// Checks of the modulation by an uncalibrated clock, each after its value in brief.
    /// It may take a while. `samples` hold the message, and begin at `first_sample`.
    fn modulation(&self, _first_sample: u64, _samples: Samples) -> Vec<(String, Check)> {
        Vec::new()
    }

    /// Its first sample and its waveform, if the stream's own audio doesn't hold the message.
    fn own_audio(&self) -> Option<(u64, Arc<[f32]>)> {
        None
    }

    /// Whether `other`, of the same signal on another channel, is the same transmission.
    fn is_same_transmission(&self, other: &Message) -> bool;

    /// Of two readings that are both good or both damaged, the greater is kept.
    fn rank(&self) -> (bool, f32) {
        (false, self.snr_db().unwrap_or(0.0))
    }

    /// How much later another channel may report it, if that is less than [`SignalInfo::longest_s`].
    fn channel_lag_s(&self) -> Option<f64> {
        None
    }

    fn is_distress(&self) -> bool {
        false
    }

    /// A damaged message has one too, if what was read of it says so.
    fn alert(&self) -> Option<Alert> {
        self.is_distress().then_some(Alert::Distress)
    }

    /// Whether it is the called station's answer to an earlier message.
    fn acknowledges(&self, _earlier: &Message) -> bool {
        false
    }

    /// Whether it says just what an earlier message said.
    fn repeats(&self, _earlier: &Message) -> bool {
        false
    }

    /// One line from which its signal's `restored` makes it again. A log on disk keeps only the
    /// summary of a message that has none.
    fn saved(&self) -> Option<String> {
        None
    }

    fn snr_db(&self) -> Option<f32> {
        None
    }

    /// The signal's tones, where they should be.
    fn markers(&self) -> Vec<Marker> {
        Vec::new()
    }

    /// NMEA 0183 sentences, without their line endings.
    fn nmea(&self) -> Vec<String> {
        Vec::new()
    }
}

impl Message {
    pub fn start_s(&self) -> f64 {
        self.stream.seconds(self.samples.start)
    }

    pub fn end_s(&self) -> f64 {
        self.stream.seconds(self.samples.end)
    }

    /// What `decode --json` and `listen --json` print. The mark of a loss is left out where there was none.
    pub fn json(&self) -> Value {
        let mut line = json!({"signal": self.signal.name});
        if let (Value::Object(line), Value::Object(fields)) = (&mut line, self.fields()) {
            line.extend(fields);
        }
        if self.samples_lost_before {
            line["samples_lost_before"] = true.into();
        }
        line
    }

    /// The content as its own type, for what serves one signal alone.
    pub fn downcast<T: Content>(&self) -> Option<&T> {
        (&*self.content as &dyn Any).downcast_ref()
    }
}

impl Deref for Message {
    type Target = dyn Content;

    fn deref(&self) -> &Self::Target {
        &*self.content
    }
}

impl PartialEq for Message {
    fn eq(&self, other: &Self) -> bool {
        self.json() == other.json()
    }
}
