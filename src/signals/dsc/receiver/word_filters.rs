//! A slot's correlation with the phase-continuous waveform of one word, or of all 128.

use num_complex::Complex32;

use super::likelihood::Likelihoods;
use super::model::{SlotOutputs, tone_at};
use crate::dsp::fsk::PerTone;
use crate::dsp::vectorized;
use crate::signals::dsc::word::{SYMBOL_COUNT, WORDS};

const DATA_BITS: usize = 7;
/// Words are split after this many bits, and each part is worked once for all that share it.
const HEAD_BITS: usize = 4;
const HEADS: usize = 1 << HEAD_BITS;

/// The squared correlation with every word. The phase is taken at the split.
pub fn correlate_all(
    outputs: &SlotOutputs,
    gains: PerTone<Complex32>,
    half_turns: PerTone<Complex32>,
) -> Likelihoods {
    vectorized!({
        let ahead = [0, 1].map(|tone| gains[tone].conj() * half_turns[tone]);
        let behind = [0, 1].map(|tone| (gains[tone] * half_turns[tone]).conj());
        let turns = half_turns.map(|half| half * half);
        let backs = turns.map(|turn| turn.conj());

        let mut heads = [Complex32::ZERO; HEADS];
        for (place, outputs) in outputs[..HEAD_BITS].iter().enumerate() {
            let (with_b, with_y) = heads.split_at_mut(1 << place);
            let terms = [outputs[0] * ahead[0], outputs[1] * ahead[1]];
            for (b, y) in with_b.iter_mut().zip(with_y) {
                (*b, *y) = (*b * turns[0] + terms[0], *b * turns[1] + terms[1]);
            }
        }
        // The sum of three bits in each of their eight forms, at the phase of their start.
        let threes = |first: usize| -> [Complex32; 8] {
            let term =
                |place: usize| [0, 1].map(|tone| outputs[first + place][tone] * behind[tone]);
            let (a, b, c) = (term(0), term(1), term(2));
            let twos = [0, 1, 2, 3].map(|bits| b[bits & 1] + backs[bits & 1] * c[bits >> 1]);
            std::array::from_fn(|bits| a[bits & 1] + backs[bits & 1] * twos[bits >> 1])
        };
        let (middles, checks) = (threes(HEAD_BITS), threes(DATA_BITS));

        let mut powers = [0.0; SYMBOL_COUNT];
        for (middle, powers) in powers.as_chunks_mut::<HEADS>().0.iter_mut().enumerate() {
            let back = backs[middle & 1] * backs[middle >> 1 & 1] * backs[middle >> 2];
            // The check depends only on how many ones the head has.
            let tails: [Complex32; HEAD_BITS + 1] = std::array::from_fn(|ones| {
                let word = WORDS[middle * HEADS + (1 << ones) - 1];
                middles[middle] + back * checks[usize::from(word >> DATA_BITS)]
            });
            for (head, power) in powers.iter_mut().enumerate() {
                *power = (heads[head] + tails[head.count_ones() as usize]).norm_sqr();
            }
        }
        powers
    })
}

/// A slot's correlation with a word, kept apart for each tone, at the phase of the word's start.
pub fn tone_sums(
    outputs: &SlotOutputs,
    word: u16,
    half_turns: PerTone<Complex32>,
) -> PerTone<Complex32> {
    let backs = half_turns.map(|half| half.conj() * half.conj());
    let (mut sums, mut back) = ([Complex32::ZERO; 2], Complex32::ONE);
    for (place, outputs) in outputs.iter().enumerate() {
        let tone = tone_at(word, place);
        sums[tone] += outputs[tone] * back;
        back *= backs[tone];
    }
    [
        sums[0] * half_turns[0].conj(),
        sums[1] * half_turns[1].conj(),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_words_at_once_agree_with_each_alone() {
        let outputs: SlotOutputs = std::array::from_fn(|place| {
            [0.3, 1.1].map(|level| Complex32::from_polar(level, level * (place * place) as f32))
        });
        let gains = [Complex32::new(0.9, 0.0), Complex32::new(0.6, 0.8)];
        let half_turns = [5.5, 3.4].map(Complex32::cis);
        for (power, word) in correlate_all(&outputs, gains, half_turns).iter().zip(WORDS) {
            let [b, y] = tone_sums(&outputs, word, half_turns);
            let alone = (b * gains[0].conj() + y * gains[1].conj()).norm_sqr();
            assert!((power - alone).abs() < 1e-3, "{word:b}");
        }
    }
}
