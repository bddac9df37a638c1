//! From the chosen hypothesis to a [`Heard`]: the last checks on its verdict, then its place in the
//! audio, its hard bits, SNR and tuning.

use super::grammar::Shape;
use super::hypothesis::Hypothesis;
use super::model::MatchedFilters;
use super::noncoherent::{self, Balance};
use super::slicer::{self, Slicer};
use super::{dots, rivals, verdict};
use crate::dsp::decibels;
use crate::dsp::fsk::{self, Scale};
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
    let usual = noncoherent::usual_level(&outputs, &guesses, balance).level;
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
            let wander = balance.wander_bits(filters, clock, verdict::end_slot(block));
            filters.wander_bits.is_empty() && fsk::is_steady(&wander[FIRST_SYMBOL_SLOT..])
        };
        block.damage = block
            .damage
            .or_else(|| rivals::challenge(block, shape, &slots, &slicer, has_steady_clock));
    }
    let dot_bits = dots::count(filters, clock, balance, usual.amplitude, usual.noise);

    let per_bit = band.fsk().samples_per_bit() as f64;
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
        snr_db: decibels(model.snr(filters, &guesses).max(0.1).into()) as f32,
        tone_offset_hz: (centre_hz - f64::from(band.fsk().centre_hz())) as f32,
        is_inverted,
    }
}
