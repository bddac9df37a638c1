//! Frame synchronization: finds where a call may open. It errs on the side of too many.
//!
//! A correlator over all 140 known bits finds weak calls. Beside it, three exact characters in
//! their slots are enough, as in M.493 §3.3, so no call that a bit slicer phases on is missed.
//! On VHF so are two exact copies of a format specifier, for a squelch that opens too late.

use std::collections::VecDeque;

use num_complex::Complex32;

use super::correlator::{Correlator, LANES};
use super::grammar::Shape;
use crate::dsp::fsk::{Discriminator, MAX_VALUE};
use crate::dsp::vectorized;
use crate::signals::dsc::band::Band;
use crate::signals::dsc::frame::{DX_PHASING, phasing_symbol};
use crate::signals::dsc::word::{self, WORD_BITS, WORDS};

pub const PHASING_SLOTS: usize = 16;
/// The four copies of the format specifier.
const FORMAT_SLOTS: [usize; 4] = [12, 14, 17, 19];
/// The phasing and the format specifiers.
pub const OPENING_SLOTS: usize = 20;
pub const OPENING_BITS: usize = OPENING_SLOTS * WORD_BITS;

/// Three exact characters alone lift the correlation about this far, so most places need no look.
const WORTH_A_LOOK: f32 = 2.0;
/// Words are kept in halves, since bytes vectorize twice as well.
const HALF_BITS: usize = WORD_BITS / 2;
const HALF_ONES: u8 = (1 << HALF_BITS) - 1;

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
    values: Vec<u8>,
    dropped_values: u64,
    /// For each value but the last few, the hard-decided half of a word that begins there.
    halves: Vec<u8>,
    correlator: Correlator,
    /// Where the first half of each phasing character lies in `halves`, and what it is.
    first_halves: Vec<(usize, u8)>,
    /// How many of the last values came from blocks of digital silence.
    silent_values: usize,
}

impl PhasingSearch {
    pub fn new(band: Band) -> Self {
        let discriminator = Discriminator::new(band.fsk());
        let per_bit = discriminator.steps_per_bit * discriminator.centres_cycles.len();
        let first_half = |(slot, symbol)| {
            (
                slot * WORD_BITS * per_bit,
                word::encode(symbol) as u8 & HALF_ONES,
            )
        };
        // Silence before the stream lets a call be found that began before it did.
        let values = vec![MAX_VALUE / 2; OPENING_BITS * per_bit];
        Self {
            band,
            discriminator,
            values,
            dropped_values: 0,
            halves: Vec::new(),
            correlator: Correlator::new(known_slots(), per_bit),
            first_halves: known_slots().map(first_half).collect(),
            silent_values: 0,
        }
    }

    /// Appends the candidates that `block` completes, in order of time.
    pub fn push(
        &mut self,
        block: &[Complex32],
        is_silent: bool,
        candidates: &mut VecDeque<Candidate>,
    ) {
        let held = self.values.len();
        // Once all that is held is silence, more of it changes only the time.
        if is_silent && self.silent_values > held + self.slot_offset(1) {
            self.dropped_values += self.discriminator.value_count(block) as u64;
            return;
        }
        self.discriminator.push(block, &mut self.values);
        self.silent_values =
            usize::from(is_silent) * (self.silent_values + self.values.len() - held);
        self.slice_halves();
        let reach = (OPENING_BITS - HALF_BITS) * self.values_per_bit();
        let count = self.halves.len().saturating_sub(reach) / LANES * LANES;
        // Only MF/HF can be inverted.
        let least = match self.band {
            Band::Hf => -WORTH_A_LOOK,
            Band::Vhf => f32::MIN,
        };
        for first in (0..count).step_by(LANES) {
            let (sums, mut looks) = (
                self.correlator.sums(&self.values[first..]),
                self.repeats(first),
            );
            (self.correlator).flag_outside(&sums, [least, WORTH_A_LOOK], &mut looks);
            for (group, &looks) in looks.as_chunks::<16>().0.iter().enumerate() {
                let mut due = u128::from_le_bytes(looks);
                while due != 0 {
                    let lane = 16 * group + due.trailing_zeros() as usize / 8;
                    self.consider(
                        first + lane,
                        self.correlator.correlation(&sums, lane),
                        candidates,
                    );
                    due &= due - 1;
                }
            }
        }
        self.values.drain(..count);
        self.halves.drain(..count);
        self.dropped_values += count as u64;
    }

    fn values_per_bit(&self) -> usize {
        self.discriminator.steps_per_bit * self.discriminator.centres_cycles.len()
    }

    fn slot_offset(&self, slot: usize) -> usize {
        slot * WORD_BITS * self.values_per_bit()
    }

