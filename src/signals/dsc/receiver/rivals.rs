//! Rival readings of a good block whose cause isn't noise.
//!
//! The likelihoods assume that each slot is a word in noise, on a steady clock, from one sender.
//! Each rival here drops one of those assumptions, and is weighed against the block by its Bayes
//! factor. The block stays good only if they are all as unlikely as the rivals in noise must be.

use super::grammar::{Length, Prior, Shape};
use super::likelihood::{Likelihoods, Slots, mean};
use super::slicer::Slicer;
use super::trellis::Readings;
use super::verdict::MOST_RIVAL_ODDS;
use crate::signals::dsc::frame::{END_SYMBOLS, RX_DELAY_SLOTS};
use crate::signals::dsc::heard::{Damage, HeardBlock, HeardSymbol};
use crate::signals::dsc::word::SYMBOL_COUNT;

/// The prior, at each slot, that what follows has nothing to do with the call.
const BREAK_CHANCE: f64 = 1e-5;
/// The same, that it is the rest of some call and in step: a slip by whole words, or a second call.
/// It must also leave a length that the block can have, which is rare unless the length is free.
const SPLICE_CHANCE_IF_FIXED: f64 = 1e-8;
const SPLICE_CHANCE_IF_FREE: f64 = 1e-5;
/// A gap in a block of free length may as well be silence put in as words left out.
const SPLICE_CHANCE_IN_GAP: f64 = 0.1;
/// Soft bits this clear are turned by noise once in 100,000 times.
const ERROR_FREE_SNR: f32 = 18.0;

/// Why a block that the likelihoods hold good is not, if it isn't.
pub fn challenge(
    block: &HeardBlock,
    shape: Shape,
    slots: &Slots,
    slicer: &Slicer,
    has_steady_clock: impl FnOnce() -> bool,
) -> Option<Damage> {
    let values = block.values()?;
    let length = shape.length_of(&values);
    let is_flawless = || {
        copies(block).all(|(slot, value)| slicer.symbol(slot) == Some(value)) && has_steady_clock()
    };
    // A slip explains a stray length better than a sender does, given any sign of one.
    let is_one_call = length != Length::Stray
        && splice_odds(block, shape, length, slots, slicer) <= MOST_RIVAL_ODDS
        || is_flawless();
    if !is_one_call {
        Some(Damage::Spliced)
    } else if overrules_while_lost(block, slicer) || flips_leave_doubt(block, shape, slicer) {
        Some(Damage::BitsFlipped)
    } else {
        None
    }
}

/// Each slot of a block with the symbol that it should hold.
fn copies(block: &HeardBlock) -> impl Iterator<Item = (usize, u8)> {
    block
        .symbols_and_ecc()
        .filter_map(|symbol| Some((symbol, symbol.value?)))
        .flat_map(|(symbol, value)| [(symbol.dx_slot, value), (symbol.rx_slot(), value)])
}

/// What one symbol adds to a rival's Bayes factor, by where its copies lie.
struct Factors {
    dx_slot: usize,
    rx_slot: usize,
    /// Both copies are of one call, but no error check binds them.
    unchecked: f64,
    /// The same, but the symbol may belong at another place.
    displaced: f64,
    /// Each copy is of its own call.
    split: f64,
    /// Only the DX copy is of a call.
    half_lost: f64,
    /// Neither is.
    lost: f64,
}

impl Factors {
    /// `chance` is the prior of the symbol's own value, given the rest of the block.
    fn new(symbol: &HeardSymbol, prior: &Prior, chance: f64, slots: &Slots) -> Self {
        let marginal = |likelihoods: &Likelihoods| -> f64 {
            let weights = likelihoods.iter().zip(prior);
            weights
                .map(|(&value, prior)| f64::from(value) * prior)
                .sum()
        };
        let (dx_slot, rx_slot) = (symbol.dx_slot, symbol.rx_slot());
        let anywhere = |values: &Likelihoods| marginal(values).max(0.5 * f64::from(mean(values)));
        let (dx, rx) = (marginal(slots.at(dx_slot)), anywhere(slots.at(rx_slot)));
        let both = slots.both_copies(dx_slot);
        let own = chance * f64::from(both[usize::from(symbol.value.unwrap_or_default())]);
        Self {
            dx_slot,
            rx_slot,
            unchecked: marginal(&both) / own,
            displaced: anywhere(&both) / own,
            split: dx * rx / own,
            half_lost: dx / own,
            lost: 1.0 / own,
        }
    }
}

/// Erases the words that are no sign of another call. A splice leaves valid words, and two or more
/// of them. Where noise is too weak to have made a word invalid, it is no sign of this call either.
fn erase_spoiled_words(block: &HeardBlock, slots: &Slots, slicer: &Slicer) -> Slots {
    let mut slots = slots.clone();
    let end = block.symbols.last().and_then(|end| end.value);
    let repeats = [2, 4].map(|later| (block.ecc.dx_slot + later, end.unwrap_or_default()));
    let misread: Vec<(usize, u8)> = copies(block)
        .chain(repeats)
        .filter(|&(slot, value)| slicer.symbol(slot) != Some(value))
        .collect();
    for &(slot, value) in &misread {
        let is_near = |other: &&(usize, u8)| other.0.abs_diff(slot) <= RX_DELAY_SLOTS + 2;
        let is_alone = misread.iter().filter(is_near).count() == 1;
        if let Some(odds) = slots.likelihoods.get_mut(slot)
            && (is_alone || slicer.symbol(slot).is_none())
            && (odds[usize::from(value)] < 1.0 || slicer.usual.snr() > ERROR_FREE_SNR)
        {
            odds.fill(1.0);
        }
    }
    slots
}

