//! The usual way to read DSC: slice each bit, then check each word. It is the baseline that the
//! benchmark and the booth show beside [`super::Receiver`].

use std::collections::VecDeque;
use std::f64::consts::TAU;

use num_complex::Complex64;

use super::band::Band;
use super::frame::{self, END_SYMBOLS, MAX_SYMBOLS, RX_DELAY_SLOTS};
use super::heard::{Damage, Heard, HeardBlock, HeardSymbol, Source};
use super::word::{self, WORD_BITS};
use crate::dsp::rate::SampleRate;

/// How many bit clocks are tried.
const STEPS_PER_BIT: usize = 8;
const PHASING_SLOTS: usize = 16;
const LONGEST_CALL_STEPS: usize =
    (frame::call_slot_count(MAX_SYMBOLS) * WORD_BITS + 2) * STEPS_PER_BIT;

/// A hard-decision decoder with matched filters and the best of eight bit clocks.
pub struct ConventionalReceiver {
    band: Band,
    rate: SampleRate,
    sample_count: u64,
    /// The running sum of the audio times each tone, now and at each step of the last bit.
    sums: [Complex64; 2],
    past_sums: VecDeque<[Complex64; 2]>,
    /// Y's level less B's, for the bit that begins at each step.
    levels: VecDeque<f32>,
    first_step: u64,
}

impl ConventionalReceiver {
    pub fn new(rate: SampleRate, band: Band) -> Self {
        let sums = [Complex64::ZERO; 2];
        Self {
            band,
            rate,
            sample_count: 0,
            sums,
            past_sums: VecDeque::from([sums]),
            levels: VecDeque::new(),
            first_step: 0,
        }
    }

    /// Reads a whole recording.
    pub fn decode(rate: SampleRate, band: Band, samples: &[f32]) -> Vec<Heard> {
        let mut receiver = Self::new(rate, band);
        let mut heard = receiver.push(samples);
        heard.extend(receiver.finish());
        heard
    }

    pub fn push(&mut self, samples: &[f32]) -> Vec<Heard> {
        let tones_hz = [self.band.y_tone_hz(), self.band.b_tone_hz()];
        for &sample in samples {
            let time_s = self
                .rate
                .seconds(self.sample_count % u64::from(self.rate.hz()));
            for (sum, hz) in self.sums.iter_mut().zip(tones_hz) {
                *sum += Complex64::from_polar(f64::from(sample), TAU * f64::from(hz) * time_s);
            }
            self.sample_count += 1;
            while self.next_step() as f64 * self.samples_per_step()
                <= self.sample_count as f64 + 0.5
            {
                self.close_step();
            }
        }
        self.scan(LONGEST_CALL_STEPS)
    }

    /// Reads what is left at the end of the stream.
    pub fn finish(&mut self) -> Vec<Heard> {
        self.scan(PHASING_SLOTS * WORD_BITS * STEPS_PER_BIT)
    }

    fn samples_per_step(&self) -> f64 {
        f64::from(self.rate.hz()) / f64::from(self.band.baud()) / STEPS_PER_BIT as f64
    }

    fn next_step(&self) -> u64 {
        self.first_step + (self.levels.len() + self.past_sums.len()) as u64
    }

    fn close_step(&mut self) {
        self.past_sums.push_back(self.sums);
        if let Some(bit_ago) = (self.past_sums.len() > STEPS_PER_BIT)
            .then(|| self.past_sums.pop_front())
            .flatten()
        {
            let [y, b] = [0, 1].map(|tone| (self.sums[tone] - bit_ago[tone]).norm());
            self.levels.push_back((y - b) as f32);
        }
    }

    fn scan(&mut self, steps_to_keep: usize) -> Vec<Heard> {
        let mut calls = Vec::new();
        while self.levels.len() > steps_to_keep {
            let mut used_steps = 1;
            if self.is_phased() {
                let step = (0..STEPS_PER_BIT)
                    .max_by(|&a, &b| self.eye(a).total_cmp(&self.eye(b)))
                    .unwrap_or(0);
                let heard = self.read(step);
                let used_bits = if heard.is_good() {
                    heard.bits.len()
                } else {
                    PHASING_SLOTS * WORD_BITS
                };
                used_steps = (used_bits * STEPS_PER_BIT).min(self.levels.len());
                calls.push(heard);
            }
            self.levels.drain(..used_steps);
            self.first_step += used_steps as u64;
        }
        calls
    }

