//! A bank of matched filters for every waveform that a few bits of a call can have in IQ.
//!
//! Without pre-emphasis the carrier's phase takes a step at each change of tone, so only a short
//! window is coherent. In each, every choice of bits, bit timing and tone phase has a likelihood,
//! and the audio is their mean under those: the minimum mean-square-error estimate. It fades where
//! the signal is in doubt.

use std::f32::consts::{PI, TAU};

use num_complex::Complex32;

use super::excerpt::{Excerpt, RATE};
use crate::signals::dsc::band::Band;

pub const BIT_LEN: usize = (RATE.hz() / Band::Vhf.baud()) as usize;
const WINDOW_BITS: usize = 2;
const WINDOW_LEN: usize = WINDOW_BITS * BIT_LEN;
/// Each window gives the audio of this many samples at its middle.
const HOP_LEN: usize = 6;
/// The bit timings and the phases that are tried. The other half turn gives each waveform's conjugate.
const TIMINGS: usize = 3;
const PHASES: usize = 6;
/// The deviations of Y and B that are tried, in Hz: with pre-emphasis, and three without.
pub const DEVIATIONS_HZ: [[f32; 2]; 4] = [[2600.0, 4200.0], [2600.0; 2], [3400.0; 2], [4300.0; 2]];
/// They are compared on one window in this many.
const TRIAL_STRIDE: usize = 16;
/// The likelihoods are trusted only this much, which keeps the audio's errors soft.
const TEMPERING: f32 = 0.35;
/// A waveform this much less likely than the best, as a log, adds nothing.
const NEGLIGIBLE: f32 = -6.0;

pub fn demodulate(excerpt: &Excerpt) -> Vec<f32> {
    let samples = excerpt.filtered(|_| 1.0);
    let windows = || samples.array_windows::<WINDOW_LEN>().step_by(HOP_LEN);
    let scored = DEVIATIONS_HZ.map(|deviations_hz| {
        let mut bank = Bank::new(deviations_hz);
        let trials = windows().step_by(TRIAL_STRIDE);
        let score: f32 = trials.map(|window| bank.correlate(window)).sum();
        (bank, score)
    });
    let best = scored.into_iter().max_by(|a, b| a.1.total_cmp(&b.1));
    let (mut bank, _) = best.expect("there are deviations to try");

    // With the carrier's phase unknown the log-likelihood is ln I0(2A|z|/N), or nearly 2A|z|/N.
    let gain = 2.0 * TEMPERING * excerpt.power.sqrt() / excerpt.noise.max(f32::MIN_POSITIVE);
    let mut audio = vec![0.0; (WINDOW_LEN - HOP_LEN) / 2];
    audio.extend(windows().flat_map(|window| bank.mean_audio(window, gain)));
    audio
}

struct Bank {
    /// For each sample of the window, I and Q of every waveform, so that the waveforms vectorize.
    columns: [[Vec<f32>; 2]; WINDOW_LEN],
    /// For each waveform, its prior and its tone at the window's middle.
    outputs: Vec<(f32, [f32; HOP_LEN])>,
    /// The products of the window's I and Q with each waveform's.
    sums: [Vec<f32>; 4],
    /// The size of each waveform's correlation, and of its conjugate's.
    sizes: Vec<[f32; 2]>,
}

impl Bank {
    fn new(deviations_hz: [f32; 2]) -> Self {
        let mut bank = Self {
            columns: std::array::from_fn(|_| Default::default()),
            outputs: Vec::new(),
            sums: Default::default(),
            sizes: Vec::new(),
        };
        for (tones, prior) in tone_patterns() {
            for step in 0..PHASES {
                let start = PI * step as f32 / PHASES as f32;
                bank.add(&tones, start, deviations_hz, prior);
            }
        }
        bank
    }

