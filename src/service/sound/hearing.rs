//! Giving each call that is heard its own piece of the audio.

use std::collections::VecDeque;

use jiff::Timestamp;

use super::messages::Ticket;
use crate::dsp::Clip;
use crate::dsp::rate::SampleRate;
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
    rate: SampleRate,
    origin: Origin,
    samples: VecDeque<f32>,
    first_sample: u64,
    /// Where sample 0 lies in the whole stream.
    start: u64,
}

impl History {
    pub fn new(rate: SampleRate, origin: Origin) -> Self {
        Self {
            rate,
            origin,
            samples: VecDeque::new(),
            first_sample: 0,
            start: 0,
        }
    }

    /// For a receiver that joins a stream at this sample.
    pub fn starting_at(self, start: u64) -> Self {
        Self { start, ..self }
    }

    /// The newest block is always kept whole.
    pub fn push(&mut self, block: &[f32]) {
        let surplus = self
            .samples
            .len()
            .saturating_sub(self.rate.samples(HISTORY_S));
        self.samples.drain(..surplus);
        self.first_sample += surplus as u64;
        self.samples.extend(block);
    }

    pub fn cut(&self, mut heard: Heard) -> HeardCall {
        let margin = self.rate.samples(MARGIN_S) as u64;
        let start = heard
            .start_sample
            .saturating_sub(margin)
            .clamp(self.first_sample, self.end_sample());
        let end = (heard.end_sample + margin).clamp(start, self.end_sample());
        let index = |sample: u64| (sample - self.first_sample) as usize;
        let samples = self
            .samples
            .range(index(start)..index(end))
            .copied()
            .collect();
        heard.start_sample = heard.start_sample.saturating_sub(start);
        heard.end_sample = heard.end_sample.saturating_sub(start);
        heard.phasing_sample -= start as f64;
        HeardCall {
            heard,
            clip: Clip {
                rate: self.rate,
                samples,
            },
            clip_start_s: self.rate.seconds(self.start + start),
            origin: self.origin,
            at: Timestamp::now(),
            samples_lost_before: false,
        }
    }

    fn end_sample(&self) -> u64 {
        self.first_sample + self.samples.len() as u64
    }
}
