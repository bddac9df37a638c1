//! How much sound to have the system hold, so that a busy machine doesn't break a call.

use std::ops::RangeInclusive;

use super::card::Direction;
use crate::dsp::rate::SampleRate;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Buffering {
    /// The card's own choice.
    Default,
    /// Frames to a callback. The system tells when the card has run dry.
    Period(u32),
    /// Frames in WASAPI's ring, whose callbacks come at the card's own pace.
    Ring(u32),
}

impl Buffering {
    /// WASAPI says that it supports only the card's period, usually 10 ms, but takes a ring of any
    /// size. Left to itself, it would get the smallest.
    pub fn choose(
        is_wasapi: bool,
        direction: Direction,
        rate: SampleRate,
        supported: Option<RangeInclusive<u32>>,
    ) -> Self {
        let (period_s, ring_s) = match direction {
            Direction::Output => (0.1, 0.2),
            Direction::Input => (0.032, 0.1),
        };
        let [period, ring] = [period_s, ring_s].map(|seconds| rate.samples(seconds) as u32);
        match supported {
            _ if is_wasapi => Self::Ring(ring),
            Some(range) if range.contains(&period) => Self::Period(period),
            _ => Self::Default,
        }
    }

    /// WASAPI reports no underrun, but then asks for the whole ring, as it does at the start.
    pub fn has_run_dry(self, earlier_callbacks: u64, frames_asked: usize) -> bool {
        matches!(self, Self::Ring(frames) if earlier_callbacks > 0 && frames_asked >= frames as usize)
    }
}
