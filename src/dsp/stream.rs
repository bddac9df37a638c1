//! What a stream of samples is, audio or IQ, and a block of it.

use super::iq::{self, IqBlock, Tuning};
use super::rate::SampleRate;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stream {
    Audio(SampleRate),
    /// A radio channel's IQ, with its demodulated audio.
    Iq(Tuning),
}

/// Unbroken samples of one channel of a [`Stream`]. Full scale is ±1.
#[derive(Clone, Copy, Debug)]
pub enum Samples<'a> {
    Audio(&'a [f32]),
    Iq(&'a IqBlock),
}

impl Stream {
    /// That of its audio, by which all positions in it count.
    pub const fn rate(self) -> SampleRate {
        match self {
            Self::Audio(rate) => rate,
            Self::Iq(_) => iq::RATE,
        }
    }

    /// `None` if the stream is audio alone.
    pub const fn tuning(self) -> Option<Tuning> {
        match self {
            Self::Audio(_) => None,
            Self::Iq(tuning) => Some(tuning),
        }
    }

    /// The time that a count of samples takes.
    pub fn seconds(self, samples: u64) -> f64 {
        self.rate().seconds(samples)
    }
}

impl From<SampleRate> for Stream {
    fn from(rate: SampleRate) -> Self {
        Self::Audio(rate)
    }
}

impl<'a> Samples<'a> {
    pub fn audio(self) -> &'a [f32] {
        match self {
            Self::Audio(samples) => samples,
            Self::Iq(block) => &block.audio,
        }
    }

    pub const fn iq(self) -> Option<&'a IqBlock> {
        match self {
            Self::Audio(_) => None,
            Self::Iq(block) => Some(block),
        }
    }

    pub fn count(self) -> u64 {
        self.audio().len() as u64
    }
}

impl<'a, T: AsRef<[f32]> + ?Sized> From<&'a T> for Samples<'a> {
    fn from(audio: &'a T) -> Self {
        Self::Audio(audio.as_ref())
    }
}
