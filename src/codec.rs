//! The promised way from a call to its audio and back. It keeps the modem free to change.

use crate::dsp::rate::{RateError, SampleRate};
use crate::signals::dsc::{Call, Heard, Modulation, Receiver, modulate};

/// The audio of a call: mono, at half of full scale, where full scale is ±1.
///
/// # Errors
///
/// If `rate_hz` is outside 8,000 to 384,000.
pub fn encode(call: &Call, rate_hz: u32) -> Result<Vec<f32>, RateError> {
    let modulation = Modulation::nominal(call.band());
    Ok(modulate(
        call.frame().bits(),
        modulation,
        SampleRate::new(rate_hz)?,
    ))
}

/// Finds the good calls, on either band, in a stream of mono samples. Its memory is bounded.
pub struct Decoder {
    rate: SampleRate,
    receiver: Receiver,
}

/// A call that a [`Decoder`] read, with a right error check.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Decoded {
    /// What was sent.
    pub call: Call,
    /// When its dots began, in seconds from the start of the stream.
    pub start_s: f64,
    /// When it ended.
    pub end_s: f64,
}

impl Decoder {
    /// A decoder for samples at this rate.
    ///
    /// # Errors
    ///
    /// If `rate_hz` is outside 8,000 to 384,000.
    pub fn new(rate_hz: u32) -> Result<Self, RateError> {
        let rate = SampleRate::new(rate_hz)?;
        Ok(Self {
            rate,
            receiver: Receiver::new(rate, None),
        })
    }

    /// Takes the next samples, any number of them, and returns the calls now complete.
    pub fn push(&mut self, samples: &[f32]) -> Vec<Decoded> {
        good_calls(&self.receiver.push(samples), self.rate)
    }

    /// Ends the stream, and returns the calls that were still being read.
    pub fn finish(mut self) -> Vec<Decoded> {
        good_calls(&self.receiver.finish(), self.rate)
    }
}

fn good_calls(heard: &[Heard], rate: SampleRate) -> Vec<Decoded> {
    let decoded = |heard: &Heard| {
        Some(Decoded {
            call: crate::signals::dsc::formats::call(heard)?,
            start_s: rate.seconds(heard.start_sample),
            end_s: rate.seconds(heard.end_sample),
        })
    };
    heard.iter().filter_map(decoded).collect()
}
