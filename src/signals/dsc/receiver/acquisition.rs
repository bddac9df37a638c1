//! Acquisition: takes one candidate from a rough time and frequency to a call, or to "no call".
//!
//! Both models are fitted to its known opening. It is then read under each, and if need be again after
//! echo cancellation, or with timing recovery.

use super::coherent::Coherent;
use super::dots::MOST_DOTS;
use super::hypothesis::{Hypothesis, PROBE_SLOTS};
use super::likelihood::Slots;
use super::model::{MatchedFilters, Model};
use super::noncoherent::{Balance, Noncoherent};
use super::phasing::{Candidate, OPENING_SLOTS, PHASING_SLOTS};
use super::verdict::{self, EXPANSION_OPENING_SLOTS};
use super::{echo, heard_call};
use crate::dsp::fsk::{self, Baseband, BitClock, Excerpt, PerTone, Scale};
use crate::signals::dsc::band::Band;
use crate::signals::dsc::frame::call_slot_count;
use crate::signals::dsc::heard::{Damage, Heard};
use crate::signals::dsc::word::WORD_BITS;

/// The log-odds for the probe's slots at which a candidate is worth reading.
const WORTH_READING: f32 = 22.0;
/// An opening under both of these is noise, as nine false candidates in ten are. At 2 dB, a
/// call's words explain 0.23 of its power or more.
const NOISE_SHARE: f32 = 0.16;
const NOISE_SEPARATION: f32 = 0.6;
/// Only the right alignment gets this near to the most that they can give, which is 108.
pub const UNBEATABLE_EVIDENCE: f32 = 75.0;
/// Each pass starts from better guesses than the last.
const ECHO_PASSES: usize = 3;
/// Taking out the echoes of a guess flatters that guess, so the noise left counts for more.
const ECHO_CAUTION: f32 = 1.5;
/// About 7 dB of Eb/N0. With words this far apart, a good call needs no echo cancellation.
const ECHO_PROOF_SEPARATION: f32 = 6.0;
/// A distress alert's.
const SHORTEST_CALL_SLOTS: usize = call_slot_count(17);
/// Room for the filters' reach and for a slow clock.
const MARGIN_BITS: f64 = 16.0;

/// A candidate with both models fitted to its opening.
pub struct Acquired {
    band: Band,
    pub candidate: Candidate,
    cycles: PerTone<f64>,
    coherent: Coherent,
    noncoherent: Noncoherent,
    /// The coherent model's guesses at the slots of the probe.
    probed: Vec<Option<u8>>,
    /// The log-likelihood ratio for a call opening there.
    pub evidence: f32,
}

pub enum Outcome {
    Call(Box<Heard>),
    /// The call, or its expansion, may go on past the slots that were read.
    Unfinished,
    NoCall,
}

impl Outcome {
    pub fn is_good(&self) -> bool {
        matches!(self, Self::Call(call) if call.is_good())
    }
}

impl Acquired {
    pub fn new(band: Band, baseband: &Baseband, candidate: Candidate) -> Option<Self> {
        let opening = candidate.opening;
        let bits = candidate.start_bit - 3.0..Self::end_bit(candidate.start_bit, PROBE_SLOTS);
        let half_shift = f64::from(band.fsk().shift_hz()) / f64::from(band.baud()) / 2.0;
        let b_side = if candidate.is_inverted {
            -half_shift
        } else {
            half_shift
        };
        let tuned = |centre: f64| {
            MatchedFilters::new(
                &baseband.excerpt(bits.clone(), centre),
                [centre + b_side, centre - b_side],
            )
        };

        let mut filters = tuned(candidate.centre_cycles);
        let mut noncoherent = Noncoherent::acquire(
            band,
            &filters,
            BitClock {
                start_bit: candidate.start_bit,
                bit_length: 1.0,
            },
            &opening,
        );
        if band == Band::Hf {
            for _ in 0..2 {
                filters = tuned(noncoherent.centre_cycles(&filters, &opening));
            }
            noncoherent = Noncoherent::acquire(band, &filters, noncoherent.clock(), &opening);
        }
        let (mut coherent, share) =
            Coherent::acquire(band, &filters, noncoherent.clock(), &opening);
        if share < NOISE_SHARE && noncoherent.separation(&filters, &opening) < NOISE_SEPARATION {
            return None;
        }
        coherent.refine(&filters, &opening);
        let evidence_of = |slots: &Slots| {
            let repeats = slots.repeat_evidence(PHASING_SLOTS, (PROBE_SLOTS - OPENING_SLOTS) / 2);
            slots.phasing_evidence(0.1) + slots.format_evidence() + repeats.max(0.0)
        };
        let weigh = |model: &dyn Model| model.weigh(&filters, &opening, PROBE_SLOTS);
        let probe = weigh(&coherent);
        let mut evidence = evidence_of(&probe);
        if evidence < UNBEATABLE_EVIDENCE {
            evidence = evidence.max(evidence_of(&weigh(&noncoherent)));
        }
        (evidence > WORTH_READING).then(|| Self {
            band,
            candidate,
            cycles: filters.cycles,
            coherent,
            noncoherent,
            probed: probe.guesses(),
            evidence,
        })
    }

    pub fn start_bit(&self) -> f64 {
        self.candidate.start_bit
    }

