//! Reads one candidate: fits both models, lets the better one speak, and describes the result.

use super::baseband::{Baseband, samples_per_bit};
use super::coherent::Coherent;
use super::dots::{self, MOST_DOTS};
use super::fit::{self, Model};
use super::front_end::Scale;
use super::grammar::Shape;
use super::likelihood::Slots;
use super::per_bit::{self, Balance, PerBit};
use super::phasing::{Candidate, PHASING_BITS, PHASING_SLOTS};
use super::tones::{Clock, PerTone, SlotOutputs, ToneFilters};
use super::verdict::{self, EXPANSION_OPENING_SLOTS};
use crate::dsc::Band;
use crate::dsc::frame::{FIRST_SYMBOL_SLOT, phasing_symbol};
use crate::dsc::word::{self, WORD_BITS};
use crate::modem::{Damage, Heard, HeardBlock, Source};

/// The fit grows in steps, each short enough for the last one's clock to reach. The last is
/// nearly all of the shortest call.
const FIT_SLOTS: [usize; 2] = [28, 50];
/// The log-odds for the phasing characters at which a candidate is worth reading.
const WORTH_READING: f32 = 9.0;
/// Log-odds against "this is no call" that a damaged call needs: for its phasing, and in all.
/// Ten hours of noise give about e^22 tries.
const SURE_PHASING: f32 = 18.0;
const SURE_CALL: f32 = 36.0;
/// A model that separates words this much worse than the other has no say.
const OUTCLASSED_RATIO: f32 = 0.4;
/// Room for the filters' reach and for a slow clock.
const MARGIN_BITS: f64 = 16.0;

/// A candidate with both models fitted to its phasing.
pub struct Acquired {
    band: Band,
    candidate: Candidate,
    cycles: PerTone<f64>,
    coherent: Coherent,
    per_bit: PerBit,
    /// The log-odds that it is a phasing sequence.
    pub evidence: f32,
}

pub enum Outcome {
    Call(Box<Heard>),
    /// The call, or its expansion, may go on past the slots that were read.
    Unfinished,
    NoCall,
}

/// One model's reading of the call.
struct Reading {
    model: Box<dyn Model>,
    slots: Slots,
    guesses: Vec<Option<u8>>,
    call: HeardBlock,
}

