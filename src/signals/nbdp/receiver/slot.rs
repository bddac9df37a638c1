//! What one slot says of each signal, and what a DX and an RX slot say together.

use super::waveforms::PATTERNS;
use crate::signals::nbdp::code::{CODE_COUNT, Code, WORD_BITS, Word};
use crate::signals::nbdp::heard::{HeardWord, Keying};

/// The odds that interference, or the sender, put seven bits of its own in a slot.
const SLOT_SPOILED: f32 = 0.02;
/// And in both of a character's slots.
const PAIR_SPOILED: f32 = 0.05;

/// For each signal, its likelihood over that of seven random bits.
pub type Likelihoods = [f32; CODE_COUNT];

#[derive(Clone, Copy)]
pub struct Slot {
    pub likelihoods: Likelihoods,
    pub end_bit: f64,
    /// `None` if the slot was lost.
    pub heard: Option<(HeardWord, Keying)>,
}

impl Slot {
    pub const fn lost(end_bit: f64) -> Self {
        Self {
            likelihoods: [1.0; CODE_COUNT],
            end_bit,
            heard: None,
        }
    }
}

/// From probabilities of all the patterns, which add up to 1. `mask` inverts the words.
pub fn likelihoods(chances: &[f32; PATTERNS], mask: Word) -> Likelihoods {
    let mut likelihoods = [0.0; CODE_COUNT];
    for (likelihood, code) in likelihoods.iter_mut().zip(Code::all()) {
        *likelihood = PATTERNS as f32 * chances[usize::from(code.word() ^ mask)];
    }
    likelihoods
}

/// Diversity combining. Either copy may be spoiled, so two that differ leave two rivals.
pub fn combined(dx: &Likelihoods, rx: &Likelihoods) -> Likelihoods {
    let mut both = *rx;
    both[Code::RQ.index()] = rx[Code::RQ.second_copy().index()];
    for (both, dx) in both.iter_mut().zip(dx) {
        *both = (dx + SLOT_SPOILED) * (*both + SLOT_SPOILED);
    }
    both
}

/// The log-likelihood ratio, in nats, that two slots are a character's and not random bits.
/// It is about 6 for two clear copies, and 0 where there is no signal.
pub fn evidence(dx: &Likelihoods, rx: &Likelihoods) -> f32 {
    let mean = combined(dx, rx).iter().sum::<f32>() / CODE_COUNT as f32;
    ((mean + PAIR_SPOILED) / (1.0 + 2.0 * SLOT_SPOILED + PAIR_SPOILED)).ln()
}

/// Whether the word at this slot would be invalid if it were read a bit earlier, and a bit later.
pub fn rules_out_slip(slots: &[Slot], at: usize) -> [bool; 2] {
    let valid = |at: usize| Some(slots.get(at)?.heard?.0.word).filter(|it| it.count_ones() == 3);
    let differs = |other: Option<usize>, bit: usize| {
        let words = valid(at).zip(other.and_then(valid));
        // The end signal is valid however it is turned, but no common text turns into it.
        words.is_some_and(|(own, other)| {
            (own ^ other) >> bit & 1 == 1 || [own, other] == [Code::ALPHA.word(); 2]
        })
    };
    [
        differs(at.checked_sub(1), 0),
        differs(Some(at + 1), WORD_BITS - 1),
    ]
}
