//! The ten-bit character (M.493 §1.1.1). Bit 0 of a word is sent first.

pub const WORD_BITS: usize = 10;

/// How many symbols there are: 0 to 127.
pub const SYMBOL_COUNT: usize = 128;

/// Seven bits, least significant first, then their count of zeros, most significant first.
pub const fn encode(symbol: u8) -> u16 {
    let data = symbol & 0x7f;
    let zeros = 7 - data.count_ones() as u8;
    data as u16 | ((zeros.reverse_bits() >> 5) as u16) << 7
}

/// Each symbol's word.
#[cfg(feature = "std")]
pub const WORDS: [u16; SYMBOL_COUNT] = {
    let mut words = [0; SYMBOL_COUNT];
    let mut symbol = 0;
    while symbol < SYMBOL_COUNT {
        words[symbol] = encode(symbol as u8);
        symbol += 1;
    }
    words
};

/// The symbol that a word carries, or `None` if its count of zeros is wrong.
pub const fn decode(word: u16) -> Option<u8> {
    let symbol = (word & 0x7f) as u8;
    if encode(symbol) == word {
        Some(symbol)
    } else {
        None
    }
}

/// A word's bits in order of sending. `true` is Y, the lower tone.
pub fn bits(word: u16) -> impl Iterator<Item = bool> + Clone {
    (0..WORD_BITS).map(move |bit| word >> bit & 1 == 1)
}

/// The word made of up to ten bits in order of sending.
pub fn from_bits(bits: impl IntoIterator<Item = bool>) -> u16 {
    (0..WORD_BITS)
        .zip(bits)
        .fold(0, |word, (place, bit)| word | u16::from(bit) << place)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_match_the_standards_table() {
        for (symbol, sent) in [(0, "0000000111"), (125, "1011111001"), (127, "1111111000")] {
            let word = from_bits(sent.chars().map(|digit| digit == '1'));
            assert_eq!(encode(symbol), word);
            assert_eq!(decode(word), Some(symbol));
        }
    }

    #[test]
    fn every_single_flipped_bit_is_detected() {
        for symbol in 0..128 {
            for bit in 0..WORD_BITS {
                assert_eq!(decode(encode(symbol) ^ 1 << bit), None);
            }
        }
    }
}