    fn levels_from(&self, step: usize) -> impl Iterator<Item = f32> {
        self.levels
            .range(step.min(self.levels.len())..)
            .step_by(STEPS_PER_BIT)
            .copied()
    }

    fn symbol(&self, step: usize, slot: usize) -> Option<u8> {
        let first_step = step + slot * WORD_BITS * STEPS_PER_BIT;
        word::decode(word::from_bits(
            self.levels_from(first_step).map(|level| level > 0.0),
        ))
    }

    /// One character more than M.493 §3.3 asks for, since eight clocks give noise eight tries.
    fn is_phased(&self) -> bool {
        let found = |first_slot: usize| {
            (first_slot..PHASING_SLOTS)
                .step_by(2)
                .filter(|&slot| {
                    frame::phasing_symbol(slot)
                        .is_some_and(|wanted| self.symbol(0, slot) == Some(wanted))
                })
                .count()
        };
        let rx_count = found(1);
        rx_count >= 2 && rx_count + found(0) >= 4
    }

    fn eye(&self, step: usize) -> f32 {
        self.levels_from(step)
            .take(2 * PHASING_SLOTS * WORD_BITS)
            .map(f32::abs)
            .sum()
    }

    fn either_copy(&self, step: usize, index: usize) -> HeardSymbol {
        let dx_slot = HeardSymbol::call_dx_slot(index);
        let (value, source) = match (
            self.symbol(step, dx_slot),
            self.symbol(step, dx_slot + RX_DELAY_SLOTS),
        ) {
            (Some(dx), Some(rx)) if dx == rx => (Some(dx), Source::Both),
            (Some(dx), _) => (Some(dx), Source::Dx),
            (None, Some(rx)) => (Some(rx), Source::Rx),
            (None, None) => (None, Source::Neither),
        };
        HeardSymbol {
            value,
            confidence: f32::from(u8::from(value.is_some())),
            source,
            dx_slot,
        }
    }

    fn read(&self, step: usize) -> Heard {
        let is_end = |index: usize| {
            self.either_copy(step, index)
                .value
                .is_some_and(|value| END_SYMBOLS.contains(&value))
        };
        let end = (2..MAX_SYMBOLS).find(|&index| is_end(index));
        let count = end.map_or(22, |end| end + 1);
        let symbols = (0..count)
            .map(|index| self.either_copy(step, index))
            .collect();
        let mut call = HeardBlock {
            symbols,
            ecc: self.either_copy(step, count),
            damage: None,
        };
        let unreadable = call
            .symbols_and_ecc()
            .filter(|symbol| symbol.value.is_none())
            .count();
        call.damage = match (end, call.values(), call.ecc.value) {
            (None, ..) => Some(Damage::NoEnd),
            (_, Some(values), _) if values[0] != values[1] => Some(Damage::FormatUnconfirmed),
            (_, Some(values), Some(received)) => {
                let computed = frame::error_check(&values[1..]);
                (computed != received).then_some(Damage::WrongErrorCheck { received, computed })
            }
            _ => Some(Damage::Unreadable { count: unreadable }),
        };
        let bit_count = frame::call_slot_count(count) * WORD_BITS;
        let samples_per_bit = self.samples_per_step() * STEPS_PER_BIT as f64;
        let phasing_sample = (self.first_step + step as u64) as f64 * self.samples_per_step();
        Heard {
            band: self.band,
            start_sample: (phasing_sample - 20.0 * samples_per_bit) as u64,
            end_sample: (phasing_sample + bit_count as f64 * samples_per_bit) as u64,
            phasing_sample,
            samples_per_bit,
            dot_bits: 20,
            call,
            expansion: None,
            bits: self
                .levels_from(step)
                .take(bit_count)
                .map(|level| level > 0.0)
                .collect(),
            snr_db: 0.0,
            tone_offset_hz: 0.0,
            is_inverted: false,
        }
    }
}
