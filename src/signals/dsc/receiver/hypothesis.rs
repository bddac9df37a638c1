//! One model's decoding of a call, and model selection between two of them.

use super::grammar::Shape;
use super::likelihood::{self, Slots};
use super::model::{Guesses, MatchedFilters, Model};
use super::phasing::OPENING_SLOTS;
use super::verdict;
use crate::signals::dsc::frame::FIRST_SYMBOL_SLOT;
use crate::signals::dsc::heard::{Damage, HeardBlock};

/// A candidate is first judged on its opening and on both copies of five more symbols.
pub const PROBE_SLOTS: usize = 30;
/// The fit then grows as far as the probe's clock can reach, which is nearly all of the shortest call.
const FIT_SLOTS: usize = 50;
/// Log-odds against "this is no call" that a damaged call needs: for its opening, and in all.
/// Ten hours of noise give about e^22 tries.
const SURE_OPENING: f32 = 20.0;
const SURE_CALL: f32 = 38.0;
/// A model that separates words this much worse than the other is ignored.
const OUTCLASSED_RATIO: f32 = 0.4;
/// A model contradicts a symbol that it holds this much less likely than its favourite.
const CONTRADICTION_ODDS: f32 = 1e-4;

pub struct Hypothesis {
    pub model: Box<dyn Model>,
    /// The middle of the two tones, in cycles a bit.
    pub centre_cycles: f64,
    pub slots: Slots,
    /// For the slots that the call fills.
    pub guesses: Vec<Option<u8>>,
    pub call: HeardBlock,
}

impl Hypothesis {
    pub fn new(
        model: &mut (impl Model + Clone + 'static),
        filters: &MatchedFilters,
        opening: &Guesses,
        slot_count: usize,
    ) -> Self {
        let probed = model.weigh(filters, opening, PROBE_SLOTS).guesses();
        Self::from_probe(model, filters, &probed, slot_count)
    }

    pub fn from_probe(
        model: &mut (impl Model + Clone + 'static),
        filters: &MatchedFilters,
        probed: &Guesses,
        slot_count: usize,
    ) -> Self {
        model.refine(filters, probed);
        let mut guesses = model.weigh(filters, probed, FIT_SLOTS).guesses();
        model.refine(filters, &guesses);
        let mut slots = model.weigh(filters, &guesses, slot_count);
        let mut call = verdict::read_call(&slots);
        guesses = slots.guesses();
        guesses.truncate(call.ecc.dx_slot.max(OPENING_SLOTS));
        // A doubtful or a long call is fitted once more, now that its length is known.
        if call.damage.is_some() || slot_count > 2 * FIT_SLOTS {
            model.refine(filters, &guesses);
            slots = model.weigh(filters, &guesses, slot_count);
            call = verdict::read_call(&slots);
        }
        Self {
            model: Box::new(model.clone()),
            centre_cycles: model.centre_cycles(filters, &guesses),
            slots,
            guesses,
            call,
        }
    }

    pub fn is_good(&self) -> bool {
        self.call.damage.is_none()
    }

    /// Whether a clearer view could change the verdict.
    pub fn is_in_doubt(&self) -> bool {
        matches!(
            self.call.damage,
            Some(Damage::Uncertain | Damage::Unreadable { .. } | Damage::NoEnd)
        )
    }

    /// A likelihood-ratio test against "this is no call". A good call of a known format needs only
    /// its repeats.
    pub fn is_a_call(&self) -> bool {
        let opening = self.slots.phasing_evidence(0.05) + self.slots.format_evidence().max(0.0);
        let repeats = self
            .slots
            .repeat_evidence(FIRST_SYMBOL_SLOT + 4, self.call.symbols.len() - 2);
        let is_known = self.call.symbols[0]
            .value
            .is_some_and(|format| Shape::of_format(format) != Shape::Unknown);
        (self.is_good() && is_known && repeats > SURE_CALL)
            || (opening > SURE_OPENING && opening + repeats.max(0.0) > SURE_CALL)
    }

    /// Selects between this coherent hypothesis and a noncoherent one. Where the phase holds at all
    /// it gives the truer pitch, since a narrow channel pulls the other model's.
    pub fn or_noncoherent(self, mut noncoherent: Self) -> Self {
        if self.slots.separation > OUTCLASSED_RATIO * noncoherent.slots.separation {
            noncoherent.centre_cycles = self.centre_cycles;
        }
        self.or(noncoherent)
    }

    /// Model selection, by [`Slots::separation`]. The other may only settle a call that the better
    /// left in doubt, and only in a way that the better doesn't contradict.
    fn or(self, other: Self) -> Self {
        let (first, second) = if self.slots.separation >= other.slots.separation {
            (self, other)
        } else {
            (other, self)
        };
        let is_credible = second.slots.separation > OUTCLASSED_RATIO * first.slots.separation;
        if first.is_in_doubt()
            && is_credible
            && second.is_good()
            && !first.contradicts(&second.call)
        {
            second
        } else {
            first
        }
    }

    fn contradicts(&self, call: &HeardBlock) -> bool {
        call.symbols_and_ecc().any(|symbol| {
            let both = self.slots.both_copies(symbol.dx_slot);
            let favourite = both[usize::from(likelihood::best_symbol(&both))];
            symbol
                .value
                .is_some_and(|value| both[usize::from(value)] < CONTRADICTION_ODDS * favourite)
        })
    }
}
