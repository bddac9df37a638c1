//! A cheap, level-blind guess at each bit, for finding signals. Reading them doesn't use it.
//!
//! Each value is the noncoherent detector (P_low - P_high) / (P_low + P_high), times [`FULL_SCALE`].
//! Fixed tones have one channel, from two matched filters. Searched ones have a channel every
//! quarter of the shift, from a short-time Fourier transform.

use std::f32::consts::TAU;
use std::ops::Range;
use std::sync::Arc;

use num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use super::format::{BASEBAND_HZ, FskFormat};
use crate::dsp::window::hann;

pub const STEPS_PER_BIT: usize = 4;
/// Small enough for a sum over a whole preamble to fit in 16 bits.
pub const FULL_SCALE: f32 = 127.0;

const HALF_SHIFT_BINS: usize = 2;

pub struct Discriminator {
    /// The centre of each channel, in cycles a bit.
    pub centres_cycles: Vec<f64>,
    /// Where the bit of the stream's first step begins.
    pub first_bit: f64,
    bank: Bank,
    unused: Vec<Complex32>,
}

enum Bank {
    /// The taps for each tone. A step is one sample.
    Fixed([[Complex32; STEPS_PER_BIT]; 2]),
    Searched(FilterBank),
}

struct FilterBank {
    fft: Arc<dyn Fft<f32>>,
    /// Two bits under a Hann window, whose low sidelobes keep a nearby carrier out.
    window: Vec<f32>,
    centre_bins: Range<usize>,
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl Discriminator {
    pub fn new(format: FskFormat) -> Self {
        let per_bit = format.samples_per_bit();
        let (bank, window_len, centres_cycles) = if let Some(searched_hz) = format.searched_hz {
            let bank = FilterBank::new(format, searched_hz);
            let cycles = |bin| (bin * per_bit) as f64 / bank.fft.len() as f64;
            let centres_cycles = bank.centre_bins.clone().map(cycles).collect();
            (Bank::Searched(bank), 2 * per_bit, centres_cycles)
        } else {
            assert_eq!(per_bit, STEPS_PER_BIT, "fixed tones are keyed at 1200 Bd");
            let taps = format.tones_hz.map(|hz| {
                std::array::from_fn(|tap| {
                    Complex32::cis(-TAU * hz as f32 * tap as f32 / BASEBAND_HZ as f32)
                })
            });
            let centre_cycles = f64::from(format.centre_hz()) / f64::from(format.baud);
            (Bank::Fixed(taps), per_bit, vec![centre_cycles])
        };
        Self {
            centres_cycles,
            first_bit: (window_len - 1) as f64 / 2.0 / per_bit as f64 - 0.5,
            bank,
            unused: Vec::new(),
        }
    }

    /// Appends a value for each channel at each step that `block` completes.
    pub fn push(&mut self, block: &[Complex32], values: &mut Vec<i16>) {
        self.unused.extend_from_slice(block);
        let used = match &mut self.bank {
            Bank::Fixed(taps) => discriminate_fixed(&self.unused, taps, values),
            Bank::Searched(bank) => bank.discriminate(&self.unused, values),
        };
        self.unused.drain(..used);
    }
}

fn balance(lower_power: f32, higher_power: f32) -> i16 {
    // Adding this leaves the nearest whole number in the low bits. Unlike a cast, it vectorises.
    const ROUNDER: f32 = (3 << 22) as f32;
    let balance = FULL_SCALE * (lower_power - higher_power) / (lower_power + higher_power + 1e-20);
    (balance + ROUNDER).to_bits() as i16
}

fn discriminate_fixed(
    samples: &[Complex32],
    [lower, higher]: &[[Complex32; STEPS_PER_BIT]; 2],
    values: &mut Vec<i16>,
) -> usize {
    let power = |window: &[Complex32; STEPS_PER_BIT], taps: &[Complex32; STEPS_PER_BIT]| {
        (window[0] + window[1] * taps[1] + window[2] * taps[2] + window[3] * taps[3]).norm_sqr()
    };
    let windows = samples.array_windows();
    let count = windows.len();
    values.extend(windows.map(|window| balance(power(window, lower), power(window, higher))));
    count
}

impl FilterBank {
    fn new(format: FskFormat, searched_hz: [u32; 2]) -> Self {
        let length = 2 * HALF_SHIFT_BINS * BASEBAND_HZ / format.shift_hz() as usize;
        let fft = FftPlanner::new().plan_fft_forward(length);
        let [first, last] =
            searched_hz.map(|hz| (hz as usize * length + BASEBAND_HZ / 2) / BASEBAND_HZ);
        let window_len = 2 * format.samples_per_bit();
        assert!(window_len <= length, "the shift is at most twice the baud");
        let weight = |tap| 2.0 * hann((tap as f32 + 0.5) / window_len as f32);
        Self {
            window: (0..window_len).map(weight).collect(),
            centre_bins: first..last + 1,
            bins: vec![Complex32::ZERO; length],
            scratch: vec![Complex32::ZERO; fft.get_inplace_scratch_len()],
            fft,
        }
    }

    fn discriminate(&mut self, samples: &[Complex32], values: &mut Vec<i16>) -> usize {
        let hop = self.window.len() / 2 / STEPS_PER_BIT;
        let Range { start, end } = self.centre_bins;
        let mut used = 0;
        for frame in samples.windows(self.window.len()).step_by(hop) {
            self.bins[frame.len()..].fill(Complex32::ZERO);
            for ((bin, sample), weight) in self.bins.iter_mut().zip(frame).zip(&self.window) {
                *bin = sample * weight;
            }
            self.fft
                .process_with_scratch(&mut self.bins, &mut self.scratch);
            let lower = &self.bins[start - HALF_SHIFT_BINS..end - HALF_SHIFT_BINS];
            let pairs = lower.iter().zip(&self.bins[start + HALF_SHIFT_BINS..]);
            values.extend(pairs.map(|(low, high)| balance(low.norm_sqr(), high.norm_sqr())));
            used += hop;
        }
        used
    }
}