impl Acquired {
    pub fn new(band: Band, baseband: &Baseband, candidate: Candidate) -> Option<Self> {
        let phasing: Vec<Option<u8>> = (0..PHASING_SLOTS).map(phasing_symbol).collect();
        let bits = candidate.start_bit - 3.0..candidate.start_bit + PHASING_BITS as f64 + 3.0;
        let half_shift =
            f64::from(band.b_tone_hz() - band.y_tone_hz()) / f64::from(band.baud()) / 2.0;
        let b_side = if candidate.is_inverted {
            -half_shift
        } else {
            half_shift
        };
        let tuned = |centre: f64| {
            ToneFilters::new(
                &baseband.excerpt(bits.clone(), centre),
                [centre + b_side, centre - b_side],
            )
        };

        let mut filters = tuned(candidate.centre_cycles);
        let mut per_bit = PerBit::acquire(
            band,
            &filters,
            Clock {
                start_bit: candidate.start_bit,
                bit_length: 1.0,
            },
            &phasing,
        );
        if band == Band::Hf {
            for _ in 0..2 {
                filters = tuned(per_bit.centre_cycles(&filters, &phasing));
            }
            per_bit = PerBit::acquire(band, &filters, per_bit.clock(), &phasing);
        }
        let coherent = Coherent::acquire(band, &filters, per_bit.clock(), &phasing);
        let evidence_of = |model: &dyn Model| {
            model
                .weigh(&filters, &phasing, PHASING_SLOTS)
                .phasing_evidence(0.1)
        };
        let evidence = evidence_of(&coherent).max(evidence_of(&per_bit));
        (evidence > WORTH_READING || candidate.has_three_characters).then_some(Self {
            band,
            candidate,
            cycles: filters.cycles,
            coherent,
            per_bit,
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
        let filters = ToneFilters::new(
            &baseband.excerpt(bits, self.cycles[0].midpoint(self.cycles[1])),
            self.cycles,
        );
        let models: [Box<dyn Model>; 2] = [
            Box::new(self.coherent.clone()),
            Box::new(self.per_bit.clone()),
        ];
        let reading = choose(models.map(|model| Reading::new(model, &filters, slot_count)));
        if !reading.is_a_call() {
            return Outcome::NoCall;
        }
        let has_end = reading.call.damage != Some(Damage::NoEnd);
        let expansion = verdict::read_expansion(&reading.slots, verdict::end_slot(&reading.call))
            .filter(|_| has_end);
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
        Outcome::Call(Box::new(self.describe(reading, expansion, &filters, scale)))
    }

    fn describe(
        &self,
        reading: Reading,
        mut expansion: Option<HeardBlock>,
        filters: &ToneFilters,
        scale: Scale,
    ) -> Heard {
        let Reading {
            model,
            guesses,
            mut call,
            ..
        } = reading;
        let clock = model.clock();
        let end_slot = verdict::end_slot(expansion.as_ref().unwrap_or(&call));
        let outputs = filters.slots(clock, end_slot);
        let balance = Balance::new(&outputs, &guesses);
        let usual = per_bit::usual_level(&outputs, &guesses, balance);
        for block in [Some(&mut call), expansion.as_mut()].into_iter().flatten() {
            reject_words_sent_invalid(block, &outputs, balance, usual);
        }
        let dot_bits = dots::count(filters, clock, balance, usual.amplitude, usual.noise);

        let per_bit = samples_per_bit(self.band) as f64;
        let sample_of = |bit: f64| scale.audio_sample(clock.time_of(bit) * per_bit);
        let centre_hz = model.centre_cycles(filters, &guesses) * scale.baseband_hz / per_bit;
        Heard {
            band: self.band,
            start_sample: sample_of(-f64::from(dot_bits)).round() as u64,
            end_sample: sample_of((end_slot * WORD_BITS) as f64).round() as u64,
            phasing_sample: sample_of(0.0),
            samples_per_bit: sample_of(1.0) - sample_of(0.0),
            dot_bits,
            call,
            expansion,
            bits: outputs
                .as_flattened()
                .iter()
                .map(|&bit| balance.soft_bit(bit) > 0.0)
                .collect(),
            snr_db: 10.0 * model.snr(filters, &guesses).max(0.1).log10(),
            tone_offset_hz: (centre_hz
                - f64::from(self.band.y_tone_hz().midpoint(self.band.b_tone_hz())))
                as f32,
            is_inverted: self.candidate.is_inverted,
        }
    }
}

impl Reading {
    fn new(mut model: Box<dyn Model>, filters: &ToneFilters, slot_count: usize) -> Self {
        let mut guesses: Vec<Option<u8>> = (0..PHASING_SLOTS).map(phasing_symbol).collect();
        for count in FIT_SLOTS {
            guesses = model.weigh(filters, &guesses, count).guesses();
            model.refine(filters, &guesses);
        }
        let mut slots = model.weigh(filters, &guesses, slot_count);
        let mut call = verdict::read_call(&slots);
        // Fit once more, on just the slots that the call turned out to fill.
        guesses = slots.guesses();
        guesses.truncate(call.ecc.dx_slot.max(PHASING_SLOTS));
        if call.damage.is_some() || slot_count > 2 * FIT_SLOTS[1] {
            model.refine(filters, &guesses);
            slots = model.weigh(filters, &guesses, slot_count);
            call = verdict::read_call(&slots);
        }
        Self {
            model,
            slots,
            guesses,
            call,
        }
    }

    /// Weighs "this is no call". A good call of a known format vouches for itself.
    fn is_a_call(&self) -> bool {
        let phasing = self.slots.phasing_evidence(0.05);
        let repeats = self
            .slots
            .repeat_evidence(FIRST_SYMBOL_SLOT, self.call.symbols.len());
        let is_known = self.call.symbols[0]
            .value
            .is_some_and(|format| Shape::of_format(format) != Shape::Unknown);
        if self.call.damage.is_none() && is_known && repeats > SURE_CALL {
            return true;
        }
        phasing > SURE_PHASING && phasing + repeats.max(0.0) > SURE_CALL
    }
}

/// The model that separates words better speaks. The other may only settle a call that the first
/// left in doubt, and only in a way that the first doesn't contradict.
fn choose([a, b]: [Reading; 2]) -> Reading {
    let (first, second) = if a.slots.separation >= b.slots.separation {
        (a, b)
    } else {
        (b, a)
    };
    let is_in_doubt = matches!(
        first.call.damage,
        Some(Damage::Uncertain | Damage::Unreadable { .. } | Damage::NoEnd)
    );
    let is_credible = second.slots.separation > OUTCLASSED_RATIO * first.slots.separation;
    let is_contradicted = || {
        let heard = second.call.symbols.iter().chain([&second.call.ecc]);
        heard
            .filter_map(|symbol| Some((first.slots.both_copies(symbol.dx_slot), symbol.value?)))
            .any(|(both, value)| {
                both[usize::from(value)] < 1e-4 * both[usize::from(fit::best_symbol(&both))]
            })
    };
    if is_in_doubt && is_credible && second.call.damage.is_none() && !is_contradicted() {
        second
    } else {
        first
    }
}

/// In a clean signal, a word that is plainly invalid in both copies was sent so. A test bench
/// must show that, where mending would hide a fault of the sender.
fn reject_words_sent_invalid(
    block: &mut HeardBlock,
    outputs: &[SlotOutputs],
    balance: Balance,
    usual: fit::Level,
) {
    const CLEAN_SNR: f32 = 16.0;
    let is_plainly_invalid = |slot: usize| {
        outputs
            .get(slot)
            .map(|outputs| balance.soft_word(outputs))
            .is_some_and(|soft_bits| {
                let is_plain = soft_bits
                    .iter()
                    .all(|soft| (0.5..1.5).contains(&(soft.abs() / usual.amplitude)));
                is_plain
                    && word::decode(word::from_bits(soft_bits.map(|soft| soft > 0.0))).is_none()
            })
    };
    if usual.snr() < CLEAN_SNR {
        return;
    }
    let mut has_rejected = false;
    for symbol in block.symbols.iter_mut().chain([&mut block.ecc]) {
        if is_plainly_invalid(symbol.dx_slot) && is_plainly_invalid(symbol.rx_slot()) {
            (symbol.value, symbol.confidence, symbol.source) = (None, 0.0, Source::Neither);
            has_rejected = true;
        }
    }
    if has_rejected && block.damage != Some(Damage::NoEnd) {
        block.damage = Some(verdict::unreadable(block));
    }
}
