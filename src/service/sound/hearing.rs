//! Giving each call that is heard its own piece of the audio.

use jiff::Timestamp;

use super::ticket::Ticket;
use crate::dsp::rate::SampleRate;
use crate::dsp::{Clip, SampleHistory};
use crate::signals::dsc::Heard;

/// Audio kept either side of a call.
const MARGIN_S: f64 = 0.1;
/// More than the longest MF/HF call and the time that the receiver takes to close it.
const HISTORY_S: f64 = 40.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Live,
    /// A clip or a recording that was asked for under this ticket.
    Ticket(Ticket),
}

#[derive(Clone, Debug)]
pub struct HeardCall {
    /// Its sample positions count from the start of `clip`.
    pub heard: Heard,
    pub clip: Clip,
    /// Where `clip` begins in its stream or file.
    pub clip_start_s: f64,
    pub origin: Origin,
    pub at: Timestamp,
    /// The input lost samples between the call before this one and this one's end.
    pub samples_lost_before: bool,
}

impl HeardCall {
    /// The call, with positions that count from the start of its stream or file.
    pub fn in_stream(&self) -> Heard {
        let first_sample = self.clip.rate.samples(self.clip_start_s) as u64;
        let mut heard = self.heard.clone();
        heard.start_sample += first_sample;
        heard.end_sample += first_sample;
        heard.phasing_sample += first_sample as f64;
        heard
    }
}

/// The latest samples of a stream.
pub(super) struct History {
    origin: Origin,
    samples: SampleHistory,
    /// Where sample 0 lies in the whole stream.
    start: u64,
}

impl History {
    pub fn new(rate: SampleRate, origin: Origin) -> Self {
        Self {
            origin,
            samples: SampleHistory::new(rate, HISTORY_S),
            start: 0,
        }
    }

    /// For a receiver that joins a stream at this sample.
    pub fn starting_at(self, start: u64) -> Self {
        Self { start, ..self }
    }

    pub fn push(&mut self, block: &[f32]) {
        self.samples.push(block);
    }

    pub fn cut(&self, mut heard: Heard) -> HeardCall {
        let rate = self.samples.rate();
        let margin = rate.samples(MARGIN_S) as u64;
        let wanted = heard.start_sample.saturating_sub(margin)..heard.end_sample + margin;
        let start = self.samples.held(wanted.clone()).start;
        let samples = self.samples.slice(wanted).into();
        heard.start_sample = heard.start_sample.saturating_sub(start);
        heard.end_sample = heard.end_sample.saturating_sub(start);
        heard.phasing_sample -= start as f64;
        HeardCall {
            heard,
            clip: Clip { rate, samples },
            clip_start_s: rate.seconds(self.start + start),
            origin: self.origin,
            at: Timestamp::now(),
            samples_lost_before: false,
        }
    }
}
