//! Finds the places where a phasing sequence may begin. It errs on the side of too many.
//!
//! A correlator over all 140 known bits finds weak calls. Beside it, three exact characters in
//! their slots are enough, as in M.493 §3.3, so no call that a bit slicer phases on is missed.

use std::collections::VecDeque;

use num_complex::Complex32;

use super::discriminator::{Discriminator, STEPS_PER_BIT};
use crate::dsc::Band;
use crate::dsc::frame::{DX_PHASING, phasing_symbol};
use crate::dsc::word::{self, WORD_BITS};

pub const PHASING_SLOTS: usize = 16;
pub const PHASING_BITS: usize = PHASING_SLOTS * WORD_BITS;

/// The discriminator's standard deviation in noise.
const NOISE_DEVIATION: f32 = 0.56;
/// Noise reaches this about once in ten seconds a band.
const fn least_strength(band: Band) -> f32 {
    match band {
        Band::Vhf => 3.8,
        Band::Hf => 4.5,
    }
}
/// Outputs worked on together, to fill the vector registers.
const LANES: usize = 32;

#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    pub start_bit: f64,
    pub centre_cycles: f64,
    pub is_inverted: bool,
    /// The correlation, in standard deviations of noise.
    pub strength: f32,
    pub has_three_characters: bool,
}

pub struct PhasingSearch {
    band: Band,
    discriminator: Discriminator,
    centres_cycles: Vec<f64>,
    /// A row of channels for each step, from `first_step`.
    values: Vec<f32>,
    first_step: i64,
    /// For each value, the hard-decided word that ends there.
    words: Vec<u16>,
    /// Where the pattern's ones and zeros lie in `values`, from its start.
    offsets: [Vec<usize>; 2],
    correlations: Vec<f32>,
}

impl PhasingSearch {
    pub fn new(band: Band) -> Self {
        let centres_cycles = Discriminator::centres_cycles(band);
        let per_bit = STEPS_PER_BIT * centres_cycles.len();
        let mut offsets = [Vec::new(), Vec::new()];
        for (slot, symbol) in known_slots() {
            for (place, bit) in word::bits(word::encode(symbol)).enumerate() {
                offsets[usize::from(bit)].push((slot * WORD_BITS + place) * per_bit);
            }
        }
        // Silence before the stream lets a call be found that began before it did.
        let lead = PHASING_BITS * per_bit;
        Self {
            band,
            discriminator: Discriminator::new(band),
            centres_cycles,
            values: vec![0.0; lead],
            first_step: -((PHASING_BITS * STEPS_PER_BIT) as i64),
            words: vec![0; lead],
            offsets,
            correlations: Vec::new(),
        }
    }

    /// Appends the candidates that `block` completes, in order of time.
    pub fn push(&mut self, block: &[Complex32], candidates: &mut VecDeque<Candidate>) {
        self.discriminator.push(block, &mut self.values);
        self.slice_words();
        let channels = self.centres_cycles.len();
        let count = self.values.len() - PHASING_BITS * STEPS_PER_BIT * channels;
        self.correlate(count);
        for (index, &correlation) in self.correlations.iter().enumerate() {
            // Three exact characters alone lift the correlation, so most places need no look.
            if correlation.abs() > 1.5 {
                self.consider(index, correlation, candidates);
            }
        }
        self.values.drain(..count);
        self.words.drain(..count);
        self.first_step += (count / channels) as i64;
    }

    fn values_per_bit(&self) -> usize {
        STEPS_PER_BIT * self.centres_cycles.len()
    }

    fn slice_words(&mut self) {
        let (per_bit, first_new) = (self.values_per_bit(), self.words.len());
        self.words.resize(self.values.len(), 0);
        for index in first_new..self.values.len() {
            self.words[index] = self.words[index - per_bit] >> 1
                | u16::from(self.values[index] > 0.0) << (WORD_BITS - 1);
        }
    }

    /// The mean under the pattern's ones less that under its zeros, so a steady tone gives nothing.
    fn correlate(&mut self, count: usize) {
        let [zeros, ones] = [0, 1].map(|bit| self.offsets[bit].len() as f32);
        let deviation = NOISE_DEVIATION * (1.0 / zeros + 1.0 / ones).sqrt();
        let (zero_weight, one_weight) = (1.0 / (zeros * deviation), 1.0 / (ones * deviation));
        let length = self.values.len();
        self.values.resize(length + LANES, 0.0);
        self.correlations.clear();
        for start in (0..count).step_by(LANES) {
            let [zero_sums, one_sums] = self
                .offsets
                .each_ref()
                .map(|offsets| sum_lanes(&self.values[start..], offsets));
            self.correlations.extend(
                one_sums
                    .iter()
                    .zip(zero_sums)
                    .map(|(one, zero)| one * one_weight - zero * zero_weight),
            );
        }
        self.correlations.truncate(count);
        self.values.truncate(length);
    }

    fn has_three_characters(&self, index: usize, is_inverted: bool) -> bool {
        let flip = if is_inverted { (1 << WORD_BITS) - 1 } else { 0 };
        let per_bit = self.values_per_bit();
        let is_heard = |&(slot, symbol): &(usize, u8)| {
            self.words[index + ((slot + 1) * WORD_BITS - 1) * per_bit] ^ flip
                == word::encode(symbol)
        };
        let (count, has_rx) = known_slots()
            .filter(is_heard)
            .fold((0, false), |(count, has_rx), (_, symbol)| {
                (count + 1, has_rx || symbol != DX_PHASING)
            });
        count >= 3 && has_rx
    }

    fn consider(&self, index: usize, correlation: f32, candidates: &mut VecDeque<Candidate>) {
        let (is_inverted, strength) = (correlation < 0.0, correlation.abs());
        if is_inverted && self.band == Band::Vhf {
            return;
        }
        let has_three_characters = self.has_three_characters(index, is_inverted);
        if strength < least_strength(self.band) && !has_three_characters {
            return;
        }
        let channels = self.centres_cycles.len();
        let step = self.first_step + (index / channels) as i64;
        let start_bit = Discriminator::first_bit(self.band) + step as f64 / STEPS_PER_BIT as f64;
        let centre_cycles = self.centres_cycles[index % channels];
        merge(
            Candidate {
                start_bit,
                centre_cycles,
                is_inverted,
                strength,
                has_three_characters,
            },
            candidates,
        );
    }
}

fn known_slots() -> impl Iterator<Item = (usize, u8)> {
    (0..PHASING_SLOTS).filter_map(|slot| Some((slot, phasing_symbol(slot)?)))
}

fn sum_lanes(values: &[f32], offsets: &[usize]) -> [f32; LANES] {
    let mut sums = [0.0; LANES];
    for &offset in offsets {
        for (sum, value) in sums.iter_mut().zip(&values[offset..offset + LANES]) {
            *sum += value;
        }
    }
    sums
}

/// Keeps only the top of each peak.
fn merge(mut new: Candidate, candidates: &mut VecDeque<Candidate>) {
    let recent = candidates
        .iter()
        .enumerate()
        .rev()
        .take_while(|(_, old)| new.start_bit - old.start_bit <= 1.0);
    let same_peak = recent
        .filter(|(_, old)| old.is_inverted == new.is_inverted)
        .find(|(_, old)| (old.centre_cycles - new.centre_cycles).abs() < 1.0);
    if let Some((place, old)) = same_peak {
        new.has_three_characters |= old.has_three_characters;
        if old.strength >= new.strength {
            candidates[place].has_three_characters = new.has_three_characters;
            return;
        }
        candidates.remove(place);
    }
    candidates.push_back(new);
}
