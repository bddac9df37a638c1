//! What the coherent and the noncoherent model share. Each is fitted by decision-directed estimation:
//! guess the words, refine the parameters on the guesses, and guess again.

use num_complex::Complex32;

use super::likelihood::Slots;
use crate::dsp::fsk::{self, BitClock, PerTone};
use crate::dsp::{median, quantile};
use crate::signals::dsc::word::{self, WORD_BITS};

pub type MatchedFilters = fsk::MatchedFilters<WORD_BITS>;

/// What the filters of B and Y gave for each bit of a slot.
pub type SlotOutputs = [PerTone<Complex32>; WORD_BITS];

/// The symbol taken to be in each slot while fitting, where there is one.
pub type Guesses = [Option<u8>];

/// A signal model: how a word becomes audio.
pub trait Model {
    /// Moves the model's parameters to fit the guesses.
    fn refine(&mut self, filters: &MatchedFilters, guesses: &Guesses);

    /// Weighs every word in each of the first `count` slots.
    fn weigh(&self, filters: &MatchedFilters, guesses: &Guesses, count: usize) -> Slots;

    fn clock(&self) -> BitClock;

    /// The middle of the two tones, in cycles a bit.
    fn centre_cycles(&self, filters: &MatchedFilters, guesses: &Guesses) -> f64;

    /// Eb/N0, as a ratio.
    fn snr(&self, filters: &MatchedFilters, guesses: &Guesses) -> f32;
}

/// The slots with a guess: each one's outputs and its word.
pub fn guessed<'a>(
    slots: &'a [SlotOutputs],
    guesses: &'a Guesses,
) -> impl Iterator<Item = (&'a SlotOutputs, u16)> + Clone {
    slots
        .iter()
        .zip(guesses)
        .filter_map(|(outputs, guess)| Some((outputs, word::encode((*guess)?))))
}

/// Each guessed bit, with its number from slot 0.
pub fn guessed_bits(guesses: &Guesses) -> impl Iterator<Item = (usize, bool)> {
    let words = guesses
        .iter()
        .enumerate()
        .filter_map(|(slot, guess)| Some((slot, word::encode((*guess)?))));
    words.flat_map(|(slot, sent)| (slot * WORD_BITS..).zip(word::bits(sent)))
}

/// Which tone a word has at a place.
pub fn tone_at(word: u16, place: usize) -> usize {
    usize::from(word >> place & 1)
}

/// A weight for the power of each guessed slot, which stops loud noise from steering a fit.
pub fn slot_weights(slots: &[SlotOutputs], guesses: &Guesses) -> Vec<f32> {
    let power = |(outputs, _): (&SlotOutputs, u16)| {
        outputs
            .as_flattened()
            .iter()
            .map(|output| output.norm_sqr())
            .sum::<f32>()
    };
    let powers: Vec<f32> = guessed(slots, guesses).map(power).collect();
    let usual = median(powers.iter().copied())
        .max(quantile(powers.iter().copied(), 0.9) * 1e-2)
        .max(1e-20);
    powers.iter().map(|&power| 1.0 / power.max(usual)).collect()
}

/// Fits the bit clock. `end_step_bits` is how far one trial stretch moves the first and last bits.
pub fn refine_clock(
    clock: BitClock,
    slot_count: usize,
    end_step_bits: f64,
    score: impl Fn(BitClock) -> f32,
) -> BitClock {
    let pivot = (slot_count * WORD_BITS) as f64 / 2.0;
    let shift = climb(0.15, |shift| score(clock.adjusted(shift, 0.0, pivot)));
    let stretch = climb(end_step_bits / pivot, |stretch| {
        score(clock.adjusted(shift, stretch, pivot))
    });
    clock.adjusted(shift, stretch, pivot)
}

/// A line search: hill climbing from 0 by a few steps, then parabolic interpolation of the peak.
pub fn climb(step: f64, score: impl Fn(f64) -> f32) -> f64 {
    let mut at = 0.0;
    let (mut below, mut here, mut above) = (score(-step), score(0.0), score(step));
    for _ in 0..3 {
        if above > here && above >= below {
            at += step;
            (below, here, above) = (here, above, score(at + step));
        } else if below > here {
            at -= step;
            (below, here, above) = (score(at - step), below, here);
        } else {
            break;
        }
    }
    let bend = 2.0 * here - below - above;
    if bend > 0.0 {
        at + step * f64::from((above - below) / (2.0 * bend)).clamp(-1.0, 1.0)
    } else {
        at
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_climb_finds_a_top_between_its_steps_and_stays_put_on_the_flat() {
        for top in [-0.33, 0.0, 0.04, 0.27] {
            let found = climb(0.1, |at| -((at - top) * (at - top)) as f32);
            assert!((found - top).abs() < 1e-4, "{found} for {top}");
        }
        assert_eq!(climb(0.1, |_| 1.0), 0.0);
    }
}
