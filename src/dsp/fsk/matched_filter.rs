//! Matched filters for the two tones (integrate and dump), which can be read at any bit clock.

use std::f64::consts::{PI, TAU};

use num_complex::{Complex32, Complex64};

use super::baseband::{Excerpt, narrow};
use crate::dsp::sine::Oscillator;

/// A value for each tone, indexed by the bit that it carries: 0, then 1.
pub type PerTone<T> = [T; 2];

/// The sender's bit clock, in nominal bits.
#[derive(Clone, Copy, Debug)]
pub struct BitClock {
    pub start_bit: f64,
    pub bit_length: f64,
}

impl BitClock {
    pub fn time_of(self, bit: f64) -> f64 {
        self.start_bit + bit * self.bit_length
    }

    /// Moves every bit by `shift_bits`, and stretches the rest about the bit `pivot`.
    pub fn adjusted(self, shift_bits: f64, stretch: f64, pivot: f64) -> Self {
        Self {
            start_bit: self.start_bit + shift_bits - stretch * pivot,
            bit_length: self.bit_length + stretch,
        }
    }
}

/// Prefix sums of an excerpt times each tone. A bit's filter is the difference of two of them.
/// The bits come in slots, each the time of one word.
pub struct MatchedFilters<const WORD_BITS: usize> {
    pub cycles: PerTone<f64>,
    sums: Vec<PerTone<Complex32>>,
    first_bit: f64,
    samples_per_bit: f64,
    /// How many bits later than the clock has it each slot is read. Empty for a steady clock.
    pub wander_bits: Vec<f64>,
}

impl<const WORD_BITS: usize> MatchedFilters<WORD_BITS> {
    pub fn new(excerpt: &Excerpt, cycles: PerTone<f64>) -> Self {
        let samples_per_bit = excerpt.samples_per_bit as f64;
        let gain = Complex64::from(1.0 / samples_per_bit);
        let mut oscillators =
            cycles.map(|cycles| Oscillator::new(gain, -TAU * cycles / samples_per_bit));
        let mut sum = [Complex32::ZERO; 2];
        let add = |sample: &Complex32| {
            for tone in 0..2 {
                sum[tone] += sample * narrow(oscillators[tone].advance());
            }
            sum
        };
        Self {
            cycles,
            sums: excerpt.samples.iter().map(add).collect(),
            first_bit: excerpt.first_bit,
            samples_per_bit,
            wander_bits: Vec::new(),
        }
    }

    /// Fills `outputs` with both filters over each bit from `first_bit`, which counts from slot 0.
    pub fn fill(&self, clock: BitClock, first_bit: f64, outputs: &mut [PerTone<Complex32>]) {
        let first_middle = clock.time_of(first_bit + 0.5) - self.first_bit;
        let [mut b_phasor, mut y_phasor] = self
            .cycles
            .map(|cycles| narrow(Complex64::cis(TAU * cycles * first_middle)));
        let [b_turn, y_turn] = self
            .cycles
            .map(|cycles| narrow(Complex64::cis(TAU * cycles * clock.bit_length)));
        let mut time_bits = clock.time_of(first_bit);
        let [mut b_before, mut y_before] = self.sums_at(time_bits);
        for output in outputs.iter_mut() {
            time_bits += clock.bit_length;
            *output = self.sums_at(time_bits);
        }
        for [b, y] in outputs {
            (*b, b_before) = ((*b - b_before) * b_phasor, *b);
            (*y, y_before) = ((*y - y_before) * y_phasor, *y);
            b_phasor *= b_turn;
            y_phasor *= y_turn;
        }
    }

    /// What each filter gives for each bit of the first slots, phased to the middle of the bit.
    pub fn slots(&self, clock: BitClock, count: usize) -> Vec<[PerTone<Complex32>; WORD_BITS]> {
        let mut slots = vec![[[Complex32::ZERO; 2]; WORD_BITS]; count];
        if self.wander_bits.is_empty() {
            self.fill(clock, 0.0, slots.as_flattened_mut());
        }
        for (slot, (outputs, &late_bits)) in slots.iter_mut().zip(&self.wander_bits).enumerate() {
            let clock = clock.adjusted(late_bits, 0.0, 0.0);
            self.fill(clock, (slot * WORD_BITS) as f64, outputs);
        }
        slots
    }

    /// How far the tones lie from the filters, in cycles a bit, from the turn between the halves
    /// of each known bit. It is coarse, but needs no continuity of phase.
    pub fn mistuning_cycles(
        &self,
        clock: BitClock,
        known_bits: impl Iterator<Item = (usize, bool)>,
    ) -> f64 {
        let turn = |(bit, is_one): (usize, bool)| {
            let [start, middle, end] = [0.0, 0.5, 1.0]
                .map(|part| self.sums_at(clock.time_of(bit as f64 + part))[usize::from(is_one)]);
            let turn = (end - middle) * (middle - start).conj();
            (
                usize::from(is_one),
                turn / (turn.norm().sqrt() + f32::MIN_POSITIVE),
            )
        };
        let mut totals = [Complex32::ZERO; 2];
        known_bits
            .map(turn)
            .for_each(|(tone, turn)| totals[tone] += turn);
        // Each tone is pulled towards the other at its edges, so they count alike.
        f64::from(totals[0].arg().midpoint(totals[1].arg())) / PI
    }

    /// Catmull-Rom interpolation. A sum holds everything up to half a sample after its last one.
    #[inline(always)]
    fn sums_at(&self, time_bits: f64) -> PerTone<Complex32> {
        let position = (time_bits - self.first_bit) * self.samples_per_bit - 0.5;
        let index = (position as i32).min(self.sums.len() as i32 - 3).max(1);
        let x = ((position - f64::from(index)) as f32).clamp(0.0, 1.0);
        let weights = [
            x * (x * (1.0 - 0.5 * x) - 0.5),
            x * x * (1.5 * x - 2.5) + 1.0,
            x * (x * (2.0 - 1.5 * x) + 0.5),
            x * x * (0.5 * x - 0.5),
        ];
        // Four plain numbers blend as one vector.
        let mut blend = [0.0; 4];
        for ([b, y], weight) in self.sums[index as usize - 1..][..4].iter().zip(weights) {
            for (total, part) in blend.iter_mut().zip([b.re, b.im, y.re, y.im]) {
                *total += part * weight;
            }
        }
        [
            Complex32::new(blend[0], blend[1]),
            Complex32::new(blend[2], blend[3]),
        ]
    }
}