/// The odds that the audio breaks at some slot before the error check was sent.
fn splice_odds(
    block: &HeardBlock,
    shape: Shape,
    length: Length,
    slots: &Slots,
    slicer: &Slicer,
) -> f64 {
    let slots = &erase_spoiled_words(block, slots, slicer);
    let end_place = block.symbols.len() - 1;
    let ends: Prior = std::array::from_fn(|symbol| {
        f64::from(u8::from(END_SYMBOLS.contains(&(symbol as u8)))) / END_SYMBOLS.len() as f64
    });
    let factor = |(place, symbol): (usize, &HeardSymbol)| {
        if place > end_place {
            let any = [1.0 / SYMBOL_COUNT as f64; SYMBOL_COUNT];
            return Factors::new(symbol, &any, 1.0, slots);
        }
        let prior = if place == end_place {
            ends
        } else {
            shape.body_prior(place)
        };
        let chance = prior[usize::from(symbol.value.unwrap_or_default())];
        Factors::new(symbol, &prior, chance, slots)
    };
    let places = block.symbols_and_ecc().enumerate();
    let factors: Vec<Factors> = places.skip(shape.opening_places()).map(factor).collect();
    let end = block.symbols[end_place].value.unwrap_or_default();
    let end_repeats = f64::from(slots.end_repeats(block.symbols[end_place].dx_slot, end));

    let is_misread = |&(slot, value): &(usize, u8)| {
        slot <= block.ecc.dx_slot && slicer.symbol(slot) != Some(value) && !slicer.is_silent(slot)
    };
    let misread: Vec<usize> = copies(block)
        .filter(is_misread)
        .map(|copy| copy.0)
        .collect();

    let odds_at = |first_after: usize| {
        // After a break every word is misread. Without one, they are as rare as they were before.
        let before = misread.iter().filter(|&&slot| slot < first_after).count();
        let rate = (before as f64 + 0.5) / (first_after - block.symbols[0].dx_slot + 1) as f64;
        let surprise = rate.powi(before as i32 - misread.len() as i32);
        let (mut broken, mut spliced) = (surprise / end_repeats, 1.0);
        for symbol in &factors {
            let (if_broken, if_spliced) = if symbol.rx_slot < first_after {
                (symbol.unchecked, symbol.unchecked)
            } else if symbol.dx_slot < first_after {
                (symbol.half_lost, symbol.split)
            } else {
                (symbol.lost, symbol.displaced)
            };
            (broken, spliced) = (broken * if_broken, spliced * if_spliced);
        }
        let splice_chance = match length {
            Length::Fixed => SPLICE_CHANCE_IF_FIXED,
            _ if slicer.is_silent(first_after) => SPLICE_CHANCE_IN_GAP,
            _ => SPLICE_CHANCE_IF_FREE,
        };
        BREAK_CHANCE * broken + splice_chance * spliced
    };
    (factors[0].dx_slot..=block.ecc.dx_slot).map(odds_at).sum()
}

/// The error check can settle one doubt. Here it would have settled two.
fn overrules_while_lost(block: &HeardBlock, slicer: &Slicer) -> bool {
    let is_overruled = |symbol: &HeardSymbol| {
        let is_other = |slot| slicer.is_clean(slot) && slicer.symbol(slot) != symbol.value;
        is_other(symbol.dx_slot) || is_other(symbol.rx_slot())
    };
    let is_lost = |symbol: &HeardSymbol| !slicer.copies(symbol).contains(&symbol.value);
    let all = || block.symbols_and_ecc();
    all()
        .filter(|symbol| is_overruled(symbol))
        .any(|overruled| all().any(|other| other.dx_slot != overruled.dx_slot && is_lost(other)))
}

/// Whether bits were flipped at full strength, and the block isn't the only reading once that is
/// allowed for. A flip turns the phase of the rest of its word, so the coherent model takes it for
/// a word with two flips rather than one.
fn flips_leave_doubt(block: &HeardBlock, shape: Shape, slicer: &Slicer) -> bool {
    // A valid copy of each symbol, and none of another, is wrong only if six aimed bits were flipped.
    let is_plain = |symbol: &HeardSymbol| {
        let [dx, rx] = slicer.copies(symbol);
        dx.or(rx) == symbol.value && rx.or(dx) == symbol.value
    };
    if block.symbols_and_ecc().all(is_plain) || !slicer.shows_flips(copies(block)) {
        return false;
    }
    let readings = Readings::new(&slicer.with_flips(), block.symbols[0].dx_slot, &[shape]);
    Some(&readings.best) != block.values().as_ref() || readings.rival_odds() > MOST_RIVAL_ODDS
}
