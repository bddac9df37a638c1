//! Keying on the live input from which no call was read, with its audio for the scope.

use super::input::Block;
use super::messages::{HeardMessage, Unread};
use crate::dsp::{Clip, SampleHistory};
use crate::signals::dsc::{Burst, BurstFinder};

/// By this long after a burst, a call in it has nearly always been reported.
const WAIT_S: f64 = 2.0;
/// The longest MF/HF call, and the wait.
const KEPT_S: f64 = 20.0;
const MARGIN_S: f64 = 0.1;

/// Follows one unbroken stretch of the input.
pub struct UnreadBursts {
    finder: BurstFinder,
    history: SampleHistory,
    /// Where the stretch begins in the stream.
    first_sample: u64,
}

impl UnreadBursts {
    /// `end_s` is where this, its first block, ends in the stream.
    pub fn starting_with(block: &Block, end_s: f64) -> Self {
        let rate = block.clip.rate;
        Self {
            finder: BurstFinder::new(rate).waiting_only(WAIT_S),
            history: SampleHistory::new(rate, KEPT_S),
            first_sample: rate.samples(end_s - block.clip.seconds()) as u64,
        }
    }

    /// `calls` are those that the block completed.
    pub fn push(&mut self, block: &Block, calls: &[HeardMessage]) -> Option<Unread> {
        self.history.push(&block.clip.samples);
        let within = |sample: u64| sample.saturating_sub(self.first_sample);
        let span = |call: &HeardMessage| {
            within(call.message.samples.start)..within(call.message.samples.end)
        };
        let calls: Vec<_> = calls.iter().map(span).collect();
        let burst = self
            .finder
            .push(&[block.clip.samples.to_vec()], &calls)
            .pop()?;

        let rate = self.history.rate();
        let [start, end] = [burst.span_s.start - MARGIN_S, burst.span_s.end + MARGIN_S]
            .map(|at_s| rate.samples(at_s) as u64);
        let held = self.history.held(start..end);
        let origin_s = rate.seconds(held.start);
        Some(Unread {
            burst: Burst {
                span_s: burst.span_s.start - origin_s..burst.span_s.end - origin_s,
                ..burst
            },
            clip: Clip::new(rate, self.history.slice(held).to_vec()),
        })
    }
}
