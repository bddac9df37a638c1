//! Recordings: reading every common format, and writing WAV. Full scale is ±1.

mod channels;
mod compressed;
mod error;
mod pcm;
mod reader;
mod recording;
mod wav;
mod write;

pub use channels::{ChannelReceivers, for_each_call};
pub(crate) use channels::{is_same_call, quality};
pub use error::{AudioError, Problem};
pub use reader::Reader;
pub use recording::{MAX_LOADED_SAMPLES, Recording};
pub use write::{WavRecorder, write_wav};

/// Each channel has a receiver of its own, so their number bounds the memory.
pub const MAX_CHANNELS: usize = 32;

/// A decoder of one kind of file.
trait Source {
    fn rate_hz(&self) -> u32;

    /// How many samples each channel has, if the file says.
    fn frames(&self) -> Option<u64>;

    /// Replaces `channels` with the next samples of each. `false` at the end.
    fn read(&mut self, channels: &mut Vec<Vec<f32>>) -> Result<bool, Problem>;

    /// What is wrong with a file that could still be read.
    fn warning(&self) -> Option<String>;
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
