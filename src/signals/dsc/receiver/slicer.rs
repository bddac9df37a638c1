//! Hard decisions, bit by bit, and the cross-checks that they give on a soft-decision verdict.

use super::level::Level;
use super::likelihood::{Likelihoods, Slots, total};
use super::noncoherent::correlate_all;
use super::verdict::{self, HEARD_CONFIDENCE};
use crate::signals::dsc::frame::{END_SYMBOLS, error_check};
use crate::signals::dsc::heard::{Damage, HeardBlock, HeardSymbol, Source};
use crate::signals::dsc::symbol::{ALL_SHIPS, DISTRESS};
use crate::signals::dsc::word::{self, SYMBOL_COUNT, WORD_BITS, WORDS};

const SURE_CONFIDENCE: f32 = 0.99;
/// The chance of each bit being flipped, in a call where some were.
const FLIP_CHANCE: f32 = 0.01;
/// More wrong bits than this are a distorted channel's, which the likelihoods allow for.
const MOST_FLIPS: usize = 14;
/// Noise turns a bit with this log-likelihood ratio once in 3,000 times.
const FULL_BIT_RATIO: f32 = 8.0;

pub type SoftWord = [f32; WORD_BITS];

/// A call's soft bits, slot by slot, with their usual size and variance.
pub struct Slicer {
    pub soft_words: Vec<SoftWord>,
    pub usual: Level,
}

impl Slicer {
    /// `None` where the bits are no valid word.
    pub fn symbol(&self, slot: usize) -> Option<u8> {
        word::decode(word::from_bits(
            self.soft_words[slot].map(|soft| soft > 0.0),
        ))
    }

    /// What a symbol's DX and RX copies each read as.
    pub fn copies(&self, symbol: &HeardSymbol) -> [Option<u8>; 2] {
        [symbol.dx_slot, symbol.rx_slot()].map(|slot| self.symbol(slot))
    }

    /// Whether a bit has about the usual size, and that stands clear of the usual noise.
    fn is_full(&self, soft: f32) -> bool {
        let size = soft.abs() / self.usual.amplitude;
        (0.6..1.6).contains(&size) && 2.0 * size * self.usual.snr() > FULL_BIT_RATIO
    }

    /// Whether every bit has about the usual size.
    fn is_plain(&self, slot: usize) -> bool {
        let is_usual = |soft: &f32| (0.4..1.6).contains(&(soft.abs() / self.usual.amplitude));
        self.soft_words[slot].iter().all(is_usual)
    }

    /// Whether it is a valid word with every bit at full strength.
    pub fn is_clean(&self, slot: usize) -> bool {
        self.symbol(slot).is_some() && self.soft_words[slot].iter().all(|&soft| self.is_full(soft))
    }

    pub fn is_silent(&self, slot: usize) -> bool {
        let size: f32 = self.soft_words[slot].iter().map(|soft| soft.abs()).sum();
        size < 0.3 * WORD_BITS as f32 * self.usual.amplitude
    }

    /// Each bit's log-likelihood ratio in noise, which is the slot's own where that is worse.
    fn ratios(&self, slot: usize) -> SoftWord {
        let (soft_bits, size) = (self.soft_words[slot], self.usual.amplitude);
        let spread: f32 = soft_bits.iter().map(|x| (x.abs() - size).powi(2)).sum();
        let variance = self.usual.noise.max(spread / WORD_BITS as f32);
        soft_bits.map(|soft| 2.0 * size * soft / variance)
    }

    /// Whether the slots differ from their symbols as a few flipped bits would make them: at full
    /// strength. Noise and distortion leave weak wrong bits too, and a garbled word many at once.
    pub fn shows_flips(&self, copies: impl Iterator<Item = (usize, u8)>) -> bool {
        let (mut strong, mut weak, mut words) = (0, 0, 0);
        for (slot, symbol) in copies {
            let sent = word::bits(WORDS[usize::from(symbol)]);
            let bits = self.soft_words[slot].into_iter().zip(sent);
            let wrong = bits.filter(|&(soft, is_y)| (soft > 0.0) != is_y);
            words += usize::from(wrong.clone().next().is_some());
            for (soft, _) in wrong {
                *(if self.is_full(soft) {
                    &mut strong
                } else {
                    &mut weak
                }) += 1;
            }
        }
        (2..=MOST_FLIPS).contains(&strong) && 2 * weak <= strong && strong <= 4 * words
    }

    /// The slots as weighed through a binary symmetric channel, then noise.
    pub fn with_flips(&self) -> Slots {
        let weigh = |slot: usize| -> Likelihoods {
            let halves = self.ratios(slot).map(|ratio| through_flips(ratio) / 2.0);
            let odds = correlate_all(&halves).map(f32::exp);
            let scale = SYMBOL_COUNT as f32 / total(&odds);
            odds.map(|odds| (odds * scale).max(1e-12))
        };
        Slots {
            likelihoods: (0..self.soft_words.len()).map(weigh).collect(),
            amplitudes: Vec::new(),
            separation: self.usual.snr(),
        }
    }
}

/// What is left of a bit's log-likelihood ratio if the bit may have been flipped.
fn through_flips(ratio: f32) -> f32 {
    2.0 * ((ratio / 2.0).tanh() * (1.0 - 2.0 * FLIP_CHANCE)).atanh()
}

