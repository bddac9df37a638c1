//! Giving each call that is heard its own piece of the audio.

use std::collections::VecDeque;
use std::sync::Arc;

use jiff::Timestamp;

use super::{Clip, Ticket};
use crate::modem::{Heard, SampleRate};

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
}

/// The latest samples of a stream.
pub(super) struct History {
    rate: SampleRate,
    origin: Origin,
    samples: VecDeque<f32>,
    first_sample: u64,
}

impl History {
    pub fn new(rate: SampleRate, origin: Origin) -> Self {
        Self {
            rate,
            origin,
            samples: VecDeque::new(),
            first_sample: 0,
        }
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

    pub fn cut(&self, mut heard: Heard) -> Arc<HeardCall> {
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
        Arc::new(HeardCall {
            heard,
            clip: Clip {
                rate: self.rate,
                samples,
            },
            clip_start_s: self.rate.seconds(start),
            origin: self.origin,
            at: Timestamp::now(),
        })
    }

    fn end_sample(&self) -> u64 {
        self.first_sample + self.samples.len() as u64
    }
}
