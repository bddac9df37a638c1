//! What goes into a [`super::Sound`], and what comes out.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

use jiff::Timestamp;

use super::outcome::{PlayError, Played, Stage};
use crate::dsp::Clip;
use crate::dsp::rate::SampleRate;
use crate::gate::Destination;
use crate::io::settings::{LeadsTo, PttSettings, SoundSettings};
use crate::io::sound::Card;
use crate::signals::{Message, Received};

pub const LEVEL_RANGE_DB: RangeInclusive<f32> = -60.0..=0.0;

#[derive(Clone, Debug, PartialEq)]
pub enum SoundCommand {
    /// Looks again for sound cards.
    Refresh,
    /// A [`Card::id`], or `None` for the system's default.
    ChooseOutput(Option<String>),
    ChooseInput(Option<String>),
    SetLevel {
        db: f32,
    },
    /// Says what the current output leads to, and goes on with a play that was held for that.
    Declare(LeadsTo),
    /// Goes on with a play that was held for a warning.
    ConfirmWarning,
    /// Stops what is playing or held. Keying stays armed.
    StopPlaying,
    /// The radio on the current output is on a dummy load. Never saved.
    AttestDummyLoad(bool),
    SetPtt(Option<PttSettings>),
    /// Lets the current output key its radio, and opens the PTT port if one is set. Never saved.
    Arm(bool),
    Listen(bool),
    /// Whether listening also sends [`SoundEvent::Samples`], each of which wakes the window.
    StreamSamples(bool),
    /// Starts recording the input to a WAV file, or ends it.
    Record(Option<PathBuf>),
    CancelOpen,
    DismissProblem,
}

#[derive(Clone, Debug)]
pub enum SoundEvent {
    /// The settings have changed, and should be saved.
    Settings(SoundSettings),
    /// Every play ends in exactly one of these.
    Played {
        ticket: Ticket,
        result: Result<Played, PlayError>,
    },
    /// The next samples of the input.
    Samples(Clip),
    /// Whether ch70 was playing as the next samples were heard, whenever that changes.
    Sounding(bool),
    /// The window fell behind, so the next samples don't follow on from the last.
    SamplesLost,
    /// The input itself lost about this much, just before its next samples.
    InputLoss {
        lost_s: f64,
        at: Timestamp,
    },
    /// A message from the input, or from a recording being opened.
    Heard(Arc<HeardMessage>),
    /// The input held keying that gave no call. It is looked for only while samples are sent.
    Unread(Unread),
    /// The window fell so far behind that the oldest calls were dropped.
    CallsLost,
    Decoded {
        ticket: Ticket,
        calls: Vec<Arc<HeardMessage>>,
    },
    /// Too many clips were waiting, so this one wasn't looked at.
    NotDecoded {
        ticket: Ticket,
    },
    Opening {
        ticket: Ticket,
        fraction: f32,
    },
    Opened {
        ticket: Ticket,
        result: Result<Opened, String>,
    },
}

/// Ties events to the request that caused them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ticket(pub(super) u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Live,
    /// A clip or a recording that was asked for under this ticket.
    Ticket(Ticket),
}

/// A message with its audio, and where and when it was heard.
#[derive(Clone, Debug)]
pub struct HeardMessage {
    pub message: Message,
    pub clip: Clip,
    /// Where `clip` begins in its stream or file.
    pub first_sample: u64,
    pub origin: Origin,
    /// When a live message ended, or when a recorded one was read.
    pub at: Timestamp,
    /// It was heard while ch70 was playing, so it is most likely the bench's own.
    pub is_own: bool,
}

impl HeardMessage {
    pub(super) fn new(received: Received, rate: SampleRate, origin: Origin) -> Self {
        let samples = received.audio;
        Self {
            message: received.message,
            clip: Clip { rate, samples },
            first_sample: received.first_sample,
            origin,
            at: Timestamp::now(),
            is_own: false,
        }
    }
}

/// A burst of keying that gave no call. Its times count from the start of `clip`.
#[derive(Clone, Debug)]
pub struct Unread {
    pub burst: crate::signals::dsc::Burst,
    pub clip: Clip,
}

#[derive(Clone, Debug)]
pub struct Opened {
    /// The recording, or the first ten minutes of a longer one.
    pub clip: Clip,
    pub seconds: f64,
    pub call_count: usize,
    /// What those are called, if there are any.
    pub noun: Option<&'static str>,
    /// The first few bursts of keying that gave no call.
    pub unread: Vec<crate::signals::dsc::Burst>,
    /// What was wrong with a file that could still be read.
    pub warning: Option<String>,
}

/// Why a play is being held.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Question {
    WhereDoesOutputLead,
    Warning(String),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Playing {
    pub ticket: Ticket,
    pub stage: Stage,
    pub fraction: f32,
}

/// How things stand now.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SoundStatus {
    /// The first search for cards is over. Until then there seem to be none.
    pub has_searched: bool,
    pub outputs: Vec<Card>,
    pub inputs: Vec<Card>,
    /// The chosen output, while it is there.
    pub output: Option<Card>,
    pub input: Option<Card>,
    pub settings: SoundSettings,
    /// `None` until the user has said.
    pub destination: Option<Destination>,
    pub output_error: Option<String>,
    pub input_error: Option<String>,
    pub question: Option<Question>,
    pub is_armed: bool,
    pub playing: Option<Playing>,
    /// The PTT line is up.
    pub is_keyed: bool,
    /// Listening is switched on, whether or not the input works.
    pub is_listening: bool,
    /// Samples are arriving, to be listened to or recorded.
    pub is_hearing: bool,
    /// A long message on the input, as far as it has come in.
    pub arriving: Option<Message>,
    pub recording: Option<PathBuf>,
    /// A failure to arm or record, or the watchdog's having acted. It stays until dismissed.
    pub problem: Option<String>,
}

impl SoundStatus {
    pub fn wants_input(&self) -> bool {
        self.is_listening || self.recording.is_some()
    }

    /// Whether a call would be heard now.
    pub fn hears_calls(&self) -> bool {
        self.is_listening && self.is_hearing
    }

    /// Why the input that is listened to or recorded has failed, until it is back.
    pub fn outage(&self) -> Option<&str> {
        self.input_error.as_deref().filter(|_| self.wants_input())
    }
}

impl SoundCommand {
    /// Whether it changes what a transmission under way was allowed on.
    pub(super) fn stops_playing(&self) -> bool {
        matches!(
            self,
            Self::ChooseOutput(_)
                | Self::Declare(_)
                | Self::StopPlaying
                | Self::AttestDummyLoad(_)
                | Self::SetPtt(_)
                | Self::Arm(false)
        )
    }
}
