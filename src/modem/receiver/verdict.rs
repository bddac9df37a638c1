//! Turns the weighed readings of a block into a good one, or a damaged one with its reason.

use super::fit::{best_symbol, total};
use super::grammar::Shape;
use super::likelihood::{Likelihoods, Slots};
use super::trellis::Readings;
use crate::dsc::frame::{self, END_SYMBOLS, FIRST_SYMBOL_SLOT, NO_INFORMATION, RX_DELAY_SLOTS};
use crate::modem::{Damage, HeardBlock, HeardSymbol, Source};

/// A reading is good only if all its rivals together are no likelier than this.
const MOST_RIVAL_ODDS: f64 = 2e-5;
/// Below this, "the sender's check is wrong" is too strong a rival for the check to mend anything.
const LEAST_CHECK_CHANCE: f64 = 1e-3;
/// Below this the check is plainly wrong, and not merely in doubt.
const WRONG_CHECK_CHANCE: f64 = 1e-5;
/// A damaged block shows a symbol only if its own copies make it this likely.
const READABLE_CONFIDENCE: f32 = 0.9;
/// A symbol whose copies favour nothing this much was not heard at all. The check could fill it
/// in, but would then have checked nothing.
const HEARD_CONFIDENCE: f32 = 0.03;
/// The log-odds at which an expansion's opening counts as heard.
const EXPANSION_EVIDENCE: f32 = 10.0;
/// How many slots after a call show whether an expansion follows.
pub const EXPANSION_OPENING_SLOTS: usize = 10;

pub fn read_call(slots: &Slots) -> HeardBlock {
    let mut block = read_block(slots, FIRST_SYMBOL_SLOT, &Shape::CALLS);
    if let [first, second, ..] = &mut block.symbols[..] {
        // M.493 §4.2: a distress or all-ships call needs both of its format specifiers.
        let needs_both = matches!(first.value, Some(112 | 116));
        let is_doubted = |symbol: &HeardSymbol| {
            symbol.confidence < if needs_both { HEARD_CONFIDENCE } else { 1e-4 }
        };
        let was_forced = block.damage.is_none() && (is_doubted(first) || is_doubted(second));
        if was_forced {
            (*first, *second) = (
                as_heard(slots, first.dx_slot),
                as_heard(slots, second.dx_slot),
            );
        }
        if was_forced
            || first
                .value
                .zip(second.value)
                .is_some_and(|(first, second)| first != second)
        {
            block.damage = Some(Damage::FormatUnconfirmed);
        }
    }
    block
}

/// The M.821 expansion that begins at `first_slot`, if one does.
pub fn read_expansion(slots: &Slots, first_slot: usize) -> Option<HeardBlock> {
    let fillers: f32 = [1, 3]
        .iter()
        .map(|rx| slots.evidence_for(first_slot + rx, NO_INFORMATION, 0.2))
        .sum();
    let specifiers = &slots.both_copies(first_slot)[100..=116];
    let specifier = (1e-5 + specifiers.iter().sum::<f32>() / specifiers.len() as f32).ln();
    let evidence = fillers + specifier + slots.repeat_evidence(first_slot + 2, 2);
    // The call's own echo repeats its symbols too, but more faintly.
    let level = |first: usize| {
        slots
            .amplitudes
            .iter()
            .skip(first)
            .take(EXPANSION_OPENING_SLOTS)
            .sum::<f32>()
    };
    let is_as_loud = level(first_slot) > 0.4 * level(first_slot - EXPANSION_OPENING_SLOTS);
    (evidence > EXPANSION_EVIDENCE && is_as_loud)
        .then(|| read_block(slots, first_slot, &[Shape::Expansion]))
}

/// The slot after a block's last.
pub fn end_slot(block: &HeardBlock) -> usize {
    block.ecc.rx_slot() + 1
}

fn read_block(slots: &Slots, first_slot: usize, shapes: &[Shape]) -> HeardBlock {
    let readings = Readings::new(slots, first_slot, shapes);
    let opening_places = shapes[0].opening_places();
    let fits = readings.check_chance() >= LEAST_CHECK_CHANCE && readings.rival_odds() < 0.1;
    if fits {
        let ecc = frame::error_check(&readings.best[opening_places - 1..]);
        let values = readings.best.iter().chain([&ecc]).enumerate();
        let mut symbols: Vec<HeardSymbol> = values
            .map(|(place, &value)| described(slots, first_slot + 2 * place, value))
            .collect();
        let end_place = readings.best.len() - 1;
        let is_lost = |(place, symbol): (usize, &HeardSymbol)| {
            place >= opening_places
                && place != end_place
                && top_confidence(slots, symbol.dx_slot) < HEARD_CONFIDENCE
        };
        if !symbols.iter().enumerate().any(is_lost)
            && let Some(ecc) = symbols.pop()
        {
            let damage = (readings.rival_odds() > MOST_RIVAL_ODDS).then_some(Damage::Uncertain);
            return HeardBlock {
                symbols,
                ecc,
                damage,
            };
        }
    }
    match readings.likely_length() {
        Some(count) => ended_block(
            slots,
            first_slot,
            count,
            opening_places,
            readings.check_chance(),
        ),
        None => unended_block(slots, first_slot),
    }
}

