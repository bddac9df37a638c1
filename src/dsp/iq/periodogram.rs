//! One short look at the whole of a capture, for what lies beyond the tuner's views.

use std::sync::Arc;

use num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use crate::dsp::window::hann;

const WIDEST_BIN_HZ: f64 = 300.0;

pub struct Periodogram {
    transform: Arc<dyn Fft<f32>>,
    window: Vec<f32>,
}

impl Periodogram {
    pub fn new(rate_hz: f64) -> Self {
        let size = ((rate_hz / WIDEST_BIN_HZ) as usize).next_power_of_two();
        // The bins' powers then sum to the mean power.
        let gain = (8.0f32 / 3.0).sqrt() / size as f32;
        let weight = |index| gain * hann(index as f32 / size as f32);
        Self {
            transform: FftPlanner::new().plan_fft_forward(size),
            window: (0..size).map(weight).collect(),
        }
    }

    /// Of the first few milliseconds of the samples, if there are that many. The lowest frequency is first.
    pub fn of(&self, samples: &[Complex32]) -> Option<Vec<f32>> {
        let frame = samples.get(..self.window.len())?.iter().zip(&self.window);
        let mut bins: Vec<Complex32> = frame.map(|(z, w)| z.scale(*w)).collect();
        self.transform.process(&mut bins);
        bins.rotate_left(self.window.len() / 2);
        Some(bins.iter().map(Complex32::norm_sqr).collect())
    }
}
