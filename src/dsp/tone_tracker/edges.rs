//! Where a tone starts and ends, by change-point estimation: the peak of the cumulative sum (CUSUM)
//! of the squared error that its waveform removes.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::Complex64;

use crate::dsp::history::{Excerpt, SampleHistory};
use crate::dsp::sine::Oscillator;

/// How far outside a tone's steady part its edge is looked for.
pub const REACH_S: f64 = 0.1;
/// And how far inside.
const INSIDE_S: f64 = 0.016;
/// An edge near a zero crossing can't be placed better, however clean the audio.
const FLOOR_S: f64 = 0.000_15;
/// In noise an edge's error has a long tail: once in 10,000 it passes this, over C/N0.
const NOISE_REACH: f64 = 26.0;

/// A sine, by its phasor at one moment.
#[derive(Clone, Copy)]
pub struct Wave {
    pub hz: f64,
    pub time_s: f64,
    pub phasor: Complex64,
}

impl Wave {
    pub fn start_s(&self, excerpt: &Excerpt) -> f64 {
        let range = excerpt.index(self.time_s - REACH_S)..excerpt.index(self.time_s + INSIDE_S);
        let gains = self.gains(excerpt, range.clone());
        excerpt.time_s((range.start + peak_index(gains.iter().map(|gain| -gain))) as f64)
    }

    pub fn end_s(&self, excerpt: &Excerpt) -> f64 {
        let range = excerpt.index(self.time_s - INSIDE_S)..excerpt.index(self.time_s + REACH_S);
        excerpt.time_s((range.start + peak_index(self.gains(excerpt, range.clone()))) as f64)
    }

    /// How much squared error the sine removes from the range's first 0, 1, 2… samples.
    fn gains(&self, excerpt: &Excerpt, range: Range<usize>) -> Vec<f64> {
        let lead_s = excerpt.time_s(range.start as f64) - self.time_s;
        let first = self.phasor * Complex64::cis(TAU * self.hz * lead_s);
        let mut oscillator = Oscillator::new(first, TAU * self.hz / excerpt.rate_hz());
        let mut gain = 0.0;
        let running = excerpt.samples[range].iter().map(|&sample| {
            let wave = oscillator.advance().re;
            gain += wave * (2.0 * f64::from(sample) - wave);
            gain
        });
        std::iter::once(0.0).chain(running).collect()
    }
}

/// The joint estimate of when one wave ends and, no sooner, the next starts.
pub fn between(history: &SampleHistory, tail: Wave, head: Wave) -> (f64, f64) {
    let excerpt = history.excerpt(tail.time_s - INSIDE_S..head.time_s + INSIDE_S);
    let [ending, starting] =
        [tail, head].map(|wave| wave.gains(&excerpt, 0..excerpt.samples.len()));
    let (mut end, mut best) = (0, (0, 0));
    for start in 0..ending.len() {
        if ending[start] > ending[end] {
            end = start;
        }
        if ending[end] - starting[start] > ending[best.0] - starting[best.1] {
            best = (end, start);
        }
    }
    (excerpt.time_s(best.0 as f64), excerpt.time_s(best.1 as f64))
}

pub fn uncertainty_s(excerpt: &Excerpt, carrier_to_noise_hz: f64) -> f64 {
    FLOOR_S + 1.0 / excerpt.rate_hz() + (NOISE_REACH / carrier_to_noise_hz).min(REACH_S)
}

fn peak_index(values: impl IntoIterator<Item = f64>) -> usize {
    let indexed = values.into_iter().enumerate();
    indexed
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .map_or(0, |(index, _)| index)
}