    /// How far the stream must reach before `slot_count` slots can be read.
    pub fn end_bit(start_bit: f64, slot_count: usize) -> f64 {
        start_bit + (slot_count * WORD_BITS) as f64 + MARGIN_BITS
    }

    /// The earliest time that reading a candidate looks at.
    pub fn first_bit(start_bit: f64) -> f64 {
        start_bit - MOST_DOTS as f64 - MARGIN_BITS
    }

    /// Reads `slot_count` slots. With `is_last_try` it makes the best of them.
    pub fn read(
        &self,
        baseband: &Baseband,
        scale: Scale,
        slot_count: usize,
        is_last_try: bool,
    ) -> Outcome {
        let bits = Self::first_bit(self.start_bit())..Self::end_bit(self.start_bit(), slot_count);
        let excerpt = baseband.excerpt(bits, self.cycles[0].midpoint(self.cycles[1]));
        let mut filters = MatchedFilters::new(&excerpt, self.cycles);
        let conclude = |reading: Hypothesis, filters: &MatchedFilters| {
            self.conclude(reading, filters, scale, slot_count, is_last_try)
        };
        let steady = conclude(
            self.best_hypothesis(&excerpt, &filters, slot_count),
            &filters,
        );
        if steady.is_good() || !self.track_clock(&mut filters, slot_count) {
            return steady;
        }
        let opening = &self.candidate.opening;
        let reading = Hypothesis::new(&mut self.noncoherent.clone(), &filters, opening, slot_count);
        match conclude(reading, &filters) {
            tracked if tracked.is_good() => tracked,
            Outcome::Unfinished => Outcome::Unfinished,
            _ => steady,
        }
    }

    /// Makes the filters follow the sender's clock, if it can be seen to wander.
    fn track_clock(&self, filters: &mut MatchedFilters, slot_count: usize) -> bool {
        let (opening, clock) = (&self.candidate.opening, self.noncoherent.clock());
        if !self.noncoherent.shows_timing(filters, opening) {
            return false;
        }
        let balance = Balance::new(&filters.slots(clock, opening.len()), opening);
        filters.wander_bits = balance.wander_bits(filters, clock, slot_count);
        !fsk::is_steady(&filters.wander_bits[..SHORTEST_CALL_SLOTS])
    }

    fn conclude(
        &self,
        reading: Hypothesis,
        filters: &MatchedFilters,
        scale: Scale,
        slot_count: usize,
        is_last_try: bool,
    ) -> Outcome {
        if !reading.is_a_call() {
            return Outcome::NoCall;
        }
        let has_end = reading.call.damage != Some(Damage::NoEnd);
        let expansion = has_end
            .then(|| verdict::read_expansion(&reading.slots, &reading.call))
            .flatten();
        let last = expansion.as_ref().unwrap_or(&reading.call);
        let slots_needed = verdict::end_slot(last)
            + if expansion.is_none() {
                EXPANSION_OPENING_SLOTS
            } else {
                0
            };
        if slots_needed > slot_count && !is_last_try {
            return Outcome::Unfinished;
        }
        let is_inverted = self.candidate.is_inverted;
        let heard =
            heard_call::describe(self.band, is_inverted, reading, expansion, filters, scale);
        Outcome::Call(Box::new(heard))
    }

    fn best_hypothesis(
        &self,
        excerpt: &Excerpt,
        filters: &MatchedFilters,
        slot_count: usize,
    ) -> Hypothesis {
        let opening = self.candidate.opening;
        let mut coherent = self.coherent.clone();
        let by_phase = Hypothesis::from_probe(&mut coherent, filters, &self.probed, slot_count);
        let guesses = by_phase.guesses.clone();
        let is_settled = by_phase.is_good()
            && by_phase.slots.separation >= self.noncoherent.separation(filters, &guesses);
        let best = if is_settled {
            by_phase
        } else {
            by_phase.or_noncoherent(Hypothesis::new(
                &mut self.noncoherent.clone(),
                filters,
                &opening,
                slot_count,
            ))
        };
        if self.band != Band::Vhf
            || (best.is_good() && best.slots.separation > ECHO_PROOF_SEPARATION)
        {
            return best;
        }
        // An echo misleads both copies of a repeated symbol alike, so what it touched isn't trusted.
        match self.read_without_echoes(excerpt, filters, coherent, guesses, slot_count) {
            Some(cleaned) if cleaned.slots.separation > best.slots.separation => cleaned,
            _ => best,
        }
    }

    /// `None` if there are no echoes.
    fn read_without_echoes(
        &self,
        excerpt: &Excerpt,
        filters: &MatchedFilters,
        mut coherent: Coherent,
        guesses: Vec<Option<u8>>,
        slot_count: usize,
    ) -> Option<Hypothesis> {
        coherent.caution = ECHO_CAUTION;
        let mut last: Option<Hypothesis> = None;
        for _ in 0..ECHO_PASSES {
            let guessed = coherent.waveform(
                excerpt,
                filters,
                last.as_ref().map_or(&guesses, |reading| &reading.guesses),
            );
            let Some(samples) = echo::remove(&excerpt.samples, &guessed, excerpt.samples_per_bit)
            else {
                break;
            };
            let cleaned = MatchedFilters::new(
                &Excerpt {
                    samples,
                    ..*excerpt
                },
                self.cycles,
            );
            last = Some(Hypothesis::new(
                &mut coherent,
                &cleaned,
                &self.candidate.opening,
                slot_count,
            ));
        }
        last
    }
}
