//! Raw symbols in their DX and RX slots (M.493 §1.2, §3, §9, §10; M.821 for the expansion).
//!
//! A frame can hold anything, so that the bench can make and show a broken call.

use super::band::Band;
use super::symbol::NO_INFORMATION;
use super::word;

/// The most symbols in a call or an expansion. The standard's longest call has 33.
pub const MAX_SYMBOLS: usize = 64;

/// The phasing character of the first six DX slots.
pub const DX_PHASING: u8 = 125;
/// The phasing character of the first RX slot. Each of the next seven is one less.
pub const FIRST_RX_PHASING: u8 = 111;
/// The slot of the first format specifier's DX copy. Slots count from the first phasing character.
pub const FIRST_SYMBOL_SLOT: usize = 12;
/// How many slots after its DX copy a symbol's RX copy comes.
pub const RX_DELAY_SLOTS: usize = 5;
/// The end-of-sequence symbols: acknowledgement wanted, acknowledgement given, neither.
pub const END_SYMBOLS: [u8; 3] = [117, 122, 127];

pub type Symbols = heapless::Vec<u8, MAX_SYMBOLS>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum FrameError {
    #[error(
        "there are no symbols; give them from the first format specifier to the end of sequence"
    )]
    Empty,
    #[error("{0} symbols are too many; the limit is {MAX_SYMBOLS}")]
    TooLong(usize),
    #[error("{0} is not a symbol; symbols run from 0 to 127")]
    NotASymbol(u8),
}

/// Symbols up to an end of sequence, and the error check that follows them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    symbols: Symbols,
    pub ecc: u8,
}

impl Block {
    /// A call from its first format specifier, which the error check leaves out.
    pub fn call(symbols: &[u8]) -> Result<Self, FrameError> {
        let mut block = Self::expansion(symbols)?;
        block.ecc ^= symbols[0];
        Ok(block)
    }

    /// An M.821 expansion from its first specifier.
    pub fn expansion(symbols: &[u8]) -> Result<Self, FrameError> {
        if symbols.is_empty() {
            return Err(FrameError::Empty);
        }
        if let Some(&symbol) = symbols.iter().find(|&&symbol| symbol > 127) {
            return Err(FrameError::NotASymbol(symbol));
        }
        let stored =
            Symbols::from_slice(symbols).map_err(|_| FrameError::TooLong(symbols.len()))?;
        Ok(Self {
            symbols: stored,
            ecc: error_check(symbols),
        })
    }

    pub fn symbols(&self) -> &[u8] {
        &self.symbols
    }

    /// DX and RX in turn. `rx_lead` fills the two RX slots before the first symbol's copy.
    fn slots(&self, rx_lead: [u8; 2]) -> impl Iterator<Item = u8> + Clone + use<> {
        let end = self.symbols[self.symbols.len() - 1];
        let (symbols, count, ecc) = (self.symbols.clone(), self.symbols.len(), self.ecc);
        let at = move |index: usize| match symbols.get(index) {
            Some(&symbol) => symbol,
            None if index == count => ecc,
            None => end,
        };
        (0..count + 3).flat_map(move |pair| {
            [
                at(pair),
                rx_lead.get(pair).copied().unwrap_or_else(|| at(pair - 2)),
            ]
        })
    }
}

/// The XOR of `symbols`. For a call, pass them without the first format specifier.
pub fn error_check(symbols: &[u8]) -> u8 {
    symbols.iter().fold(0, |check, symbol| check ^ symbol)
}

/// The phasing character that belongs in a slot, if any does.
pub const fn phasing_symbol(slot: usize) -> Option<u8> {
    match (slot % 2, slot / 2) {
        (0, 0..6) => Some(DX_PHASING),
        (1, pair @ 0..8) => Some(FIRST_RX_PHASING - pair as u8),
        _ => None,
    }
}

/// How many slots a call of `symbol_count` symbols takes, phasing included.
pub const fn call_slot_count(symbol_count: usize) -> usize {
    2 * (symbol_count + 9)
}

/// Everything that one transmission sends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    pub band: Band,
    pub dot_bits: u16,
    pub call: Block,
    pub expansion: Option<Block>,
}

