//! Finds pairs of tones 170 Hz apart in the last few seconds' spectrum (Welch's method).

use std::collections::VecDeque;
use std::sync::Arc;

use num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use super::timebase::HALF_SHIFT_CYCLES;
use crate::dsp::fsk::FskFormat;
use crate::dsp::hann;

const FORMAT: FskFormat = FskFormat::NARROW_BAND;
const BINS: usize = 256;
const HOP: usize = 144;
/// About 3 s of the front end's blocks.
const BLOCKS: usize = 24;
const BINS_PER_CYCLE: f64 = BINS as f64 / FORMAT.samples_per_bit() as f64;
/// 2.5 Hz.
const STEP_CYCLES: f64 = 0.025;
/// From the center to the nulls outside the tones.
const OUTSIDE_CYCLES: f64 = 1.9;
/// Each tone must stand this far over the null beside it. In noise that is about three deviations.
const MIN_RISE: f32 = 1.25;
const MOST_CENTERS: usize = 2;
/// Centers nearer than this are the same signal's.
const APART_CYCLES: f64 = 0.6;

pub struct ToneSearch {
    fft: Arc<dyn Fft<f32>>,
    window: [f32; BINS],
    unused: Vec<Complex32>,
    scratch: Vec<Complex32>,
    spectra: VecDeque<[f32; BINS]>,
}

impl ToneSearch {
    pub fn new() -> Self {
        let fft = FftPlanner::new().plan_fft_forward(BINS);
        Self {
            window: std::array::from_fn(|tap| hann((tap as f32 + 0.5) / BINS as f32)),
            unused: Vec::new(),
            scratch: vec![Complex32::ZERO; fft.get_inplace_scratch_len()],
            spectra: VecDeque::new(),
            fft,
        }
    }

    pub fn push(&mut self, block: &[Complex32]) {
        self.unused.extend_from_slice(block);
        let (mut powers, mut used) = ([0.0; BINS], 0);
        for frame in self.unused.windows(BINS).step_by(HOP) {
            let mut bins: [_; BINS] = std::array::from_fn(|tap| frame[tap] * self.window[tap]);
            self.fft.process_with_scratch(&mut bins, &mut self.scratch);
            for (power, bin) in powers.iter_mut().zip(bins) {
                *power += bin.re * bin.re + bin.im * bin.im;
            }
            used += HOP;
        }
        self.unused.drain(..used);
        if self.spectra.len() == BLOCKS {
            self.spectra.pop_front();
        }
        self.spectra.push_back(powers);
    }

    /// The likeliest first.
    pub fn centers_cycles(&self) -> Vec<f64> {
        let powers = self.mean_spectrum();
        let at = |cycles: f64| {
            let bin = cycles * BINS_PER_CYCLE;
            let (below, part) = (bin as usize, (bin - f64::from(bin as u32)) as f32);
            powers[below] * (1.0 - part) + powers[below + 1] * part
        };
        let strength = |center: f64| {
            let tones = [-1.0, 1.0].map(|side| at(center + side * HALF_SHIFT_CYCLES));
            let nulls = [-1.0, 1.0].map(|side| at(center + side * OUTSIDE_CYCLES));
            let stands_out = tones[0] > MIN_RISE * nulls[0] && tones[1] > MIN_RISE * nulls[1];
            stands_out.then(|| (center, tones[0].sqrt() * tones[1].sqrt()))
        };
        let [first, last] = (FORMAT.searched_hz.unwrap_or_default())
            .map(|hz| (f64::from(hz) / f64::from(FORMAT.baud) / STEP_CYCLES) as u32);
        let mut found: Vec<(f64, f32)> = (first..=last)
            .filter_map(|step| strength(f64::from(step) * STEP_CYCLES))
            .collect();
        found.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut centers: Vec<f64> = Vec::new();
        for &(center, strength) in &found {
            // Far under the strongest pair there are only its own sidelobes.
            let is_own = centers.iter().all(|it| (it - center).abs() > APART_CYCLES);
            if is_own && centers.len() < MOST_CENTERS && strength > found[0].1 / 100.0 {
                centers.push(center);
            }
        }
        centers
    }

    /// Smoothed over about a tone's width. A block that a crash made loud counts as an ordinary one.
    fn mean_spectrum(&self) -> [f32; BINS] {
        let totals: Vec<f32> = self.spectra.iter().map(|it| it.iter().sum()).collect();
        let mut ranked = totals.clone();
        ranked.sort_by(f32::total_cmp);
        let ordinary = ranked.get(ranked.len() / 2).copied().unwrap_or(0.0);
        let mut sums = [0.0; BINS];
        for (powers, &total) in self.spectra.iter().zip(&totals) {
            let is_loud = ordinary > 0.0 && total > 1.5 * ordinary;
            let weight = if is_loud { ordinary / total } else { 1.0 };
            for (sum, power) in sums.iter_mut().zip(powers) {
                *sum += weight * power;
            }
        }
        let mut smooth = [0.0; BINS];
        for (value, near) in smooth[2..].iter_mut().zip(sums.windows(5)) {
            *value = 0.3 * (near[0] + near[4]) + 0.8 * (near[1] + near[3]) + near[2];
        }
        smooth
    }
}
