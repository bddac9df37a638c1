//! The receiver that suits a stream.

use super::audio::AudioReceiver;
use super::iq::{IqReceiver, View};
use super::reception::Reception;
use crate::dsp::iq::Mode;
use crate::dsp::{Samples, Stream};

/// Training beacons are also found in the amateur band above 406 MHz, but none is under this.
const LOWEST_HZ: f64 = 400e6;

pub enum Receiver {
    Audio(Box<AudioReceiver>),
    Iq(Box<IqReceiver>),
}

impl Receiver {
    /// `None` for IQ of some other band or mode.
    pub fn new(stream: Stream, keeps_baseband: bool) -> Option<Self> {
        let Some(tuning) = stream.tuning() else {
            return Some(Self::Audio(AudioReceiver::new(stream.rate()).into()));
        };
        let is_heard =
            (tuning.frequency_hz()).map_or(tuning.mode == Mode::Fm, |hz| hz >= LOWEST_HZ);
        is_heard.then(|| Self::Iq(IqReceiver::new(View::of(tuning), keeps_baseband).into()))
    }

    pub fn push(&mut self, samples: Samples) -> Vec<Reception> {
        match (self, samples.iq()) {
            (Self::Audio(receiver), _) => receiver.push(samples.audio()),
            (Self::Iq(receiver), Some(block)) => receiver.push(receiver.view().samples(block)),
            (Self::Iq(_), None) => Vec::new(),
        }
    }

    pub fn finish(&mut self) -> Vec<Reception> {
        match self {
            Self::Audio(receiver) => receiver.finish(),
            Self::Iq(receiver) => receiver.finish(),
        }
    }
}
