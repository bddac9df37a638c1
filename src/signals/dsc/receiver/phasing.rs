//! Frame synchronization: finds where a call may open. It errs on the side of too many.
//!
//! A correlator over all 140 known bits finds weak calls. Beside it, three exact characters in
//! their slots are enough, as in M.493 §3.3, so no call that a bit slicer phases on is missed.
//! On VHF so are two exact copies of a format specifier, for a squelch that opens too late.

use std::collections::VecDeque;

use num_complex::Complex32;

use super::grammar::Shape;
use crate::dsp::fsk::{Discriminator, FULL_SCALE, STEPS_PER_BIT};
use crate::signals::dsc::band::Band;
use crate::signals::dsc::frame::{DX_PHASING, phasing_symbol};
use crate::signals::dsc::word::{self, WORD_BITS, WORDS};

pub const PHASING_SLOTS: usize = 16;
/// The four copies of the format specifier.
const FORMAT_SLOTS: [usize; 4] = [12, 14, 17, 19];
/// The phasing and the format specifiers.
pub const OPENING_SLOTS: usize = 20;
pub const OPENING_BITS: usize = OPENING_SLOTS * WORD_BITS;

/// The discriminator's standard deviation in noise.
const NOISE_DEVIATION: f32 = 0.56 * FULL_SCALE;
/// Three exact characters alone lift the correlation about this far, so most places need no look.
const WORTH_A_LOOK: f32 = 2.0;
/// Places worked on together, to fill the vector registers.
const LANES: usize = 64;