    fn add(&mut self, tones: &[usize], mut tone_phase: f32, deviations_hz: [f32; 2], prior: f32) {
        let tones_hz = [Band::Vhf.y_tone_hz(), Band::Vhf.b_tone_hz()].map(|hz| hz as f32);
        let (mut phase, mut audio) = (0.0f32, Vec::new());
        for (&tone, [i, q]) in tones.iter().zip(&mut self.columns) {
            i.push(phase.cos());
            q.push(phase.sin());
            audio.push(tone_phase.sin());
            let next = tone_phase + TAU * tones_hz[tone] / RATE.hz() as f32;
            phase += deviations_hz[tone] / tones_hz[tone] * (next.sin() - tone_phase.sin());
            tone_phase = next;
        }
        let middle = std::array::from_fn(|index| audio[(WINDOW_LEN - HOP_LEN) / 2 + index]);
        self.outputs.push((prior, middle));
    }

    /// Fills `sizes`, and returns the greatest.
    fn correlate(&mut self, window: &[Complex32; WINDOW_LEN]) -> f32 {
        let count = self.outputs.len();
        for sums in &mut self.sums {
            sums.clear();
            sums.resize(count, 0.0);
        }
        let [ii, qq, qi, iq] = self.sums.each_mut().map(|sums| &mut sums[..count]);
        for (z, [i, q]) in window.iter().zip(&self.columns) {
            accumulate(*z, [&i[..count], &q[..count]], ii, qq, qi, iq);
        }
        let size = |re: f32, im: f32| (re * re + im * im).sqrt();
        let both = |at: usize| {
            [
                size(ii[at] + qq[at], qi[at] - iq[at]),
                size(ii[at] - qq[at], qi[at] + iq[at]),
            ]
        };
        self.sizes.clear();
        self.sizes.extend((0..count).map(both));
        self.sizes
            .as_flattened()
            .iter()
            .copied()
            .fold(0.0, f32::max)
    }

    fn mean_audio(&mut self, window: &[Complex32; WINDOW_LEN], gain: f32) -> [f32; HOP_LEN] {
        let best = self.correlate(window);
        let odds = |size: f32| match gain * (size - best) {
            log if log > NEGLIGIBLE => log.exp(),
            _ => 0.0,
        };
        let (mut audio, mut total) = ([0.0; HOP_LEN], f32::MIN_POSITIVE);
        for (&[own, conjugate], (prior, tone)) in self.sizes.iter().zip(&self.outputs) {
            let (own, conjugate) = (prior * odds(own), prior * odds(conjugate));
            if own + conjugate > 0.0 {
                total += own + conjugate;
                (audio.iter_mut().zip(tone)).for_each(|(sum, it)| *sum += (own - conjugate) * it);
            }
        }
        audio.map(|sum| sum / total)
    }
}

/// The hot loop. `while` keeps unoptimized builds quick.
fn accumulate(
    z: Complex32,
    [i, q]: [&[f32]; 2],
    ii: &mut [f32],
    qq: &mut [f32],
    qi: &mut [f32],
    iq: &mut [f32],
) {
    let count = i.len();
    assert!(q.len() == count && [ii.len(), qq.len(), qi.len(), iq.len()] == [count; 4]);
    let mut at = 0;
    while at < count {
        ii[at] += z.re * i[at];
        qq[at] += z.im * q[at];
        qi[at] += z.im * i[at];
        iq[at] += z.re * q[at];
        at += 1;
    }
}

/// Each run of tones that a window can hold, sample by sample, with how often it comes.
fn tone_patterns() -> Vec<([usize; WINDOW_LEN], f32)> {
    let mut patterns: Vec<([usize; WINDOW_LEN], f32)> = Vec::new();
    for timing in 0..TIMINGS {
        for bits in 0..2usize << WINDOW_BITS {
            let into_bit = timing * BIT_LEN / TIMINGS;
            let tones = std::array::from_fn(|index| bits >> ((into_bit + index) / BIT_LEN) & 1);
            match patterns.iter_mut().find(|(known, _)| *known == tones) {
                Some((_, count)) => *count += 1.0,
                None => patterns.push((tones, 1.0)),
            }
        }
    }
    patterns
}
