//! Describes a reading for the outside: positions in the audio, hard bits, level and pitch.

use super::baseband::samples_per_bit;
use super::dots;
use super::front_end::Scale;
use super::per_bit::{self, Balance};
use super::reading::Reading;
use super::tones::ToneFilters;
use super::verdict;
use crate::dsc::Band;
use crate::dsc::word::{self, WORD_BITS};
use crate::modem::{Damage, Heard, HeardBlock, HeardSymbol, Source};

pub fn describe(
    band: Band,
    reading: Reading,
    mut expansion: Option<HeardBlock>,
    filters: &ToneFilters,
    scale: Scale,
) -> Heard {
    let Reading {
        model,
        centre_cycles,
        guesses,
        mut call,
        ..
    } = reading;
    let clock = model.clock();
    let end_slot = verdict::end_slot(expansion.as_ref().unwrap_or(&call));
    let outputs = filters.slots(clock, end_slot);
    let balance = Balance::new(&outputs, &guesses);
    let usual = per_bit::usual_level(&outputs, &guesses, balance).level;
    let soft_words: Vec<[f32; WORD_BITS]> = outputs
        .iter()
        .map(|outputs| balance.soft_word(outputs))
        .collect();
    for block in [Some(&mut call), expansion.as_mut()].into_iter().flatten() {
        reject_words_sent_invalid(block, &soft_words, usual.amplitude);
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
        bits: soft_words
            .as_flattened()
            .iter()
            .map(|&soft| soft > 0.0)
            .collect(),
        snr_db: 10.0 * model.snr(filters, &guesses).max(0.1).log10(),
        tone_offset_hz: (centre_hz - f64::from(band.y_tone_hz().midpoint(band.b_tone_hz()))) as f32,
        is_inverted: false,
    }
}

/// In an otherwise faultless block, a word that is plainly invalid in both copies was sent so. A
/// test bench must show that, where mending would hide a fault of the sender.
fn reject_words_sent_invalid(
    block: &mut HeardBlock,
    soft_words: &[[f32; WORD_BITS]],
    usual_size: f32,
) {
    let copies =
        |symbol: &HeardSymbol| [symbol.dx_slot, symbol.rx_slot()].map(|slot| &soft_words[slot]);
    let is_valid = |soft_bits: &[f32; WORD_BITS]| {
        word::decode(word::from_bits(soft_bits.map(|soft| soft > 0.0))).is_some()
    };
    let is_plain = |soft_bits: &[f32; WORD_BITS]| {
        soft_bits
            .iter()
            .all(|soft| (0.4..1.6).contains(&(soft.abs() / usual_size)))
    };
    let is_spoiled = |symbol: &HeardSymbol| {
        copies(symbol)
            .iter()
            .all(|copy| is_plain(copy) && !is_valid(copy))
    };
    let is_whole = |symbol: &HeardSymbol| copies(symbol).iter().all(|copy| is_valid(copy));

    let all = || block.symbols.iter().chain([&block.ecc]);
    if block.damage == Some(Damage::NoEnd)
        || !all().any(is_spoiled)
        || !all().all(|symbol| is_whole(symbol) || is_spoiled(symbol))
    {
        return;
    }
    for symbol in block
        .symbols
        .iter_mut()
        .chain([&mut block.ecc])
        .filter(|symbol| is_spoiled(symbol))
    {
        (symbol.value, symbol.confidence, symbol.source) = (None, 0.0, Source::Neither);
    }
    block.damage = Some(verdict::unreadable(block));
}
