//! What befalls a strong call that isn't noise: the audio slips, bits are flipped at full strength,
//! or a second call takes over.

use ch70::internal::signals::dsc::frame::{FIRST_SYMBOL_SLOT, Frame, RX_DELAY_SLOTS};
use ch70::internal::signals::dsc::{Band, Heard, Receiver};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::air::{Air, Sender};
use super::cases::{RATE_HZ, is_as_sent};
use super::traffic::{Random, any_call};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mishap {
    Dropped,
    Repeated,
    Inserted,
    Flipped,
    TakenOver,
}

/// How a mishap picks its size and place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Aim {
    /// 1 to 100 ms, or 3 to 8 bits, anywhere in the call.
    Random,
    /// Where it misleads most: by whole words, or within the copies of two symbols.
    Worst,
}

#[derive(Debug, Default, PartialEq)]
pub struct Tally {
    pub sent: u32,
    /// Of two calls, the one that took over.
    pub read: u32,
    pub wrong: u32,
    /// Good calls that weren't sent, but which the audio holds bit for bit.
    pub other_valid: u32,
}

/// The calls that were sent, the bits that the audio holds after the mishap, and the audio.
pub struct Trial {
    pub frames: Vec<Frame>,
    pub bits: Vec<bool>,
    pub air: Air,
}

impl Mishap {
    pub const ALL: [Self; 5] = [
        Self::Dropped,
        Self::Repeated,
        Self::Inserted,
        Self::Flipped,
        Self::TakenOver,
    ];

    pub fn tally(self, band: Band, aim: Aim, eb_n0_db: f64, seeds: std::ops::Range<u64>) -> Tally {
        let mut tally = Tally::default();
        for seed in seeds {
            let trial = self.trial(band, aim, eb_n0_db, seed);
            let heard = Receiver::decode(trial.air.rate(), Some(band), &trial.air.audio());
            tally.add(&trial, &heard);
        }
        tally
    }

    pub fn trial(self, band: Band, aim: Aim, eb_n0_db: f64, seed: u64) -> Trial {
        let r = &mut Random::seed_from_u64(seed);
        let mut frames = vec![any_call(band, r)];
        let mut bits: Vec<bool> = frames[0].bits().collect();
        if self == Self::Flipped {
            flip(&mut bits, &frames[0], aim, r);
        }
        let send = |bits: &[bool], r: &mut Random| {
            Sender::within_tolerance(band, r).send_bits(bits.iter().copied(), RATE_HZ, r)
        };
        let mut air = send(&bits, r);

        let (start, per_bit) = (air.call.start, air.samples_per_bit());
        let whole_words = |words: usize, r: &mut Random| {
            ((10.0 * words as f64 + r.random_range(-0.5..0.5)) * per_bit) as usize
        };
        let length = match aim {
            Aim::Random => (r.random_range(0.001..=0.1) * f64::from(RATE_HZ)) as usize,
            Aim::Worst => whole_words(r.random_range(1..=8), r),
        };
        let mut at = r.random_range(air.call.clone());
        let bit_at = |sample: usize| ((sample as f64 - start as f64) / per_bit).round() as usize;
        let length_bits = bit_at(start + length);
        match self {
            Self::Dropped => {
                air = air.spliced(at, 0, at + length);
                bits.drain(bit_at(at)..(bit_at(at) + length_bits).min(bits.len()));
            }
            Self::Repeated => {
                air = air.spliced(at, 0, at.saturating_sub(length));
                let again = bit_at(at).saturating_sub(length_bits);
                bits = [&bits[..bit_at(at)], &bits[again..]].concat();
            }
            Self::Inserted => air = air.spliced(at, length, at),
            Self::Flipped => {}
            Self::TakenOver => {
                if aim == Aim::Worst {
                    at = start + whole_words(bit_at(at) / 10, r);
                }
                frames.push(any_call(band, r));
                let second = send(&frames[1].bits().collect::<Vec<_>>(), r);
                // An FM receiver is captured outright. On MF/HF the weaker call stays under.
                let left_db = *[-100.0, -15.0].choose(r).unwrap();
                air = air.taken_over(at, &second, left_db);
            }
        }
        let air = air.noise(eb_n0_db, r);
        Trial { frames, bits, air }
    }
}

fn flip(bits: &mut [bool], frame: &Frame, aim: Aim, r: &mut Random) {
    let dots = usize::from(frame.dot_bits);
    let (places, count): (Vec<usize>, _) = match aim {
        Aim::Random => ((dots..bits.len()).collect(), r.random_range(3..=8)),
        Aim::Worst => {
            let symbols = rand::seq::index::sample(r, frame.call.symbols().len() + 1, 2);
            let slots = symbols
                .iter()
                .map(|symbol| FIRST_SYMBOL_SLOT + 2 * symbol)
                .flat_map(|dx_slot| [dx_slot, dx_slot + RX_DELAY_SLOTS]);
            let places = slots.flat_map(|slot| (0..10).map(move |bit| dots + 10 * slot + bit));
            // Six of these can come within two bits of another call, which is then the likelier.
            (places.collect(), r.random_range(3..=5))
        }
    };
    places.sample(r, count).for_each(|&bit| bits[bit] ^= true);
}

impl Tally {
    pub fn add(&mut self, trial: &Trial, heard: &[Heard]) {
        self.sent += 1;
        let mut unheard: Vec<&Frame> = trial.frames.iter().collect();
        for call in heard.iter().filter(|call| call.is_good()) {
            if let Some(index) = unheard.iter().position(|frame| is_as_sent(call, frame)) {
                self.read += u32::from(Some(unheard.remove(index)) == trial.frames.last());
            } else if call.frame().is_some_and(|frame| trial.holds(&frame)) {
                self.other_valid += 1;
            } else {
                self.wrong += 1;
            }
        }
    }
}

impl Trial {
    fn holds(&self, frame: &Frame) -> bool {
        let from_format = usize::from(frame.dot_bits) + 10 * FIRST_SYMBOL_SLOT;
        let wanted: Vec<bool> = frame.bits().skip(from_format).collect();
        self.bits.windows(wanted.len()).any(|bits| bits == wanted)
    }
}