impl Frame {
    /// A frame with the right error check and the standard's dot pattern.
    pub fn new(band: Band, symbols: &[u8]) -> Result<Self, FrameError> {
        let call = Block::call(symbols)?;
        Ok(Self {
            band,
            dot_bits: standard_dot_bits(band, symbols),
            call,
            expansion: None,
        })
    }

    /// The symbol of every slot, from the first phasing character.
    pub fn slots(&self) -> impl Iterator<Item = u8> + Clone + use<> {
        let phasing = (0..FIRST_SYMBOL_SLOT).filter_map(phasing_symbol);
        let call = self
            .call
            .slots([FIRST_RX_PHASING - 6, FIRST_RX_PHASING - 7]);
        let expansion = self
            .expansion
            .as_ref()
            .map(|block| block.slots([NO_INFORMATION; 2]));
        phasing.chain(call).chain(expansion.into_iter().flatten())
    }

    /// Every bit, from the first dot. `true` is Y, the lower tone.
    pub fn bits(&self) -> impl Iterator<Item = bool> + Clone + use<> {
        // The dots end on B, so that they alternate into the phasing character's leading Y.
        let dots = (0..self.dot_bits).rev().map(|to_come| to_come % 2 == 1);
        dots.chain(
            self.slots()
                .flat_map(|symbol| word::bits(word::encode(symbol))),
        )
    }
}

/// M.493 §3.4: on MF/HF a scanning ship's receiver needs 200 dots to find the call.
fn standard_dot_bits(band: Band, symbols: &[u8]) -> u16 {
    let is_short = match (band, symbols) {
        (Band::Vhf, _) => true,
        (_, [120, _, _, _, _, _, _, 106, ..]) => false,
        (_, [120 | 123, .., 122] | [120 | 123, _, 0, ..]) => true,
        _ => false,
    };
    if is_short { 20 } else { 200 }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALERT: [u8; 17] = [
        112, 112, 33, 87, 65, 43, 0, 107, 4, 52, 60, 13, 7, 12, 52, 109, 127,
    ];

    #[test]
    fn slots_follow_the_standards_figure() {
        let frame = Frame::new(Band::Vhf, &[120, 120, 1, 2, 117]).unwrap();
        let slots: Vec<u8> = frame.slots().collect();
        let dx: Vec<u8> = slots.iter().copied().step_by(2).collect();
        let rx: Vec<u8> = slots.iter().copied().skip(1).step_by(2).collect();
        assert_eq!(
            dx,
            [
                125, 125, 125, 125, 125, 125, 120, 120, 1, 2, 117, 14, 117, 117
            ]
        );
        assert_eq!(
            rx,
            [
                111, 110, 109, 108, 107, 106, 105, 104, 120, 120, 1, 2, 117, 14
            ]
        );
    }

    #[test]
    fn an_expansion_follows_at_once_with_two_fillers() {
        let mut frame = Frame::new(Band::Vhf, &ALERT).unwrap();
        frame.expansion = Some(Block::expansion(&[100, 64, 90, 53, 80, 127]).unwrap());
        let tail: Vec<u8> = frame.slots().skip(call_slot_count(ALERT.len())).collect();
        let expected = [
            100, 126, 64, 126, 90, 100, 53, 64, 80, 90, 127, 53, 100, 80, 127, 127, 127, 100,
        ];
        assert_eq!(tail, expected);
    }

    #[test]
    fn an_alert_takes_540_bits_on_vhf_and_720_on_hf() {
        assert_eq!(Frame::new(Band::Vhf, &ALERT).unwrap().bits().count(), 540);
        assert_eq!(Frame::new(Band::Hf, &ALERT).unwrap().bits().count(), 720);
    }

    #[test]
    fn hf_calls_to_coast_stations_and_acknowledgements_have_short_dots() {
        let dots = |symbols: &[u8]| Frame::new(Band::Hf, symbols).unwrap().dot_bits;
        assert_eq!(dots(&[120, 120, 0, 36, 61, 23, 40, 108, 117]), 20);
        assert_eq!(dots(&[120, 120, 36, 61, 23, 45, 0, 108, 122]), 20);
        assert_eq!(dots(&[120, 120, 36, 61, 23, 45, 0, 108, 117]), 200);
        assert_eq!(dots(&[120, 120, 36, 61, 23, 45, 0, 106, 122]), 200);
    }
}
