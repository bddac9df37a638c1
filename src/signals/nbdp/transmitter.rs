//! A transmission's samples, with faults made on purpose. The same seed gives the same samples.

use std::ops::RangeInclusive;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::code::{self, Code, RX_DELAY_SLOTS, WORD_BITS, Word};
use super::transmission::{BLOCK_WORDS, CYCLE_BITS, Transmission};
use crate::dsp::fsk::FskFormat;
use crate::dsp::rate::SampleRate;
use crate::dsp::{Clip, mean_power, noise};
use crate::signals::dsc::{
    Band, Copies, FaultError, Faults, Modulation, Spoil, modulate, pre_emphasise,
};
use crate::signals::range::{OutOfRange, within};

/// Silence, or noise alone, before and after.
const MARGIN_S: f64 = 0.25;

/// How a transmission is keyed. The default is faultless, about 1700 Hz.
#[derive(Clone, Debug, PartialEq)]
pub struct Sending {
    pub center_hz: f64,
    /// Of the text's characters, this many in a hundred are spoiled in both copies, evenly spread.
    /// Line ends count but are spared, as are the shifts and a NAVTEX header.
    pub spoiled_percent: f64,
    /// The keying is MF/HF DSC's, and so are the faults. A spoil counts the text's characters.
    pub faults: Faults,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum SendError {
    #[error(transparent)]
    OutOfRange(#[from] OutOfRange),
    #[error(transparent)]
    Fault(#[from] FaultError),
    #[error("direct printing has no {0}; that fault is DSC's alone")]
    NotItsFault(&'static str),
    #[error("the text has no character {character}; it has {count}, counted from 0")]
    NoSuchCharacter { character: usize, count: usize },
    #[error("a character has no bit {0}; they run from 0 to 6")]
    NoSuchBit(usize),
}

impl Default for Sending {
    fn default() -> Self {
        Self {
            center_hz: FskFormat::NARROW_BAND.centre_hz().into(),
            spoiled_percent: 0.0,
            faults: Faults::default(),
        }
    }
}

impl Sending {
    pub const CENTER_HZ: RangeInclusive<f64> = 400.0..=3000.0;
    pub const SPOILED_PERCENT: RangeInclusive<f64> = 0.0..=100.0;
    const TONE_HZ: RangeInclusive<f64> = 100.0..=3900.0;

    /// The samples never clip.
    pub fn render(&self, transmission: &Transmission, rate: SampleRate) -> Result<Clip, SendError> {
        let (modulation, words) = (self.modulation()?, self.words(transmission)?);
        let baud = f64::from(modulation.millibaud) / 1000.0;
        let burst_words = match transmission.is_arq {
            true => BLOCK_WORDS,
            false => words.len(),
        };
        let (mut samples, mut power) = (Vec::new(), 0.0);
        for (cycle, words) in words.chunks(burst_words).enumerate() {
            let bits = words.iter().copied().flat_map(code::bits);
            let mut burst = modulate(bits, modulation, rate);
            if self.faults.has_pre_emphasis {
                burst = pre_emphasise(&burst, rate);
            }
            power = mean_power(&burst);
            samples.resize(
                rate.samples(MARGIN_S + (cycle * CYCLE_BITS) as f64 / baud),
                0.0,
            );
            samples.extend(burst);
        }
        samples.resize(samples.len() + rate.samples(MARGIN_S), 0.0);
        if let Some(ebn0_db) = self.faults.ebn0_db {
            let ebn0_db = within("an Eb/N0", ebn0_db, "dB", noise::EBN0_DB)?;
            let rms = noise::rms_for(ebn0_db, power, baud, rate);
            noise::add(&mut samples, rms, self.faults.seed);
        }
        noise::keep_from_clipping(&mut samples);
        Ok(Clip::new(rate, samples))
    }

    fn modulation(&self) -> Result<Modulation, SendError> {
        let center_hz = within("a center", self.center_hz, "Hz", Self::CENTER_HZ)?;
        let moved = |nominal_hz: u32, offset_hz: f64| {
            let hz = f64::from(nominal_hz) + offset_hz + center_hz - Self::default().center_hz;
            within("a tone", hz, "Hz", Self::TONE_HZ).map(|hz| (1000.0 * hz).round() as u32)
        };
        let [y_hz, b_hz] = FskFormat::NARROW_BAND.tones_hz;
        let modulation = self.faults.modulation(Band::Hf)?;
        Ok(Modulation {
            y_millihertz: moved(y_hz, self.faults.y_offset_hz)?,
            b_millihertz: moved(b_hz, self.faults.b_offset_hz)?,
            ..modulation
        })
    }

    fn words(&self, transmission: &Transmission) -> Result<Vec<Word>, SendError> {
        if self.faults.dot_bits.is_some() {
            return Err(SendError::NotItsFault("dot pattern"));
        } else if self.faults.has_wrong_error_check {
            return Err(SendError::NotItsFault("error-check character"));
        }
        let mut random = Pcg64::seed_from_u64(self.faults.seed);
        let (clean, places) = (transmission.words(), &transmission.text_places);
        let mut words = clean.clone();
        let share = self.spoiled_share(transmission, &mut random)?;
        for spoil in self.faults.spoils.iter().chain(&share) {
            let place = places.get(spoil.symbol).ok_or(SendError::NoSuchCharacter {
                character: spoil.symbol,
                count: places.len(),
            })?;
            let delays: &[usize] = match spoil.copies {
                Copies::Dx => &[0],
                Copies::Rx => &[RX_DELAY_SLOTS],
                Copies::Both => &[0, RX_DELAY_SLOTS],
            };
            for slot in delays.iter().map(|delay| 2 * place + delay) {
                words[slot] = match spoil.bit {
                    Some(bit @ WORD_BITS..) => return Err(SendError::NoSuchBit(bit)),
                    Some(bit) => words[slot] ^ 1 << (WORD_BITS - 1 - bit),
                    None => garble(clean[slot], &mut random),
                };
            }
        }
        Ok(words)
    }

    /// Systematic sampling: every so-manyth character, from a random start.
    fn spoiled_share(
        &self,
        sent: &Transmission,
        random: &mut Pcg64,
    ) -> Result<Vec<Spoil>, OutOfRange> {
        let percent = within(
            "a spoiled share",
            self.spoiled_percent,
            "%",
            Self::SPOILED_PERCENT,
        )?;
        let open: Vec<usize> = (0..sent.text_places.len())
            .filter(|&index| sent.codes[sent.text_places[index]] != Code::LINE_FEED)
            .collect();
        let count = (percent / 100.0 * sent.text_places.len() as f64).round() as usize;
        let (count, start) = (
            count.min(open.len()),
            random.random_range(0..open.len().max(1)),
        );
        let spoil = |nth: usize| Spoil {
            symbol: open[(nth * open.len() + start) / count],
            bit: None,
            copies: Copies::Both,
        };
        Ok((0..count).map(spoil).collect())
    }
}

/// A word that is valid neither upright nor inverted, and keeps little trace of what was sent.
fn garble(sent: Word, random: &mut Pcg64) -> Word {
    loop {
        let garbled: Word = random.random_range(0..1 << WORD_BITS);
        if matches!(garbled.count_ones(), 2 | 5) && matches!((garbled ^ sent).count_ones(), 3 | 4) {
            return garbled;
        }
    }
}
