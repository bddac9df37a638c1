//! Recordings: reading every common format, and writing WAV. Full scale is ±1.
//!
//! Bytes come from an `ByteSource`, which `parts` splits into the files that were joined to make it.
//! A `Source` for each turns it into `Piece`s, and the `Reader` lays those on one time base.

mod channels;
mod chunks;
mod codec;
mod container;
mod error;
mod flaw;
mod input;
mod layout;
mod mark;
mod mpeg;
mod ogg;
mod parts;
mod pcm;
mod reader;
mod recording;
mod resample;
mod write;

use std::collections::VecDeque;

use crate::dsp::rate::SampleRate;
use error::Problem;
use flaw::Flaw;

pub use channels::{ChannelReceivers, for_each_call, silence};
pub(crate) use channels::{is_same_call, quality};
pub use error::AudioError;
pub use input::ByteSource;
pub use reader::Reader;
pub use recording::Recording;
pub use write::{WavRecorder, write_wav};

/// Each channel has a receiver of its own, so their number bounds the memory.
pub const MAX_CHANNELS: usize = 32;
/// The usual endings of the names of files that can be read.
pub const EXTENSIONS: [&str; 11] = [
    "wav", "flac", "mp3", "ogg", "oga", "opus", "webm", "m4a", "aac", "aif", "aiff",
];

/// A reader of one kind of file.
trait Source: Send {
    /// About how many samples each channel has, if the file says.
    fn frames(&self) -> Option<u64> {
        None
    }

    /// Adds what comes next, if anything. `false` at the file's end, where it leaves `input`.
    fn read(&mut self, input: &mut ByteSource, pieces: &mut Pieces) -> Result<bool, Problem>;
}

type Pieces = VecDeque<Piece>;

enum Piece {
    Audio(Block),
    /// Audio that was there and can't be read.
    Lost {
        seconds: f64,
    },
    Flaw(Flaw),
}

struct Block {
    rate_hz: u32,
    /// At least one, all of a length.
    channels: Vec<Vec<f32>>,
}

impl Block {
    fn frames(&self) -> usize {
        self.channels.first().map_or(0, Vec::len)
    }

    /// Its rate, if that and its channels are within the limits.
    fn usable_rate(&self) -> Result<SampleRate, Problem> {
        if self.channels.len() > MAX_CHANNELS {
            return Err(Problem::TooManyChannels(self.channels.len()));
        }
        SampleRate::new(self.rate_hz).map_err(|_| Problem::Rate(self.rate_hz))
    }

    /// Keeps the first `frames`, and returns the rest.
    fn split_off(&mut self, frames: usize) -> Self {
        let split = |channel: &mut Vec<f32>| channel.split_off(frames.min(channel.len()));
        Self {
            rate_hz: self.rate_hz,
            channels: self.channels.iter_mut().map(split).collect(),
        }
    }
}

/// One NaN would poison every filter after it.
fn finite(sample: f32) -> f32 {
    // Some programs write floats on the scale of 16-bit integers, so the bound is generous.
    const BOUND: f32 = 65_536.0;
    if sample.is_finite() {
        sample.clamp(-BOUND, BOUND)
    } else {
        0.0
    }
}
