//! A stretch of a transmission in the frequency domain: its periodogram, and any band cut from it.
//!
//! Its ends are tapered (a Tukey window), and what is demodulated leaves the tapers out.

use std::ops::Range;

use num_complex::Complex32;
use rustfft::FftPlanner;

use super::density::Density;
use crate::dsp::hann;

pub struct Segment {
    bins: Vec<Complex32>,
    bin_hz: f64,
    /// Between the tapers.
    flat_s: Range<f64>,
    pub length_s: f64,
    pub density: Density,
}

/// IQ about an offset from the channel.
pub struct Baseband {
    pub samples: Vec<Complex32>,
    pub rate_hz: f64,
    pub center_hz: f64,
    /// Of its filter, for noise.
    pub width_hz: f64,
}

/// A low-pass filter with a raised-cosine edge, which rings little.
#[derive(Clone, Copy)]
pub struct Passband {
    pub flat_hz: f64,
    pub stop_hz: f64,
}

impl Passband {
    pub fn gain(self, hz: f64) -> f64 {
        match (self.stop_hz - hz.abs()) / (self.stop_hz - self.flat_hz) {
            1.0.. => 1.0,
            ..0.0 => 0.0,
            part => hann(part / 2.0),
        }
    }
}

impl Segment {
    pub fn new(
        mut samples: Vec<Complex32>,
        rate_hz: f64,
        taper_len: usize,
        span_hz: Range<f64>,
        planner: &mut FftPlanner<f32>,
    ) -> Self {
        let count = samples.len();
        for index in 0..taper_len {
            let weight = hann((index as f32 + 0.5) / taper_len as f32 / 2.0);
            samples[index] *= weight;
            samples[count - 1 - index] *= weight;
        }
        let size = count.next_power_of_two();
        samples.resize(size, Complex32::ZERO);
        planner.plan_fft_forward(size).process(&mut samples);

        // A taper passes three eighths of the power.
        let scale = 1.0 / (size as f64 * (count as f64 - 1.25 * taper_len as f64));
        let power = |bin: usize| scale * f64::from(samples[bin].norm_sqr());
        let bin_hz = rate_hz / size as f64;
        Self {
            density: Density::from_bins(size, bin_hz, span_hz, power),
            bins: samples,
            bin_hz,
            flat_s: taper_len as f64 / rate_hz..(count - taper_len) as f64 / rate_hz,
            length_s: count as f64 / rate_hz,
        }
    }

    /// The band about an offset, at a rate of at least `least_rate_hz`.
    pub fn filtered(
        &self,
        center_hz: f64,
        passband: Passband,
        least_rate_hz: f64,
        planner: &mut FftPlanner<f32>,
    ) -> Baseband {
        let size = ((least_rate_hz / self.bin_hz).round() as usize).next_power_of_two();
        let center = (center_hz / self.bin_hz).round() as i64;
        let reach = ((passband.stop_hz / self.bin_hz) as i64).min(size as i64 / 2 - 1);
        let count = self.bins.len() as i64;
        let mut samples = vec![Complex32::ZERO; size];
        for bin in (-reach).max(-count / 2 - center)..(reach + 1).min(count / 2 - center) {
            let gain = passband.gain(bin as f64 * self.bin_hz) / count as f64;
            samples[bin.rem_euclid(size as i64) as usize] =
                self.bins[(center + bin).rem_euclid(count) as usize].scale(gain as f32);
        }
        planner.plan_fft_inverse(size).process(&mut samples);
        let rate_hz = size as f64 * self.bin_hz;
        samples.truncate((self.flat_s.end * rate_hz) as usize);
        samples.drain(..(self.flat_s.start * rate_hz) as usize);
        Baseband {
            samples,
            rate_hz,
            center_hz: center as f64 * self.bin_hz,
            width_hz: passband.flat_hz + passband.stop_hz,
        }
    }
}
