//! The usual way to read DSC: slice each bit, then check each word. It is the baseline that the
//! benchmark and the booth show beside [`super::Receiver`].

use std::f64::consts::TAU;

use super::band::Band;
use super::frame::{self, END_SYMBOLS, MAX_SYMBOLS, RX_DELAY_SLOTS};
use super::heard::{Damage, Heard, HeardBlock, HeardSymbol, Source};
use super::word::{self, WORD_BITS};
use crate::dsp::Correlator;
use crate::dsp::rate::SampleRate;

/// How many bit clocks are tried.
const STEPS_PER_BIT: usize = 8;
const PHASING_SLOTS: usize = 16;

/// A hard-decision decoder with noncoherent matched filters and the best of eight bit clocks.
pub struct ConventionalReceiver {
    band: Band,
    samples_per_step: f64,
    /// Y's level less B's, for the bit that begins at each step.
    levels: Vec<f32>,
}

impl ConventionalReceiver {
    /// Reads a whole recording.
    pub fn decode(rate: SampleRate, band: Band, samples: &[f32]) -> Vec<Heard> {
        let receiver = Self::new(rate, band, samples);
        let (mut calls, mut first) = (Vec::new(), 0);
        while first + PHASING_SLOTS * WORD_BITS * STEPS_PER_BIT < receiver.levels.len() {
            if !receiver.is_phased(first) {
                first += 1;
                continue;
            }
            let step = (first..first + STEPS_PER_BIT)
                .max_by(|&a, &b| receiver.eye(a).total_cmp(&receiver.eye(b)))
                .unwrap_or(first);
            let heard = receiver.read(step);
            let used_bits = if heard.is_good() {
                heard.bits.len()
            } else {
                PHASING_SLOTS * WORD_BITS
            };
            first += used_bits * STEPS_PER_BIT;
            calls.push(heard);
        }
        calls
    }

    fn new(rate: SampleRate, band: Band, samples: &[f32]) -> Self {
        let rate_hz = f64::from(rate.hz());
        let samples_per_step = rate_hz / f64::from(band.baud()) / STEPS_PER_BIT as f64;
        let [mut y, mut b] = [band.y_tone_hz(), band.b_tone_hz()]
            .map(|hz| Correlator::new(TAU * f64::from(hz) / rate_hz));
        let mut sums = vec![[y.sum, b.sum]];
        for (index, &sample) in samples.iter().enumerate() {
            y.add(sample.into());
            b.add(sample.into());
            while sums.len() as f64 * samples_per_step <= index as f64 + 1.5 {
                sums.push([y.sum, b.sum]);
            }
        }
        let levels = sums.windows(STEPS_PER_BIT + 1).map(|bit| {
            let [y, b] = [0, 1].map(|tone| (bit[STEPS_PER_BIT][tone] - bit[0][tone]).norm());
            (y - b) as f32
        });
        Self {
            band,
            samples_per_step,
            levels: levels.collect(),
        }
    }

    fn levels_from(&self, step: usize) -> impl Iterator<Item = f32> {
        self.levels
            .iter()
            .skip(step)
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
    fn is_phased(&self, step: usize) -> bool {
        let found = |first_slot: usize| {
            (first_slot..PHASING_SLOTS)
                .step_by(2)
                .filter(|&slot| {
                    frame::phasing_symbol(slot)
                        .is_some_and(|wanted| self.symbol(step, slot) == Some(wanted))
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
        let copy = |delay| self.symbol(step, dx_slot + delay);
        let (value, source) = match (copy(0), copy(RX_DELAY_SLOTS)) {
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
        let unreadable = call.unreadable_count();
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
        let samples_per_bit = self.samples_per_step * STEPS_PER_BIT as f64;
        let phasing_sample = step as f64 * self.samples_per_step;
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
