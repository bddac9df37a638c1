//! How likely each of the 128 symbols is in each slot. No decision is made here.

use std::f32::consts::{LN_2, LOG2_E};

use super::grammar::{Shape, gapless_odds};
use super::level::Trust;
use super::phasing::PHASING_SLOTS;
use crate::dsp::vectorized;
use crate::signals::dsc::frame::{FIRST_SYMBOL_SLOT, RX_DELAY_SLOTS, phasing_symbol};
use crate::signals::dsc::word::SYMBOL_COUNT;

/// A value for each symbol.
pub type Likelihoods = [f32; SYMBOL_COUNT];

/// How often a slot has faded to some unknown level.
const FADED_CHANCE: f32 = 0.05;

const UNHEARD: Likelihoods = [1.0; SYMBOL_COUNT];

/// A mixture model of a slot's log-likelihoods at the usual level and at an unknown one, both taken against
/// noise alone. The result averages 1, so each value is the odds against a symbol picked at random.
pub fn mix(steady: &Likelihoods, faded: &Likelihoods, trust: &Trust) -> Likelihoods {
    vectorized!({
        let top = best_score(steady).max(best_score(faded)).max(0.0);
        let absent = trust.absent_odds * decay(-top);
        let mut mixed = [0.0; SYMBOL_COUNT];
        for (symbol, mixed) in mixed.iter_mut().enumerate() {
            *mixed =
                decay(steady[symbol] - top) + FADED_CHANCE * decay(faded[symbol] - top) + absent;
        }
        let scale = SYMBOL_COUNT as f32 / total(&mixed);
        if scale.is_finite() {
            mixed.map(|value| value * scale + trust.misleading_chance)
        } else {
            UNHEARD
        }
    })
}

/// eˣ for x up to 0, and 0 under -25. It is 2ⁿ times a Taylor series, which vectorizes.
#[inline(always)]
fn decay(x: f32) -> f32 {
    // Adding this leaves the nearest whole number in the low bits.
    const ROUNDER: f32 = (3 << 22) as f32;
    let shifted = x * LOG2_E + ROUNDER;
    let r = x - (shifted - ROUNDER) * LN_2;
    let series =
        1.0 + r * (1.0 + r * (0.5 + r * (1.0 / 6.0 + r * (1.0 / 24.0 + r * (1.0 / 120.0)))));
    let bits = series.to_bits().wrapping_add(shifted.to_bits() << 23);
    f32::from_bits(if x > -25.0 { bits } else { 0 })
}

/// The highest score. Eight running maxima vectorise, where one would not.
#[inline(always)]
pub fn best_score(scores: &Likelihoods) -> f32 {
    let higher = |a: f32, b: f32| if b > a { b } else { a };
    let lanes = |tops: [f32; 8], next: &[f32; 8]| {
        std::array::from_fn(|lane| higher(tops[lane], next[lane]))
    };
    scores
        .as_chunks()
        .0
        .iter()
        .fold([f32::MIN; 8], lanes)
        .into_iter()
        .fold(f32::MIN, higher)
}

/// The symbol with the highest score.
pub fn best_symbol(scores: &Likelihoods) -> u8 {
    let best = best_score(scores);
    scores.iter().position(|&score| score == best).unwrap_or(0) as u8
}

/// The sum of the values, vectorised like [`best_score`].
#[inline(always)]
pub fn total(values: &Likelihoods) -> f32 {
    let lanes =
        |sums: [f32; 8], next: &[f32; 8]| std::array::from_fn(|lane| sums[lane] + next[lane]);
    values
        .as_chunks()
        .0
        .iter()
        .fold([0.0; 8], lanes)
        .iter()
        .sum()
}

pub fn mean(values: &Likelihoods) -> f32 {
    total(values) / SYMBOL_COUNT as f32
}

/// A call's slots as one model weighs them, from the first phasing character.
#[derive(Clone)]
pub struct Slots {
    pub likelihoods: Vec<Likelihoods>,
    /// The level of the best word in each slot.
    pub amplitudes: Vec<f32>,
    /// How far apart the model holds two words, for each bit in which they differ: the square of
    /// a distance in standard deviations. It ranks one model against another.
    pub separation: f32,
}

impl Slots {
    pub fn at(&self, slot: usize) -> &Likelihoods {
        self.likelihoods.get(slot).unwrap_or(&UNHEARD)
    }

    /// Time-diversity combining: the product of the DX and the RX copy's likelihoods.
    pub fn both_copies(&self, dx_slot: usize) -> Likelihoods {
        let (dx, rx) = (self.at(dx_slot), self.at(dx_slot + RX_DELAY_SLOTS));
        std::array::from_fn(|symbol| dx[symbol] * rx[symbol])
    }

    /// The odds that the end of sequence whose DX copy is in `dx_slot` is there twice more, or
    /// that an expansion has taken those two places.
    pub fn end_repeats(&self, dx_slot: usize, end: u8) -> f32 {
        let [first, second] = [4, 6].map(|later| self.at(dx_slot + later)[usize::from(end)]);
        first * second + gapless_odds(&self.both_copies(dx_slot + 4))
    }

    /// The log-odds that a slot holds `symbol`, allowing for a `lost_chance` that it was lost.
    pub fn evidence_for(&self, slot: usize, symbol: u8, lost_chance: f32) -> f32 {
        (lost_chance + (1.0 - lost_chance) * self.at(slot)[usize::from(symbol)]).ln()
    }

    /// The log-odds that the phasing characters are there, against noise or any other words.
    pub fn phasing_evidence(&self, lost_chance: f32) -> f32 {
        (0..PHASING_SLOTS)
            .filter_map(|slot| Some(self.evidence_for(slot, phasing_symbol(slot)?, lost_chance)))
            .sum()
    }

    /// The log-odds that a known format specifier is there twice, against any other words.
    pub fn format_evidence(&self) -> f32 {
        let [first, second] = [0, 2].map(|later| self.both_copies(FIRST_SYMBOL_SLOT + later));
        let odds = Shape::KNOWN_FORMATS
            .map(usize::from)
            .map(|format| first[format] * second[format]);
        (0.1 + odds.iter().sum::<f32>() / odds.len() as f32).ln()
    }

    /// The log-odds that `count` symbols, from the one at `dx_slot`, were each sent twice.
    pub fn repeat_evidence(&self, dx_slot: usize, count: usize) -> f32 {
        (0..count)
            .map(|index| (0.1 + 0.9 * mean(&self.both_copies(dx_slot + 2 * index))).ln())
            .sum()
    }

    /// The likeliest symbol of each slot, to fit the model on before the call is read.
    pub fn guesses(&self) -> Vec<Option<u8>> {
        let guess = |slot: usize| match phasing_symbol(slot) {
            Some(symbol) => (self.at(slot)[usize::from(symbol)] > 1e-3).then_some(symbol),
            None if slot.is_multiple_of(2) => Some(best_symbol(&self.both_copies(slot))),
            None => Some(best_symbol(
                &self.both_copies((slot - RX_DELAY_SLOTS).max(FIRST_SYMBOL_SLOT)),
            )),
        };
        (0..self.likelihoods.len()).map(guess).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_decay_is_the_exponential_until_it_is_cut_off() {
        for x in (0..2500).map(|step| step as f32 * -0.01) {
            assert!((decay(x) / x.exp() - 1.0).abs() < 1e-5, "{x}");
        }
        assert_eq!([-25.0, -1e30, f32::NAN].map(decay), [0.0; 3]);
    }
}
