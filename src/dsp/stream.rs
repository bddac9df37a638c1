//! What a stream of samples is, audio or IQ, and a block of it.

use num_complex::Complex32;

use super::rate::SampleRate;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stream {
    Audio(SampleRate),
    /// Complex baseband, at any rate, around a radio frequency.
    Iq {
        rate_hz: f64,
        center_hz: f64,
    },
}

/// Unbroken samples of one channel of a [`Stream`]. Full scale is ±1.
#[derive(Clone, Copy, Debug)]
pub enum Samples<'a> {
    Audio(&'a [f32]),
    Iq(&'a [Complex32]),
}

impl Stream {
    /// The rate, if the stream is audio.
    pub const fn audio(self) -> Option<SampleRate> {
        match self {
            Self::Audio(rate) => Some(rate),
            Self::Iq { .. } => None,
        }
    }

    pub fn rate_hz(self) -> f64 {
        match self {
            Self::Audio(rate) => rate.hz().into(),
            Self::Iq { rate_hz, .. } => rate_hz,
        }
    }

    /// The time that a count of samples takes.
    pub fn seconds(self, samples: u64) -> f64 {
        samples as f64 / self.rate_hz()
    }
}

impl From<SampleRate> for Stream {
    fn from(rate: SampleRate) -> Self {
        Self::Audio(rate)
    }
}

impl<'a> Samples<'a> {
    /// Empty if the stream is IQ.
    pub const fn audio(self) -> &'a [f32] {
        match self {
            Self::Audio(samples) => samples,
            Self::Iq(_) => &[],
        }
    }

    pub const fn count(self) -> u64 {
        match self {
            Self::Audio(samples) => samples.len() as u64,
            Self::Iq(samples) => samples.len() as u64,
        }
    }
}

impl<'a, T: AsRef<[f32]> + ?Sized> From<&'a T> for Samples<'a> {
    fn from(audio: &'a T) -> Self {
        Self::Audio(audio.as_ref())
    }
}
