//! What a signal's folder gives to the rest of the program.

use super::measurement::{Measurement, Options};
use super::message::{Message, SignalInfo};
use crate::dsp::iq::Channel;
use crate::dsp::rate::SampleRate;
use crate::dsp::{Clip, Losses, SampleHistory, Samples, Stream};

pub trait Signal: Sync {
    fn info(&self) -> &'static SignalInfo;

    /// Where it is usually found on the air, the likeliest first.
    fn channels(&self) -> &'static [Channel] {
        &[]
    }

    /// A few seconds of it, at its most hazardous, for the test that walks the registry.
    fn example(&self, rate: SampleRate) -> Clip;

    /// What this signal would set off if the clip, clean or not, reached the air.
    fn hazard(&self, clip: &Clip) -> Option<Hazard>;

    /// A decoder for one channel, which joins the stream at `first_sample`. `None` if the signal
    /// has no messages, or doesn't take this kind of stream.
    fn decoder(&self, _stream: Stream, _first_sample: u64) -> Option<Box<dyn MessageDecoder>> {
        None
    }

    /// The message that a content's `saved` gave this text for. `None` if it is not such a text.
    fn restored(&self, _saved: &str) -> Option<Message> {
        None
    }

    /// A meter for one channel. `None` if the signal isn't measured, or doesn't take this kind of stream.
    fn meter(&self, _stream: Stream, _options: Options) -> Option<Box<dyn Meter>> {
        None
    }
}

/// Something that raises an alarm aboard other ships.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hazard {
    /// As in "This is a distress alert".
    pub what: &'static str,
    /// It would start a rescue.
    pub is_distress: bool,
}

impl Hazard {
    pub const fn distress(what: &'static str) -> Self {
        Self {
            what,
            is_distress: true,
        }
    }

    pub const fn alert(what: &'static str) -> Self {
        Self {
            what,
            is_distress: false,
        }
    }
}

/// Its messages don't depend on how the stream is cut into blocks.
pub trait MessageDecoder: Send {
    /// Takes the next samples, and returns the messages that they complete.
    fn push(&mut self, samples: Samples) -> Vec<Message>;

    /// A long message as far as it has come in. It is reported again, whole, when it ends.
    fn arriving(&self) -> Option<Message> {
        None
    }

    /// Carries on across samples that the input lost, or returns `None` if it must start afresh.
    fn bridge(&mut self, _lost_samples: u64) -> Option<Vec<Message>> {
        None
    }

    /// Ends the stream, and returns the messages still open.
    fn finish(&mut self) -> Vec<Message>;
}

/// Finds a signal in a stream, and measures it.
pub trait Meter: Send {
    /// Returns the measurements that the step completes.
    fn advance(&mut self, step: Step) -> Vec<Measurement>;
}

#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub samples: Samples<'a>,
    /// The audio up to the end of `samples`, as far back as the signals state.
    pub history: &'a SampleHistory,
    pub losses: &'a Losses,
    /// The stream is over, and there are no samples.
    pub is_end: bool,
}

/// Where these signals are usually found, in their order.
pub fn usual_channels(signals: &[&dyn Signal]) -> Vec<Channel> {
    let each = signals.iter().flat_map(|signal| signal.channels());
    each.copied().collect()
}

/// How much of a stream must be kept for these signals.
pub fn longest_s(signals: &[&dyn Signal]) -> f64 {
    let each = signals.iter().map(|signal| signal.info().longest_s);
    each.fold(0.0, f64::max)
}