/// A block whose end is clear, shown as it was heard with no help from the check.
fn ended_block(
    slots: &Slots,
    first_slot: usize,
    count: usize,
    opening_places: usize,
    check_chance: f64,
) -> HeardBlock {
    let mut symbols: Vec<HeardSymbol> = (0..count)
        .map(|place| as_heard(slots, first_slot + 2 * place))
        .collect();
    let end_slot = first_slot + 2 * (count - 1);
    let weight = |end: u8| {
        [0, RX_DELAY_SLOTS, 4, 6]
            .iter()
            .map(|copy| slots.at(end_slot + copy)[usize::from(end)])
            .product::<f32>()
    };
    let end = END_SYMBOLS
        .into_iter()
        .max_by(|&a, &b| weight(a).total_cmp(&weight(b)));
    symbols[count - 1] = described(slots, end_slot, end.unwrap_or_default());

    let mut block = HeardBlock {
        symbols,
        ecc: as_heard(slots, end_slot + 2),
        damage: Some(Damage::Uncertain),
    };
    match block.values().zip(block.ecc.value) {
        Some((values, received)) => {
            let computed = frame::error_check(&values[opening_places - 1..]);
            if computed != received && check_chance < WRONG_CHECK_CHANCE {
                block.damage = Some(Damage::WrongErrorCheck { received, computed });
            }
        }
        None => block.damage = Some(unreadable(&block)),
    }
    block
}

pub fn unreadable(block: &HeardBlock) -> Damage {
    Damage::Unreadable {
        count: block
            .symbols_and_ecc()
            .filter(|symbol| symbol.value.is_none())
            .count(),
    }
}

/// As much of a block as was heard: up to where the evidence that it goes on is greatest.
fn unended_block(slots: &Slots, first_slot: usize) -> HeardBlock {
    let places =
        (slots.likelihoods.len().saturating_sub(first_slot) / 2).clamp(2, frame::MAX_SYMBOLS);
    let mut symbols: Vec<HeardSymbol> = (0..places)
        .map(|place| as_heard(slots, first_slot + 2 * place))
        .collect();
    let (mut score, mut best) = (0, (0, 2));
    for (place, symbol) in symbols.iter().enumerate() {
        score += if symbol.value.is_some() { 2 } else { -1 };
        if score > best.0 {
            best = (score, (place + 1).max(2));
        }
    }
    symbols.truncate(best.1);
    let ecc = HeardSymbol {
        value: None,
        confidence: 0.0,
        source: Source::Neither,
        dx_slot: first_slot + 2 * symbols.len(),
    };
    HeardBlock {
        symbols,
        ecc,
        damage: Some(Damage::NoEnd),
    }
}

fn share(likelihoods: &Likelihoods, value: u8) -> f32 {
    likelihoods[usize::from(value)] / total(likelihoods)
}

fn top_confidence(slots: &Slots, dx_slot: usize) -> f32 {
    let both = slots.both_copies(dx_slot);
    share(&both, best_symbol(&both))
}

fn as_heard(slots: &Slots, dx_slot: usize) -> HeardSymbol {
    let symbol = described(slots, dx_slot, best_symbol(&slots.both_copies(dx_slot)));
    if symbol.confidence < READABLE_CONFIDENCE {
        HeardSymbol {
            value: None,
            source: Source::Neither,
            ..symbol
        }
    } else {
        symbol
    }
}

pub fn described(slots: &Slots, dx_slot: usize, value: u8) -> HeardSymbol {
    let confidence = share(&slots.both_copies(dx_slot), value);
    let supplies = |slot: usize| share(slots.at(slot), value) > 0.5;
    let source = match (supplies(dx_slot), supplies(dx_slot + RX_DELAY_SLOTS)) {
        (true, true) => Source::Both,
        (true, false) => Source::Dx,
        (false, true) => Source::Rx,
        (false, false) if confidence > 0.5 => Source::Combined,
        (false, false) => Source::ErrorCheck,
    };
    HeardSymbol {
        value: Some(value),
        confidence,
        source,
        dx_slot,
    }
}
