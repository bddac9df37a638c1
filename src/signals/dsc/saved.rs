//! A heard call as one short line, for the call log on disk. docs/files.md gives the layout.
//!
//! What a clean call implies is left out: its symbols' confidence and source, and its bits.

use std::str::FromStr;

use super::formats::{band_name, parse_band};
use super::frame::{MAX_SYMBOLS, call_slot_count};
use super::heard::{Damage, Heard, HeardBlock, HeardSymbol, Source};
use crate::dsp::rate::SampleRate;
use crate::dsp::rounded;

const SOURCES: [Source; 6] = [
    Source::Both,
    Source::Dx,
    Source::Rx,
    Source::Combined,
    Source::ErrorCheck,
    Source::Neither,
];
/// The kinds of damage that carry no numbers.
const DAMAGES: [(Damage, &str); 5] = [
    (Damage::Uncertain, "uncertain"),
    (Damage::NoEnd, "no-end"),
    (Damage::FormatUnconfirmed, "format-unconfirmed"),
    (Damage::Spliced, "spliced"),
    (Damage::BitsFlipped, "bits-flipped"),
];

pub fn write(heard: &Heard, rate: SampleRate) -> String {
    let Heard {
        start_sample,
        end_sample,
        phasing_sample,
        samples_per_bit,
        dot_bits,
        snr_db,
        tone_offset_hz,
        is_inverted,
        ..
    } = heard;
    let bits: String = match clean_bits(heard) {
        Some(clean) if clean == heard.bits => String::new(),
        _ => heard
            .bits
            .iter()
            .map(|&bit| if bit { '1' } else { '0' })
            .collect(),
    };
    format!(
        "{} {} {start_sample} {end_sample} {phasing_sample} {samples_per_bit} {dot_bits} {snr_db} {tone_offset_hz} {is_inverted}|{}|{}|{bits}",
        band_name(heard.band),
        rate.hz(),
        write_block(&heard.call),
        heard
            .expansion
            .as_ref()
            .map(write_block)
            .unwrap_or_default(),
    )
}

/// `None` for anything that a receiver could not have reported.
pub fn read(line: &str) -> Option<(Heard, SampleRate)> {
    let [head, call, expansion, bits] = Vec::from_iter(line.split('|')).try_into().ok()?;
    let words = &mut head.split(' ');
    let band = parse_band(&words.next()?.into())?;
    let rate = SampleRate::new(next(words)?).ok()?;
    let mut heard = Heard {
        band,
        start_sample: next(words)?,
        end_sample: next(words)?,
        phasing_sample: next(words)?,
        samples_per_bit: next(words)?,
        dot_bits: next(words)?,
        snr_db: next(words)?,
        tone_offset_hz: next(words)?,
        is_inverted: next(words)?,
        call: read_block(call)?,
        expansion: match expansion {
            "" => None,
            block => Some(read_block(block)?),
        },
        bits: bits.bytes().map(|bit| bit == b'1').collect(),
    };
    if bits.is_empty() {
        heard.bits = clean_bits(&heard).unwrap_or_default();
    }
    let is_timed = heard.start_sample < heard.end_sample
        && heard.phasing_sample.is_finite()
        && (1.0..f64::from(rate.hz())).contains(&heard.samples_per_bit);
    is_timed.then_some((heard, rate))
}

fn next<'a, T: FromStr>(words: &mut impl Iterator<Item = &'a str>) -> Option<T> {
    words.next()?.parse().ok()
}

fn clean_bits(heard: &Heard) -> Option<Vec<bool>> {
    let frame = heard.frame()?;
    Some(frame.bits().skip(frame.dot_bits.into()).collect())
}

fn write_block(block: &HeardBlock) -> String {
    let state = match block.damage {
        None => "good".into(),
        Some(Damage::WrongErrorCheck { received, computed }) => {
            format!("wrong-ecc/{received}/{computed}")
        }
        Some(Damage::Unreadable { count }) => format!("unreadable/{count}"),
        Some(damage) => DAMAGES
            .iter()
            .filter(|it| it.0 == damage)
            .map(|it| it.1)
            .collect(),
    };
    let symbol = |symbol: &HeardSymbol| match (rounded(symbol.confidence.into(), 3), symbol.source)
    {
        (1.0, Source::Both) => format!(" {}", symbol.text()),
        (confidence, source) => format!(" {}/{confidence}/{}", symbol.text(), source.name()),
    };
    let first_slot = block.symbols.first().unwrap_or(&block.ecc).dx_slot;
    format!(
        "{state} {first_slot}{}",
        String::from_iter(block.symbols_and_ecc().map(symbol))
    )
}

fn read_block(text: &str) -> Option<HeardBlock> {
    let words = &mut text.split(' ');
    let state = &mut words.next()?.split('/');
    let damage = match state.next()? {
        "good" => None,
        "wrong-ecc" => Some(Damage::WrongErrorCheck {
            received: next(state)?,
            computed: next(state)?,
        }),
        "unreadable" => Some(Damage::Unreadable {
            count: next(state)?,
        }),
        name => Some(DAMAGES.iter().find(|it| it.1 == name)?.0),
    };
    let first_slot: usize = next(words).filter(|&slot| slot <= 2 * call_slot_count(MAX_SYMBOLS))?;
    let symbols = words.zip((first_slot..).step_by(2)).map(read_symbol);
    let mut symbols: Vec<HeardSymbol> = symbols.collect::<Option<_>>()?;
    let block = HeardBlock {
        ecc: symbols.pop()?,
        symbols,
        damage,
    };
    let is_whole = damage.is_some() || block.unreadable_count() == 0;
    (is_whole && (1..=MAX_SYMBOLS).contains(&block.symbols.len())).then_some(block)
}

fn read_symbol((word, dx_slot): (&str, usize)) -> Option<HeardSymbol> {
    let parts = &mut word.split('/');
    let value = match parts.next()? {
        "?" => None,
        number => Some(number.parse().ok().filter(|&value: &u8| value < 128)?),
    };
    let (confidence, source) = match (parts.next(), parts.next()) {
        (Some(confidence), Some(name)) => (
            confidence
                .parse()
                .ok()
                .filter(|it| (0.0..=1.0).contains(it))?,
            SOURCES.into_iter().find(|source| source.name() == name)?,
        ),
        _ => (1.0, Source::Both),
    };
    Some(HeardSymbol {
        value,
        confidence,
        source,
        dx_slot,
    })
}
