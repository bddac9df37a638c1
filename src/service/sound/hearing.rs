//! A message with its audio, and where and when it was heard.

use jiff::Timestamp;

use super::ticket::Ticket;
use crate::dsp::Clip;
use crate::dsp::rate::SampleRate;
use crate::signals::{Message, Received};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Live,
    /// A clip or a recording that was asked for under this ticket.
    Ticket(Ticket),
}

#[derive(Clone, Debug)]
pub struct HeardCall {
    pub message: Message,
    pub clip: Clip,
    /// Where `clip` begins in its stream or file.
    pub first_sample: u64,
    pub origin: Origin,
    pub at: Timestamp,
}

impl HeardCall {
    pub(super) fn new(received: Received, rate: SampleRate, origin: Origin) -> Self {
        let samples = received.audio;
        Self {
            message: received.message,
            clip: Clip { rate, samples },
            first_sample: received.first_sample,
            origin,
            at: Timestamp::now(),
        }
    }
}