/// A call left in doubt is good after all if a bit slicer reads it whole, and the likelihoods
/// agree on all but one symbol. With two in doubt, the check could be met by chance.
pub fn accept_if_sliced(call: &mut HeardBlock, slicer: &Slicer, slots: &Slots) {
    let Some(Damage::Uncertain | Damage::Unreadable { .. }) = call.damage else {
        return;
    };
    let sliced = |symbol| slicer.copies(symbol).into_iter().flatten().next();
    let values: Option<Vec<u8>> = call.symbols_and_ecc().map(sliced).collect();
    let Some(values) = values else { return };
    let places = call.symbols_and_ecc().zip(&values);
    let mut symbols: Vec<HeardSymbol> = places
        .map(|(symbol, &value)| verdict::described(slots, symbol.dx_slot, value))
        .collect();
    let doubts = symbols
        .iter()
        .filter(|symbol| symbol.confidence < SURE_CONFIDENCE)
        .count();
    let end_place = call.symbols.len() - 1;
    let has_same_end = symbols[end_place].value == call.symbols[end_place].value
        && !values[..end_place].iter().any(|v| END_SYMBOLS.contains(v));
    if doubts <= 1
        && has_same_end
        && values[0] == values[1]
        && error_check(&values[1..]) == 0
        && let Some(ecc) = symbols.pop()
    {
        *call = HeardBlock {
            symbols,
            ecc,
            damage: None,
        };
    }
}

/// M.493 §4.2: a distress or all-ships call needs both of its format specifiers. Any other needs
/// one, so long as the other isn't plainly another format's.
pub fn confirm_format(call: &mut HeardBlock, slicer: &Slicer, slots: &Slots) {
    let is_doubted = |symbol: &HeardSymbol| {
        if needs_both_formats(symbol) {
            return symbol.confidence < HEARD_CONFIDENCE;
        }
        let [dx, rx] = slicer.copies(symbol);
        symbol.confidence < 1e-4 && dx.is_some() && dx == rx
    };
    if call.damage.is_none() && call.symbols[..2].iter().any(is_doubted) {
        for symbol in &mut call.symbols[..2] {
            *symbol = verdict::as_heard(slots, symbol.dx_slot);
        }
        call.damage = Some(Damage::FormatUnconfirmed);
    }
}

fn needs_both_formats(specifier: &HeardSymbol) -> bool {
    matches!(specifier.value, Some(DISTRESS | ALL_SHIPS))
}

/// In an otherwise faultless block, a word that is plainly invalid in both copies was sent so. A
/// test bench must show that, where mending would hide a fault of the sender.
pub fn reject_words_sent_invalid(block: &mut HeardBlock, slicer: &Slicer) {
    let copies = |symbol: &HeardSymbol| [symbol.dx_slot, symbol.rx_slot()].into_iter();
    let is_whole = |symbol: &HeardSymbol| !slicer.copies(symbol).contains(&None);
    let is_invalid = |symbol: &HeardSymbol| {
        copies(symbol).all(|slot| slicer.is_plain(slot) && slicer.symbol(slot).is_none())
    };
    let has_enough_format = block.damage.is_none()
        && !needs_both_formats(&block.symbols[0])
        && block.symbols[..2].iter().any(is_whole);
    let is_spoiled = |symbol: &HeardSymbol| {
        is_invalid(symbol) && !(has_enough_format && symbol.dx_slot < HeardSymbol::call_dx_slot(2))
    };

    let all = || block.symbols_and_ecc();
    if block.damage == Some(Damage::NoEnd)
        || !all().any(is_spoiled)
        || !all().all(|symbol| is_whole(symbol) || is_invalid(symbol))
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signals::dsc::band::Band;
    use crate::signals::dsc::frame::Frame;

    /// A call whose words all slice rightly, though the model makes nothing of some symbols.
    fn verdict_when_blind_to(places: &[usize]) -> Option<Damage> {
        let frame = Frame::new(
            Band::Vhf,
            &[120, 120, 1, 2, 3, 4, 0, 100, 5, 6, 7, 8, 0, 126, 127],
        )
        .unwrap();
        let is_blind = |slot: usize| {
            places.iter().any(|&place| {
                [0, 5]
                    .map(|late| HeardSymbol::call_dx_slot(place) + late)
                    .contains(&slot)
            })
        };
        let weigh = |(slot, sent): (usize, u8)| {
            std::array::from_fn(
                |symbol| match (is_blind(slot), symbol == usize::from(sent)) {
                    (true, _) => 1.0,
                    (false, true) => 128.0,
                    (false, false) => 1e-5,
                },
            )
        };
        let slots = Slots {
            likelihoods: frame.slots().enumerate().map(weigh).collect(),
            amplitudes: Vec::new(),
            separation: 1.0,
        };
        let soften =
            |sent: u8| std::array::from_fn(|bit| f32::from(word::encode(sent) >> bit & 1) - 0.5);
        let mut call = verdict::read_call(&slots);
        assert!(call.damage.is_some());
        let slicer = Slicer {
            soft_words: frame.slots().map(soften).collect(),
            usual: Level::new(0.5, 0.0),
        };
        accept_if_sliced(&mut call, &slicer, &slots);
        call.damage
    }

    #[test]
    fn a_slicer_may_supply_one_symbol_but_not_two() {
        assert_eq!(verdict_when_blind_to(&[3]), None);
        assert_eq!(
            verdict_when_blind_to(&[3, 9]),
            Some(Damage::Unreadable { count: 2 })
        );
    }
}
