//! A channel or a frequency (M.493 §8.3.2, Table A1-5).

use core::fmt::Write;

use super::digits::{after, before, fixed, number, pairs, parse_fixed};
use crate::signals::dsc::frame::Symbols;

const VHF_CHANNEL: u64 = 900_000;
const HF_CHANNEL: u64 = 300_000;
/// A leading 4 marks seven digits of 10 Hz, where others have six of 100 Hz.
const FINE_FREQUENCY: u64 = 40_000_000;

/// How many symbols the element that begins with `first` has.
pub(crate) const fn width(first: Option<u8>) -> usize {
    match first {
        Some(40..50) => 4,
        _ => 3,
    }
}

pub(super) fn write(symbols: &[u8], text: &mut impl Write) -> Option<()> {
    match number(symbols)? {
        fine @ FINE_FREQUENCY.. => write!(text, "{} kHz", fixed(fine - FINE_FREQUENCY, 2)),
        channel @ VHF_CHANNEL.. => write!(text, "channel {}", channel - VHF_CHANNEL),
        channel @ HF_CHANNEL.. => write!(text, "HF channel {}", channel - HF_CHANNEL),
        tenths => write!(text, "{} kHz", fixed(tenths, 1)),
    }
    .ok()
}

/// The mode digit leads a simplex channel's number, as it does on a radio: 1078, 2078.
pub(super) fn parse(text: &str) -> Option<Symbols> {
    if let Some(channel) = after(text, "HF channel") {
        let channel = parse_fixed(channel, 0).filter(|&channel| channel < 100_000)?;
        return pairs(HF_CHANNEL + channel, 3);
    }
    if let Some(kilohertz) = before(text, "kHz").or(text.contains('.').then_some(text)) {
        let decimals = kilohertz
            .split_once('.')
            .map_or(0, |(_, decimals)| decimals.len());
        let tens_of_hertz = parse_fixed(kilohertz, 2).filter(|&tens| tens < 3_000_000)?;
        return match decimals {
            0 | 1 => pairs(tens_of_hertz / 10, 3),
            _ => pairs(FINE_FREQUENCY + tens_of_hertz, 4),
        };
    }
    let channel = match after(text, "channel").or(after(text, "ch")) {
        Some(channel) => parse_fixed(channel, 0).filter(|&channel| channel < 3_000)?,
        // A bare 2182 could be a channel or a frequency.
        None => parse_fixed(text, 0).filter(|&channel| channel < 100)?,
    };
    pairs(VHF_CHANNEL + channel, 3)
}
