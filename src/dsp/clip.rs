//! A piece of audio that is cheap to pass between threads.

use std::fmt;
use std::sync::Arc;

use super::rate::SampleRate;

/// Mono samples, with full scale at ±1.
#[derive(Clone, PartialEq)]
pub struct Clip {
    pub rate: SampleRate,
    pub samples: Arc<[f32]>,
}

impl Clip {
    pub fn new(rate: SampleRate, samples: Vec<f32>) -> Self {
        Self {
            rate,
            samples: samples.into(),
        }
    }

    pub fn seconds(&self) -> f64 {
        self.rate.seconds(self.samples.len() as u64)
    }

    pub fn peak(&self) -> f32 {
        self.samples
            .iter()
            .fold(0.0, |peak, sample| sample.abs().max(peak))
    }
}

impl fmt::Debug for Clip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Clip({:.3} s at {} Hz)", self.seconds(), self.rate.hz())
    }
}
