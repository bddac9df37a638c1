//! A weak transmission, tuned to its carrier and cut to the width of a call.

use num_complex::Complex32;
use rustfft::FftPlanner;

use super::stations::Station;
use crate::dsp::iq;
use crate::dsp::rate::SampleRate;

/// Twelve samples a bit, and room for the third sidebands.
pub const RATE: SampleRate = match SampleRate::new(14_400) {
    Ok(rate) => rate,
    Err(_) => unreachable!(),
};
/// The channel's rate and this one, as whole numbers.
const RATIO: [usize; 2] = [10, 3];

pub struct Excerpt {
    /// The transform of the IQ at [`RATE`], with zeros after it. The carrier is near 0 Hz.
    bins: Vec<Complex32>,
    count: usize,
    /// The carrier's power, and that of the noise in a sample.
    pub power: f32,
    pub noise: f32,
}

impl Excerpt {
    pub fn new(samples: &[Complex32], station: &Station) -> Self {
        let unit = samples.len().div_ceil(RATIO[0]).next_power_of_two();
        let [size, kept] = RATIO.map(|part| (part * unit) as i64);
        let mut bins = samples.to_vec();
        bins.resize(size as usize, Complex32::ZERO);
        let transform = FftPlanner::new().plan_fft_forward(bins.len());
        transform.process(&mut bins);
        let center = (station.offset_hz * size as f64 / f64::from(iq::RATE.hz())).round() as i64;
        let at = |bin: i64| bins[(center + bin).rem_euclid(size) as usize] / size as f32;
        Self {
            bins: (0..kept / 2).chain(-kept / 2..0).map(at).collect(),
            count: samples.len() * RATIO[1] / RATIO[0],
            power: station.power,
            noise: station.noise_per_hz * RATE.hz() as f32,
        }
    }

    /// The IQ, through a filter that is given the distance from the carrier in Hz.
    pub fn filtered(&self, gain: impl Fn(f32) -> f32) -> Vec<Complex32> {
        let size = self.bins.len();
        let bin_hz = RATE.hz() as f32 / size as f32;
        let weighted = |(bin, value): (usize, &Complex32)| {
            value.scale(gain(bin.min(size - bin) as f32 * bin_hz))
        };
        let mut samples: Vec<Complex32> = self.bins.iter().enumerate().map(weighted).collect();
        let transform = FftPlanner::new().plan_fft_inverse(size);
        transform.process(&mut samples);
        samples.truncate(self.count);
        samples
    }
}
