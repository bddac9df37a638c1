//! Describes a reading for the outside: positions in the audio, hard bits, level and pitch.

use super::baseband::samples_per_bit;
use super::front_end::Scale;
use super::grammar::Shape;
use super::per_bit::{self, Balance};
use super::reading::Hypothesis;
use super::slicer::{self, Slicer};
use super::tones::MatchedFilters;
use super::{dots, rivals, timing, verdict};
use crate::signals::dsc::band::Band;
use crate::signals::dsc::frame::FIRST_SYMBOL_SLOT;
use crate::signals::dsc::heard::{Heard, HeardBlock};
use crate::signals::dsc::word::WORD_BITS;

pub fn describe(
    band: Band,
    is_inverted: bool,
    reading: Hypothesis,
    mut expansion: Option<HeardBlock>,
    filters: &MatchedFilters,
    scale: Scale,
) -> Heard {
    let Hypothesis {
        model,
        centre_cycles,
        slots,
        guesses,
        mut call,
    } = reading;
    let clock = model.clock();
    let end_slot = verdict::end_slot(expansion.as_ref().unwrap_or(&call));
    let outputs = filters.slots(clock, end_slot);
    let balance = Balance::new(&outputs, &guesses);
    let usual = per_bit::usual_level(&outputs, &guesses, balance).level;
    let slicer = Slicer {
        soft_words: outputs.iter().map(|slot| balance.soft_word(slot)).collect(),
        usual,
    };
    slicer::accept_if_sliced(&mut call, &slicer, &slots);
    slicer::confirm_format(&mut call, &slicer, &slots);
    let shape = Shape::of_format(call.symbols[0].value.unwrap_or_default());
    let blocks = [
        (Some(&mut call), shape),
        (expansion.as_mut(), Shape::Expansion),
    ];
    for (block, shape) in blocks {
        let Some(block) = block else { continue };
        slicer::reject_words_sent_invalid(block, &slicer);
        let has_steady_clock = || {
            let wander = timing::wander_bits(filters, clock, balance, verdict::end_slot(block));
            filters.wander_bits.is_empty() && timing::is_steady(&wander[FIRST_SYMBOL_SLOT..])
        };
        block.damage = block
            .damage
            .or_else(|| rivals::challenge(block, shape, &slots, &slicer, has_steady_clock));
    }
    let dot_bits = dots::count(filters, clock, balance, usual.amplitude, usual.noise);

    let per_bit = samples_per_bit(band) as f64;
    let sample_of = |bit: f64| scale.audio_sample(clock.time_of(bit) * per_bit);
    let centre_hz = centre_cycles * scale.baseband_hz / per_bit;
    Heard {
        band,
        start_sample: sample_of(-f64::from(dot_bits)).round() as u64,
        end_sample: sample_of((end_slot * WORD_BITS) as f64).round() as u64,
        phasing_sample: sample_of(0.0),
        samples_per_bit: sample_of(1.0) - sample_of(0.0),
        dot_bits,
        call,
        expansion,
        bits: slicer
            .soft_words
            .as_flattened()
            .iter()
            .map(|&soft| soft > 0.0)
            .collect(),
        snr_db: 10.0 * model.snr(filters, &guesses).max(0.1).log10(),
        tone_offset_hz: (centre_hz - f64::from(band.y_tone_hz().midpoint(band.b_tone_hz()))) as f32,
        is_inverted,
    }
}