/// Noise reaches this about once in ten seconds.
const fn least_strength(band: Band) -> f32 {
    match band {
        Band::Vhf => 3.8,
        Band::Hf => 4.5,
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Candidate {
    pub start_bit: f64,
    pub centre_cycles: f64,
    pub is_inverted: bool,
    /// The correlation, in standard deviations of noise.
    pub strength: f32,
    /// Whether exact characters vouch for it, whatever its strength.
    pub is_exact: bool,
    /// What its opening slots are taken to hold.
    pub opening: [Option<u8>; OPENING_SLOTS],
}

pub struct PhasingSearch {
    band: Band,
    discriminator: Discriminator,
    /// A row of channels for each step. Earlier values have been dropped.
    values: Vec<i16>,
    dropped_values: u64,
    /// For each value but the last few, the hard-decided word that begins there.
    words: Vec<u16>,
    /// Where the pattern's zeros and ones lie in `values`, from its start.
    offsets: [Vec<usize>; 2],
}

impl PhasingSearch {
    pub fn new(band: Band) -> Self {
        let discriminator = Discriminator::new(band.fsk());
        let per_bit = STEPS_PER_BIT * discriminator.centres_cycles.len();
        let mut offsets = [Vec::new(), Vec::new()];
        for (slot, symbol) in known_slots() {
            for (place, bit) in word::bits(word::encode(symbol)).enumerate() {
                offsets[usize::from(bit)].push((slot * WORD_BITS + place) * per_bit);
            }
        }
        // Silence before the stream lets a call be found that began before it did.
        let values = vec![0; OPENING_BITS * per_bit];
        Self {
            band,
            discriminator,
            values,
            dropped_values: 0,
            words: Vec::new(),
            offsets,
        }
    }

    /// Appends the candidates that `block` completes, in order of time.
    pub fn push(&mut self, block: &[Complex32], candidates: &mut VecDeque<Candidate>) {
        self.discriminator.push(block, &mut self.values);
        self.slice_words();
        let count = self
            .words
            .len()
            .saturating_sub(self.slot_offset(OPENING_SLOTS - 1))
            / LANES
            * LANES;
        for first in (0..count).step_by(LANES) {
            let (correlations, repeats) = (self.correlate(first), self.repeated_words(first));
            // Only MF/HF can be inverted.
            let least = if self.band == Band::Hf {
                -WORTH_A_LOOK
            } else {
                f32::MIN
            };
            let looks: [bool; LANES] = std::array::from_fn(|lane| {
                (correlations[lane] > WORTH_A_LOOK)
                    | (correlations[lane] < least)
                    | (repeats[lane] != 0)
            });
            for (group, looks) in looks
                .as_chunks::<8>()
                .0
                .iter()
                .enumerate()
                .filter(|(_, looks)| **looks != [false; 8])
            {
                for lane in (8 * group..)
                    .zip(looks)
                    .filter(|(_, is_due)| **is_due)
                    .map(|(lane, _)| lane)
                {
                    self.consider(first + lane, correlations[lane], repeats[lane], candidates);
                }
            }
        }
        self.values.drain(..count);
        self.words.drain(..count);
        self.dropped_values += count as u64;
    }

    fn values_per_bit(&self) -> usize {
        STEPS_PER_BIT * self.discriminator.centres_cycles.len()
    }

    fn slot_offset(&self, slot: usize) -> usize {
        slot * WORD_BITS * self.values_per_bit()
    }

    fn slice_words(&mut self) {
        let (per_bit, first_new) = (self.values_per_bit(), self.words.len());
        self.words
            .resize(self.values.len() - (WORD_BITS - 1) * per_bit, 0);
        for place in 0..WORD_BITS {
            for (word, &value) in self.words[first_new..]
                .iter_mut()
                .zip(&self.values[first_new + place * per_bit..])
            {
                *word |= if value > 0 { 1 << place } else { 0 };
            }
        }
    }

    /// The mean under the pattern's ones less that under its zeros, so a steady tone gives nothing.
    fn correlate(&self, first: usize) -> [f32; LANES] {
        let [zeros, ones] = self.offsets.each_ref().map(|offsets| offsets.len() as f32);
        let deviation = NOISE_DEVIATION * (1.0 / zeros + 1.0 / ones).sqrt();
        let (zero_weight, one_weight) = (1.0 / (zeros * deviation), 1.0 / (ones * deviation));
        let [zero_sums, one_sums] = self
            .offsets
            .each_ref()
            .map(|offsets| sum_lanes(&self.values[first..], offsets));
        std::array::from_fn(|lane| {
            f32::from(one_sums[lane]) * one_weight - f32::from(zero_sums[lane]) * zero_weight
        })
    }

    /// A word that two of the format specifier's last three copies share, or else 0.
    fn repeated_words(&self, first: usize) -> [u16; LANES] {
        if self.band != Band::Vhf {
            return [0; LANES];
        }
        let [_, a, b, c] =
            FORMAT_SLOTS.map(|slot| &self.words[first + self.slot_offset(slot)..][..LANES]);
        std::array::from_fn(|lane| match (a[lane], b[lane], c[lane]) {
            (a, b, c) if (a == b) | (a == c) => a,
            (_, b, c) if b == c => b,
            _ => 0,
        })
    }

    fn consider(
        &self,
        index: usize,
        correlation: f32,
        repeated_word: u16,
        candidates: &mut VecDeque<Candidate>,
    ) {
        let is_inverted = self.band == Band::Hf && correlation < 0.0;
        let (strength, flip) = if is_inverted {
            (-correlation, (1 << WORD_BITS) - 1)
        } else {
            (correlation, 0)
        };
        let format = Shape::KNOWN_FORMATS
            .into_iter()
            .find(|&format| WORDS[usize::from(format)] == repeated_word);
        // A real format specifier has the first symbols of the call between its copies.
        let has_valid_neighbour = || {
            [16, 18]
                .iter()
                .any(|&slot| word::decode(self.words[index + self.slot_offset(slot)]).is_some())
        };
        let format = format.filter(|_| has_valid_neighbour());
        if strength < WORTH_A_LOOK && format.is_none() {
            return;
        }
        let is_there = |slot: usize, symbol: u8| {
            self.words[index + self.slot_offset(slot)] ^ flip == WORDS[usize::from(symbol)]
        };
        let found = known_slots().filter(|&(slot, symbol)| is_there(slot, symbol));
        let (count, has_rx) = found.fold((0, false), |(count, has_rx), (_, symbol)| {
            (count + 1, has_rx || symbol != DX_PHASING)
        });
        let (is_exact, is_strong) = (
            format.is_some() || (count >= 3 && has_rx),
            strength >= least_strength(self.band),
        );
        if !is_exact && !is_strong {
            return;
        }
        // Where the correlation is weak, much of the opening is lost, and fitting to it misleads.
        let opening = std::array::from_fn(|slot| {
            let expected = if FORMAT_SLOTS.contains(&slot) {
                format
            } else {
                phasing_symbol(slot)
            };
            expected.filter(|&symbol| is_strong || is_there(slot, symbol))
        });
        let (place, channels) = (
            self.dropped_values + index as u64,
            self.discriminator.centres_cycles.len() as u64,
        );
        let start_bit = self.discriminator.first_bit
            + (place / channels) as f64 / STEPS_PER_BIT as f64
            - OPENING_BITS as f64;
        let centre_cycles = self.discriminator.centres_cycles[(place % channels) as usize];
        merge(
            Candidate {
                start_bit,
                centre_cycles,
                is_inverted,
                strength,
                is_exact,
                opening,
            },
            candidates,
        );
    }
}

fn known_slots() -> impl Iterator<Item = (usize, u8)> {
    (0..PHASING_SLOTS).filter_map(|slot| Some((slot, phasing_symbol(slot)?)))
}

fn sum_lanes(values: &[i16], offsets: &[usize]) -> [i16; LANES] {
    let mut sums = [0; LANES];
    for &offset in offsets {
        for (sum, value) in sums.iter_mut().zip(&values[offset..offset + LANES]) {
            *sum += value;
        }
    }
    sums
}

/// Non-maximum suppression: keeps only the top of each peak.
fn merge(new: Candidate, candidates: &mut VecDeque<Candidate>) {
    let mut recent = candidates
        .iter()
        .copied()
        .enumerate()
        .rev()
        .take_while(|(_, old)| new.start_bit - old.start_bit <= 1.0);
    let is_same_peak = |old: &Candidate| {
        old.is_inverted == new.is_inverted && (old.centre_cycles - new.centre_cycles).abs() < 1.0
    };
    let Some((place, old)) = recent.find(|(_, old)| is_same_peak(old)) else {
        return candidates.push_back(new);
    };
    let is_exact = old.is_exact || new.is_exact;
    let opening = std::array::from_fn(|slot| old.opening[slot].or(new.opening[slot]));
    if old.strength >= new.strength {
        candidates[place] = Candidate {
            is_exact,
            opening,
            ..old
        };
    } else {
        candidates.remove(place);
        candidates.push_back(Candidate {
            is_exact,
            opening,
            ..new
        });
    }
}
