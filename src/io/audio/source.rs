//! What a reader of one kind of file gives: blocks of audio, gaps and flaws.

use std::collections::VecDeque;

use super::error::{MAX_CHANNELS, Problem};
use super::flaw::Flaw;
use super::input::ByteSource;
use crate::dsp::rate::SampleRate;

/// A reader of one kind of file.
pub trait Source: Send {
    /// About how many samples each channel has, if the file says.
    fn frames(&self) -> Option<u64> {
        None
    }

    /// Adds what comes next, if anything. `false` at the file's end, where it leaves `input`.
    fn read(&mut self, input: &mut ByteSource, pieces: &mut Pieces) -> Result<bool, Problem>;
}

pub type Pieces = VecDeque<Piece>;

pub enum Piece {
    Audio(Block),
    /// Audio that was there and can't be read.
    Lost {
        seconds: f64,
    },
    Flaw(Flaw),
}

pub struct Block {
    pub rate_hz: u32,
    /// At least one, all of a length.
    pub channels: Vec<Vec<f32>>,
}

impl Block {
    pub fn frames(&self) -> usize {
        self.channels.first().map_or(0, Vec::len)
    }

    /// Its rate, if that and its channels are within the limits.
    pub fn usable_rate(&self) -> Result<SampleRate, Problem> {
        if self.channels.len() > MAX_CHANNELS {
            return Err(Problem::TooManyChannels(self.channels.len()));
        }
        SampleRate::new(self.rate_hz).map_err(|_| Problem::Rate(self.rate_hz))
    }

    /// Keeps the first `frames`, and returns the rest.
    pub fn split_off(&mut self, frames: usize) -> Self {
        let split = |channel: &mut Vec<f32>| channel.split_off(frames.min(channel.len()));
        Self {
            rate_hz: self.rate_hz,
            channels: self.channels.iter_mut().map(split).collect(),
        }
    }
}

/// One NaN would poison every filter after it.
pub fn finite(sample: f32) -> f32 {
    // Some programs write floats on the scale of 16-bit integers, so the bound is generous.
    const BOUND: f32 = 65_536.0;
    if sample.is_finite() {
        sample.clamp(-BOUND, BOUND)
    } else {
        0.0
    }
}
