//! Two second opinions from plain hard-decided words.

use super::likelihood::Slots;
use super::verdict;
use crate::dsc::frame::error_check;
use crate::dsc::word::{self, WORD_BITS};
use crate::modem::{Damage, HeardBlock, HeardSymbol, Source};

const SURE_CONFIDENCE: f32 = 0.99;

type SoftWord = [f32; WORD_BITS];

fn slice(soft_bits: &SoftWord) -> Option<u8> {
    word::decode(word::from_bits(soft_bits.map(|soft| soft > 0.0)))
}

/// A call left in doubt is good after all if a bit slicer reads it whole, and the likelihoods
/// agree on all but one symbol. With two in doubt, the check could be met by chance.
pub fn accept_if_sliced(call: &mut HeardBlock, soft_words: &[SoftWord], slots: &Slots) {
    if !matches!(
        call.damage,
        Some(Damage::Uncertain | Damage::Unreadable { .. })
    ) {
        return;
    }
    let sliced = |symbol: &HeardSymbol| {
        slice(&soft_words[symbol.dx_slot]).or(slice(&soft_words[symbol.rx_slot()]))
    };
    let Some(values) = call
        .symbols_and_ecc()
        .map(sliced)
        .collect::<Option<Vec<u8>>>()
    else {
        return;
    };
    let places = call.symbols_and_ecc().zip(&values);
    let mut symbols: Vec<HeardSymbol> = places
        .map(|(symbol, &value)| verdict::described(slots, symbol.dx_slot, value))
        .collect();
    let doubts = symbols
        .iter()
        .filter(|symbol| symbol.confidence < SURE_CONFIDENCE)
        .count();
    let has_same_end =
        symbols[call.symbols.len() - 1].value == call.symbols[call.symbols.len() - 1].value;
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

/// In an otherwise faultless block, a word that is plainly invalid in both copies was sent so. A
/// test bench must show that, where mending would hide a fault of the sender.
pub fn reject_words_sent_invalid(block: &mut HeardBlock, soft_words: &[SoftWord], usual_size: f32) {
    let copies =
        |symbol: &HeardSymbol| [symbol.dx_slot, symbol.rx_slot()].map(|slot| &soft_words[slot]);
    let is_valid = |soft_bits: &SoftWord| slice(soft_bits).is_some();
    let is_plain = |soft_bits: &SoftWord| {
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

    let all = || block.symbols_and_ecc();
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsc::{Band, Frame};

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
        accept_if_sliced(
            &mut call,
            &frame.slots().map(soften).collect::<Vec<_>>(),
            &slots,
        );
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