    fn slice_halves(&mut self) {
        let (per_bit, first_new) = (self.values_per_bit(), self.halves.len());
        let count = self.values.len() - (HALF_BITS - 1) * per_bit - first_new;
        let bits = |place: usize| &self.values[first_new + place * per_bit..][..count];
        let (a, b, c, d, e) = (bits(0), bits(1), bits(2), bits(3), bits(4));
        self.halves.resize(first_new + count, 0);
        let (halves, mut at) = (&mut self.halves[first_new..][..count], 0);
        // A value's top bit is its hard decision.
        const TOP: u8 = MAX_VALUE / 2 + 1;
        while at < count {
            let low = (a[at] & TOP) >> 3 | (b[at] & TOP) >> 2 | (c[at] & TOP) >> 1;
            halves[at] = low | d[at] & TOP | (e[at] & TOP) << 1;
            at += 1;
        }
    }

    /// The hard-decided word in a slot of the opening that begins at `index`.
    fn word(&self, index: usize, slot: usize) -> u16 {
        let first = index + self.slot_offset(slot);
        let second = first + HALF_BITS * self.values_per_bit();
        u16::from(self.halves[first]) | u16::from(self.halves[second]) << HALF_BITS
    }

    /// 1 where two of the format specifier's last three copies are alike, and not a steady tone.
    fn repeats(&self, first: usize) -> [u8; LANES] {
        if self.band != Band::Vhf {
            return [0; LANES];
        }
        let halves = |slot: usize, bit: usize| -> &[u8; LANES] {
            let halves =
                &self.halves[first + self.slot_offset(slot) + bit * self.values_per_bit()..];
            &halves.as_chunks().0[0]
        };
        let [_, (a0, a1), (b0, b1), (c0, c1)] =
            FORMAT_SLOTS.map(|slot| (halves(slot, 0), halves(slot, HALF_BITS)));
        vectorized!({
            let (mut repeats, mut at) = ([0; LANES], 0);
            while at < LANES {
                let a_repeats = (a0[at] == b0[at]) & (a1[at] == b1[at])
                    | (a0[at] == c0[at]) & (a1[at] == c1[at]);
                let b_repeats = (b0[at] == c0[at]) & (b1[at] == c1[at]);
                repeats[at] = u8::from(a_repeats & is_keyed(a1[at]) | b_repeats & is_keyed(b1[at]));
                at += 1;
            }
            repeats
        })
    }

    /// On VHF, a format specifier that two of its last three copies show.
    fn repeated_format(&self, index: usize) -> Option<u8> {
        if self.band != Band::Vhf {
            return None;
        }
        let [_, a, b, c] = FORMAT_SLOTS.map(|slot| self.word(index, slot));
        let repeated = (a == b || a == c).then_some(a).or((b == c).then_some(b))?;
        // A real one has the first symbols of the call between its copies.
        let is_valid = |slot: usize| word::decode(self.word(index, slot)).is_some();
        word::decode(repeated).filter(|format| {
            Shape::KNOWN_FORMATS.contains(format) && (is_valid(16) || is_valid(18))
        })
    }

    fn consider(&self, index: usize, correlation: f32, candidates: &mut VecDeque<Candidate>) {
        let is_inverted = self.band == Band::Hf && correlation < 0.0;
        let (strength, flip) = if is_inverted {
            (-correlation, (1 << WORD_BITS) - 1)
        } else {
            (correlation, 0)
        };
        let format = self.repeated_format(index);
        let is_strong = strength >= least_strength(self.band);
        // Half of each character rules out nearly every place.
        let may_be_exact = || {
            let (halves, flip) = (&self.halves[index..], flip as u8 & HALF_ONES);
            let is_there = |&&(offset, half): &&(usize, u8)| halves[offset] ^ flip == half;
            self.first_halves.iter().filter(is_there).count() >= 3
        };
        if !is_strong && format.is_none() && (strength < WORTH_A_LOOK || !may_be_exact()) {
            return;
        }
        let is_there =
            |slot: usize, symbol: u8| self.word(index, slot) ^ flip == WORDS[usize::from(symbol)];
        let found = known_slots().filter(|&(slot, symbol)| is_there(slot, symbol));
        let (count, has_rx) = found.fold((0, false), |(count, has_rx), (_, symbol)| {
            (count + 1, has_rx || symbol != DX_PHASING)
        });
        let is_exact = format.is_some() || (count >= 3 && has_rx);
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
            + (place / channels) as f64 / self.discriminator.steps_per_bit as f64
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

#[inline(always)]
fn is_keyed(half: u8) -> bool {
    (half != 0) & (half != HALF_ONES)
}

fn known_slots() -> impl Iterator<Item = (usize, u8)> {
    (0..PHASING_SLOTS).filter_map(|slot| Some((slot, phasing_symbol(slot)?)))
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
