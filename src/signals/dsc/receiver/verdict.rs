//! The decision rule: from the posterior odds, a good block, or a damaged one with its reason.

use super::grammar::Shape;
use super::likelihood::{Likelihoods, Slots, best_symbol, total};
use super::trellis::Readings;
use crate::signals::dsc::frame::{self, END_SYMBOLS, FIRST_SYMBOL_SLOT, RX_DELAY_SLOTS};
use crate::signals::dsc::heard::{Damage, HeardBlock, HeardSymbol, Source};
use crate::signals::dsc::symbol::NO_INFORMATION;

/// A reading is good only if all its rivals together are no likelier than this.
pub const MOST_RIVAL_ODDS: f64 = 2e-5;
/// Below this, "the sender's check is wrong" is too strong a rival for the check to mend anything.
const LEAST_CHECK_CHANCE: f64 = 1e-3;
/// Below this the check is plainly wrong, and not merely in doubt.
const WRONG_CHECK_CHANCE: f64 = 1e-5;
/// A damaged block shows a symbol only if its own copies make it this likely.
const READABLE_CONFIDENCE: f32 = 0.9;
/// A symbol whose copies favour nothing this much was not heard at all. The check could fill it
/// in, but would then have checked nothing.
pub const HEARD_CONFIDENCE: f32 = 0.03;
/// The odds against any other word that an end of sequence needs from its own four copies.
const HEARD_END_ODDS: f32 = 30.0;
/// The log-odds at which an expansion's opening counts as heard.
const EXPANSION_EVIDENCE: f32 = 10.0;
/// How many slots after a call show whether an expansion follows.
pub const EXPANSION_OPENING_SLOTS: usize = 10;

pub fn read_call(slots: &Slots) -> HeardBlock {
    let mut block = read_block(slots, FIRST_SYMBOL_SLOT, &Shape::CALLS);
    if let [first, second, ..] = &block.symbols[..]
        && first
            .value
            .zip(second.value)
            .is_some_and(|(first, second)| first != second)
    {
        block.damage = Some(Damage::FormatUnconfirmed);
    }
    block
}

/// The M.821 expansion of a call: after its last slot, or else straight after its check.
pub fn read_expansion(slots: &Slots, call: &HeardBlock) -> Option<HeardBlock> {
    let first_slot = end_slot(call);
    let fillers = [1, 3].map(|rx| slots.evidence_for(first_slot + rx, NO_INFORMATION, 0.2));
    expansion_at(slots, first_slot, fillers.iter().sum())
        .or_else(|| expansion_at(slots, call.ecc.dx_slot + 2, 0.0))
}

/// `fillers` is the log-odds of the two symbols that fill the RX slots before an expansion.
fn expansion_at(slots: &Slots, first_slot: usize, fillers: f32) -> Option<HeardBlock> {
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
            && heard_end(slots, first_slot, end_place + 1) == Some(readings.best[end_place])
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
    let count = readings.likely_length();
    match count.and_then(|count| Some((count, heard_end(slots, first_slot, count)?))) {
        Some(ending) => ended_block(
            slots,
            first_slot,
            ending,
            opening_places,
            readings.check_chance(),
        ),
        None => unended_block(slots, first_slot),
    }
}

/// The end of a block of `count` symbols, if its own copies show one. The check can't supply it,
/// since where the check lies depends on it.
fn heard_end(slots: &Slots, first_slot: usize, count: usize) -> Option<u8> {
    let dx_slot = first_slot + 2 * (count - 1);
    let both = slots.both_copies(dx_slot);
    let odds = |end: u8| {
        let own = both[usize::from(end)];
        // Two copies that agree need no repeats.
        let least = if share(&both, end) > READABLE_CONFIDENCE {
            own
        } else {
            0.0
        };
        (own * slots.end_repeats(dx_slot, end)).max(least)
    };
    END_SYMBOLS
        .into_iter()
        .max_by(|&a, &b| odds(a).total_cmp(&odds(b)))
        .filter(|&end| odds(end) > HEARD_END_ODDS)
}

/// A block whose end is clear, shown as it was heard with no help from the check.
fn ended_block(
    slots: &Slots,
    first_slot: usize,
    (count, end): (usize, u8),
    opening_places: usize,
    check_chance: f64,
) -> HeardBlock {
    let mut symbols: Vec<HeardSymbol> = (0..count)
        .map(|place| as_heard(slots, first_slot + 2 * place))
        .collect();
    let end_slot = first_slot + 2 * (count - 1);
    symbols[count - 1] = described(slots, end_slot, end);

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

pub fn as_heard(slots: &Slots, dx_slot: usize) -> HeardSymbol {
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
