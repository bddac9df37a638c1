//! What a signal's folder gives to the rest of the program.

use super::message::{Message, SignalInfo};
use crate::dsp::{Samples, Stream};

pub trait Signal: Sync {
    fn info(&self) -> &'static SignalInfo;

    /// A decoder for one channel, which joins the stream at `first_sample`. `None` if the signal
    /// has no messages, or doesn't take this kind of stream.
    fn decoder(&self, _stream: Stream, _first_sample: u64) -> Option<Box<dyn MessageDecoder>> {
        None
    }
}

/// Its messages don't depend on how the stream is cut into blocks.
pub trait MessageDecoder: Send {
    /// Takes the next samples, and returns the messages that they complete.
    fn push(&mut self, samples: Samples) -> Vec<Message>;

    /// Ends the stream, and returns the messages still open.
    fn finish(&mut self) -> Vec<Message>;
}

/// How much of a stream must be kept for these signals.
pub fn longest_s(signals: &[&dyn Signal]) -> f64 {
    let each = signals.iter().map(|signal| signal.info().longest_s);
    each.fold(0.0, f64::max)
}
