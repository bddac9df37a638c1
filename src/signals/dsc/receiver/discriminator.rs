//! A cheap, level-blind guess at each bit, for finding calls. Reading them doesn't use it.
//!
//! Each value runs from [`FULL_SCALE`] (only the lower tone) to its negative (only the higher). VHF has one channel. On
//! MF/HF the audio centre is unknown, so there is a channel every 43 Hz.

use std::f32::consts::TAU;
use std::ops::Range;
use std::sync::Arc;

use num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use super::baseband::samples_per_bit;
use super::front_end::BASEBAND_HZ;
use crate::signals::dsc::band::Band;

pub const STEPS_PER_BIT: usize = 4;
/// Small enough for a sum over the whole phasing to fit in 16 bits.
pub const FULL_SCALE: f32 = 127.0;

const VHF_WINDOW: usize = samples_per_bit(Band::Vhf);
/// Two bits under a Hann window, whose low sidelobes keep a nearby carrier out.
const HF_WINDOW: usize = 2 * samples_per_bit(Band::Hf);
/// Makes the 170 Hz shift four bins.
const HF_FFT_LEN: usize = 112;
const HF_HALF_SHIFT_BINS: usize = 2;
/// Centres from 390 to 3040 Hz.
const HF_CENTRE_BINS: Range<usize> = 9..72;

pub struct Discriminator {
    bank: Bank,
    unused: Vec<Complex32>,
}

enum Bank {
    Vhf {
        y_taps: [Complex32; VHF_WINDOW],
        b_taps: [Complex32; VHF_WINDOW],
    },
    Hf {
        fft: Arc<dyn Fft<f32>>,
        taper: Vec<f32>,
        scratch: Vec<Complex32>,
    },
}

impl Discriminator {
    pub fn new(band: Band) -> Self {
        let taps = |hz: u32| {
            std::array::from_fn(|tap| {
                Complex32::cis(-TAU * hz as f32 * tap as f32 / BASEBAND_HZ as f32)
            })
        };
        let bank = match band {
            Band::Vhf => Bank::Vhf {
                y_taps: taps(band.y_tone_hz()),
                b_taps: taps(band.b_tone_hz()),
            },
            Band::Hf => {
                let fft = FftPlanner::new().plan_fft_forward(HF_FFT_LEN);
                let taper = (0..HF_WINDOW)
                    .map(|tap| 1.0 - (TAU * (tap as f32 + 0.5) / HF_WINDOW as f32).cos())
                    .collect();
                Bank::Hf {
                    scratch: vec![Complex32::ZERO; fft.get_inplace_scratch_len()],
                    fft,
                    taper,
                }
            }
        };
        Self {
            bank,
            unused: Vec::new(),
        }
    }

    /// The centre of each channel, in cycles a bit.
    pub fn centres_cycles(band: Band) -> Vec<f64> {
        match band {
            Band::Vhf => vec![
                f64::from(band.y_tone_hz().midpoint(band.b_tone_hz())) / f64::from(band.baud()),
            ],
            Band::Hf => HF_CENTRE_BINS
                .map(|bin| (bin * samples_per_bit(band)) as f64 / HF_FFT_LEN as f64)
                .collect(),
        }
    }

    /// Where the bit of the stream's first step begins.
    pub fn first_bit(band: Band) -> f64 {
        let window = if band == Band::Vhf {
            VHF_WINDOW
        } else {
            HF_WINDOW
        };
        (window - 1) as f64 / 2.0 / samples_per_bit(band) as f64 - 0.5
    }

    /// Appends a value for each channel at each step that `block` completes.
    pub fn push(&mut self, block: &[Complex32], values: &mut Vec<i16>) {
        self.unused.extend_from_slice(block);
        let used = match &mut self.bank {
            Bank::Vhf { y_taps, b_taps } => discriminate_vhf(&self.unused, y_taps, b_taps, values),
            Bank::Hf {
                fft,
                taper,
                scratch,
            } => discriminate_hf(&self.unused, fft.as_ref(), taper, scratch, values),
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

fn discriminate_vhf(
    samples: &[Complex32],
    y_taps: &[Complex32; VHF_WINDOW],
    b_taps: &[Complex32; VHF_WINDOW],
    values: &mut Vec<i16>,
) -> usize {
    let power = |window: &[Complex32; VHF_WINDOW], taps: &[Complex32; VHF_WINDOW]| {
        (window[0] + window[1] * taps[1] + window[2] * taps[2] + window[3] * taps[3]).norm_sqr()
    };
    let windows = samples.array_windows::<VHF_WINDOW>();
    let count = windows.len();
    values.extend(windows.map(|window| balance(power(window, y_taps), power(window, b_taps))));
    count
}

fn discriminate_hf(
    samples: &[Complex32],
    fft: &dyn Fft<f32>,
    taper: &[f32],
    scratch: &mut [Complex32],
    values: &mut Vec<i16>,
) -> usize {
    const HOP: usize = samples_per_bit(Band::Hf) / STEPS_PER_BIT;
    let mut used = 0;
    for window in samples.windows(HF_WINDOW).step_by(HOP) {
        let mut bins = [Complex32::ZERO; HF_FFT_LEN];
        for ((bin, sample), weight) in bins.iter_mut().zip(window).zip(taper) {
            *bin = sample * weight;
        }
        fft.process_with_scratch(&mut bins, scratch);
        let power = bins.map(|bin| bin.norm_sqr());
        values.extend(HF_CENTRE_BINS.map(|centre| {
            balance(
                power[centre - HF_HALF_SHIFT_BINS],
                power[centre + HF_HALF_SHIFT_BINS],
            )
        }));
        used += HOP;
    }
    used
}
