//! Bits to samples and back.

pub const MIN_RATE_HZ: u32 = 8_000;
pub const MAX_RATE_HZ: u32 = 384_000;

/// A sample rate that the modem works at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SampleRate(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a sample rate of {0} Hz is not supported; use {MIN_RATE_HZ} to {MAX_RATE_HZ} Hz")]
pub struct RateError(u32);

impl SampleRate {
    pub const DEFAULT: Self = Self(48_000);

    pub const fn new(hz: u32) -> Result<Self, RateError> {
        if MIN_RATE_HZ <= hz && hz <= MAX_RATE_HZ {
            Ok(Self(hz))
        } else {
            Err(RateError(hz))
        }
    }

    pub const fn hz(self) -> u32 {
        self.0
    }

    /// The time that a count of samples takes.
    pub fn seconds(self, samples: u64) -> f64 {
        samples as f64 / f64::from(self.0)
    }

    /// The nearest whole count of samples in a time.
    pub fn samples(self, seconds: f64) -> usize {
        libm::round(seconds * f64::from(self.0)) as usize
    }
}
