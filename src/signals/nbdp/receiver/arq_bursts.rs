//! Mode A's blocks and control signals, which come in bursts, by soft bits.
//!
//! A burst's fit is its normalized correlation with the best valid words, so that it doesn't depend
//! on the two stations' levels.

use std::ops::Range;

use super::window::{STEPS_PER_BIT, Window};
use crate::dsp::fsk::PerTone;
use crate::signals::nbdp::code::{Code, WORD_BITS, Word};
use crate::signals::nbdp::transmission::{BLOCK_WORDS, CYCLE_BITS};

pub const WORD_STEPS: usize = WORD_BITS * STEPS_PER_BIT;
pub const BLOCK_STEPS: usize = BLOCK_WORDS * WORD_STEPS;
pub const CYCLE_STEPS: usize = CYCLE_BITS * STEPS_PER_BIT;
/// A clean block fits by 0.85, one at 9 dB by 0.6, and noise by 0.3.
const MIN_FIT: f32 = 0.5;
/// Of a block's power. A word with less lies in the pause beside a control signal.
const MIN_WORD_SHARE: f32 = 0.12;
const PAUSE_BITS: usize = 5;
/// As a share of the block's.
const MAX_PAUSE_POWER: f32 = 0.45;
#[rustfmt::skip]
const SORT_SEVEN: [(usize, usize); 16] = [
    (0, 6), (2, 3), (4, 5), (0, 2), (1, 4), (3, 6), (0, 1), (2, 5),
    (3, 4), (1, 2), (4, 6), (2, 3), (4, 5), (1, 2), (3, 4), (5, 6),
];

/// A window's tones by step.
pub struct Bursts {
    pub first_bit: f64,
    amplitudes: Vec<PerTone<f32>>,
    /// How many bits lean to Y in the word that starts at each step. It spares most steps a [`Fit`].
    y_counts: Vec<u8>,
}

#[derive(Clone, Copy)]
pub struct Fit {
    /// Bit by bit, and so perhaps invalid.
    pub word: Word,
    correlation: f32,
    pub power: f32,
    /// The power of the weaker tones.
    pub noise: f32,
    /// How far the best word's weakest Y lies from its weakest B.
    pub margin: f32,
}

impl Bursts {
    pub fn new(window: &Window, is_inverted: bool) -> Self {
        let at = |step: usize| {
            let [higher, lower] = window.outputs[step % STEPS_PER_BIT][step / STEPS_PER_BIT]
                .map(|it| it.norm_sqr().sqrt());
            if is_inverted {
                [lower, higher]
            } else {
                [higher, lower]
            }
        };
        let amplitudes: Vec<_> = (0..window.outputs[0].len() * STEPS_PER_BIT)
            .map(at)
            .collect();
        let are_y: Vec<u8> = amplitudes.iter().map(|[b, y]| u8::from(b < y)).collect();
        let mut y_counts = vec![0; are_y.len().saturating_sub(WORD_STEPS - STEPS_PER_BIT)];
        for bit in 0..WORD_BITS {
            for (count, is_y) in y_counts
                .iter_mut()
                .zip(are_y.iter().skip(bit * STEPS_PER_BIT))
            {
                *count += is_y;
            }
        }
        Self {
            first_bit: window.bits.start,
            amplitudes,
            y_counts,
        }
    }

    /// How many steps a whole word can start at.
    pub fn word_starts(&self) -> usize {
        self.y_counts.len()
    }

    /// The best valid word that starts at a step.
    pub fn word(&self, step: usize) -> Fit {
        Fit::of(std::array::from_fn(|bit| {
            self.amplitudes[step + bit * STEPS_PER_BIT]
        }))
    }

    pub fn bit(&self, step: usize) -> f64 {
        self.first_bit + step as f64 / STEPS_PER_BIT as f64
    }

    fn starts(&self, step: usize, count: usize) -> impl Iterator<Item = usize> {
        (step..self.word_starts()).step_by(WORD_STEPS).take(count)
    }

    fn words(&self, step: usize, count: usize) -> impl Iterator<Item = Fit> {
        self.starts(step, count).map(|step| self.word(step))
    }

    fn power(&self, step: usize, words: usize) -> f32 {
        self.words(step, words).map(|it| it.power).sum()
    }

    pub fn fit(&self, step: usize, words: usize) -> f32 {
        let correlation: f32 = self.words(step, words).map(|it| it.correlation).sum();
        correlation / ((words * WORD_BITS) as f32 * self.power(step, words) + 1e-20).sqrt()
    }

    pub fn best(
        &self,
        steps: Range<usize>,
        words: usize,
        is_allowed: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let allowed = steps.filter(|&step| is_allowed(step));
        allowed.max_by(|&a, &b| self.fit(a, words).total_cmp(&self.fit(b, words)))
    }

    /// Keying that never pauses is mode B, or DSC.
    pub fn is_block(&self, step: usize) -> bool {
        let power = self.power(step, BLOCK_WORDS);
        let quiet = MAX_PAUSE_POWER * power * PAUSE_BITS as f32 / (BLOCK_WORDS * WORD_BITS) as f32;
        let is_pause = |steps: &[PerTone<f32>]| {
            steps
                .iter()
                .step_by(STEPS_PER_BIT)
                .map(|[b, y]| b * b + y * y)
                .sum::<f32>()
                < quiet
        };
        let around = step.saturating_sub(CYCLE_STEPS - BLOCK_STEPS)
            ..(step + CYCLE_STEPS).min(self.amplitudes.len());
        let least = MIN_WORD_SHARE * power;
        self.fit(step, BLOCK_WORDS) > MIN_FIT
            && self.words(step, BLOCK_WORDS).all(|it| it.power > least)
            && (self.amplitudes[around]
                .windows(PAUSE_BITS * STEPS_PER_BIT)
                .step_by(STEPS_PER_BIT))
            .any(is_pause)
    }

    pub fn is_whole_block(&self, step: usize) -> bool {
        self.starts(step, BLOCK_WORDS)
            .all(|it| self.y_counts[it] == 3)
            && self.words(step, BLOCK_WORDS).all(|it| it.is_clear())
            && self.is_block(step)
    }
}

impl Fit {
    fn of(bits: [PerTone<f32>; WORD_BITS]) -> Self {
        let mut leans = bits.map(|[b, y]| b - y);
        let word = leans
            .iter()
            .fold(0, |word, &lean| word << 1 | Word::from(lean < 0.0));
        // A sorting network, which has no branches for noise to confound.
        for (low, high) in SORT_SEVEN {
            let (a, b) = (leans[low], leans[high]);
            leans[low] = if a < b { a } else { b };
            leans[high] = if a < b { b } else { a };
        }
        Self {
            word,
            correlation: leans[3..].iter().sum::<f32>() - leans[..3].iter().sum::<f32>(),
            power: bits.iter().map(|[b, y]| b * b + y * y).sum(),
            noise: bits.iter().map(|[b, y]| b.min(*y).powi(2)).sum::<f32>() + 1e-20,
            margin: leans[3] - leans[2],
        }
    }

    /// It is valid, and its two weakest bits are not both weak.
    fn is_clear(&self) -> bool {
        self.word.count_ones() == 3 && self.margin > 0.6 * self.correlation / WORD_BITS as f32
    }

    pub fn code(&self) -> Option<Code> {
        self.is_clear().then(|| Code::of_word(self.word))?
    }
}
