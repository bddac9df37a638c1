//! A cheap, level-blind guess at each bit, for finding signals. Reading them doesn't use it.
//!
//! Each value is the noncoherent detector P_low / (P_low + P_high), times [`MAX_VALUE`].
//! Fixed tones have one channel, from two matched filters. Searched ones have a channel every
//! quarter of the shift, from a short-time Fourier transform.

use std::f32::consts::TAU;
use std::ops::Range;
use std::sync::Arc;

use num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use super::format::{BASEBAND_HZ, FskFormat};
use crate::dsp::vectorized;
use crate::dsp::window::hann;

/// Four bits lose 0.02 dB, and let a byte hold the sum of seventeen values.
pub const MAX_VALUE: u8 = 15;

const FIXED_STEPS_PER_BIT: usize = 4;
/// The window is two bits long, so finer steps would show little more.
const SEARCHED_STEPS_PER_BIT: usize = 2;

const HALF_SHIFT_BINS: usize = 2;

pub struct Discriminator {
    /// The centre of each channel, in cycles a bit.
    pub centres_cycles: Vec<f64>,
    /// Where the bit of the stream's first step begins.
    pub first_bit: f64,
    pub steps_per_bit: usize,
    samples_per_bit: usize,
    bank: Bank,
    unused: Vec<Complex32>,
}

enum Bank {
    /// The taps for each tone. A step is one sample.
    Fixed([[Complex32; FIXED_STEPS_PER_BIT]; 2]),
    Searched(FilterBank),
}

struct FilterBank {
    fft: Arc<dyn Fft<f32>>,
    /// Two bits under a Hann window, whose low sidelobes keep a nearby carrier out.
    window: Vec<f32>,
    centre_bins: Range<usize>,
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
    powers: Vec<f32>,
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
            assert_eq!(
                per_bit, FIXED_STEPS_PER_BIT,
                "fixed tones are keyed at 1200 Bd"
            );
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
            steps_per_bit: match bank {
                Bank::Fixed(_) => FIXED_STEPS_PER_BIT,
                Bank::Searched(_) => SEARCHED_STEPS_PER_BIT,
            },
            samples_per_bit: per_bit,
            bank,
            unused: Vec::new(),
        }
    }

    /// How many values [`Self::push`] gives for a block of whole bits.
    pub fn value_count(&self, block: &[Complex32]) -> usize {
        block.len() / self.samples_per_bit * self.steps_per_bit * self.centres_cycles.len()
    }

    /// Appends a value for each channel at each step that `block` completes.
    pub fn push(&mut self, block: &[Complex32], values: &mut Vec<u8>) {
        self.unused.extend_from_slice(block);
        let used = match &mut self.bank {
            Bank::Fixed(taps) => discriminate_fixed(&self.unused, taps, values),
            Bank::Searched(bank) => bank.discriminate(&self.unused, values),
        };
        self.unused.drain(..used);
    }
}

#[inline(always)]
fn balance(lower_power: f32, higher_power: f32) -> u8 {
    // Adding this leaves the nearest whole number in the low bits. Unlike a cast, it vectorises.
    const ROUNDER: f32 = (3 << 22) as f32;
    let total = lower_power + higher_power;
    // Silence gets the middle, so that it favors neither tone.
    let balance = (f32::from(MAX_VALUE) * lower_power + 7e-20) / (total + 1e-20);
    (balance + ROUNDER).to_bits() as u8
}

fn discriminate_fixed(
    samples: &[Complex32],
    [lower, higher]: &[[Complex32; FIXED_STEPS_PER_BIT]; 2],
    values: &mut Vec<u8>,
) -> usize {
    let count = samples.len().saturating_sub(FIXED_STEPS_PER_BIT - 1);
    let first = values.len();
    values.resize(first + count, 0);
    vectorized!({
        // With I and Q apart, many windows are worked at once. `while` keeps unoptimized builds quick.
        let (mut re, mut im) = (vec![0.0; samples.len()], vec![0.0; samples.len()]);
        let mut at = 0;
        while at < samples.len() {
            (re[at], im[at]) = (samples[at].re, samples[at].im);
            at += 1;
        }
        if count > 0 {
            fill_balances([&re, &im], [*lower, *higher], &mut values[first..]);
        }
    });
    count
}

#[inline(always)]
fn fill_balances(
    [re, im]: [&[f32]; 2],
    [lower, higher]: [[Complex32; FIXED_STEPS_PER_BIT]; 2],
    values: &mut [u8],
) {
    let count = values.len();
    let (i0, i1, i2, i3) = (
        &re[..count],
        &re[1..][..count],
        &re[2..][..count],
        &re[3..][..count],
    );
    let (q0, q1, q2, q3) = (
        &im[..count],
        &im[1..][..count],
        &im[2..][..count],
        &im[3..][..count],
    );
    let mut at = 0;
    while at < count {
        let (i, q) = (
            [i0[at], i1[at], i2[at], i3[at]],
            [q0[at], q1[at], q2[at], q3[at]],
        );
        values[at] = balance(tone_power(i, q, lower), tone_power(i, q, higher));
        at += 1;
    }
}

/// The first tap is 1.
#[inline(always)]
fn tone_power(i: [f32; 4], q: [f32; 4], [_, a, b, c]: [Complex32; FIXED_STEPS_PER_BIT]) -> f32 {
    let re = i[0]
        + (i[1] * a.re - q[1] * a.im)
        + (i[2] * b.re - q[2] * b.im)
        + (i[3] * c.re - q[3] * c.im);
    let im = q[0]
        + (i[1] * a.im + q[1] * a.re)
        + (i[2] * b.im + q[2] * b.re)
        + (i[3] * c.im + q[3] * c.re);
    re * re + im * im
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
            powers: Vec::new(),
            fft,
        }
    }

    fn discriminate(&mut self, samples: &[Complex32], values: &mut Vec<u8>) -> usize {
        let hop = self.window.len() / 2 / SEARCHED_STEPS_PER_BIT;
        let Range { start, end } = self.centre_bins;
        let mut used = 0;
        for frame in samples.windows(self.window.len()).step_by(hop) {
            self.bins[frame.len()..].fill(Complex32::ZERO);
            for ((bin, sample), weight) in self.bins.iter_mut().zip(frame).zip(&self.window) {
                *bin = sample * weight;
            }
            self.fft
                .process_with_scratch(&mut self.bins, &mut self.scratch);
            let bins = &self.bins[start - HALF_SHIFT_BINS..end + HALF_SHIFT_BINS];
            self.powers.clear();
            self.powers.extend(bins.iter().map(Complex32::norm_sqr));
            let pairs = self.powers.iter().zip(&self.powers[2 * HALF_SHIFT_BINS..]);
            values.extend(pairs.map(|(&low, &high)| balance(low, high)));
            used += hop;
        }
        used
    }
}
