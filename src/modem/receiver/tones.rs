//! Matched filters for the two tones, which can be read at any bit clock.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use num_complex::{Complex32, Complex64};

use super::baseband::Excerpt;
use crate::dsc::word::WORD_BITS;

/// A value for each tone, indexed by the bit that it carries: B, then Y.
pub type PerTone<T> = [T; 2];

/// What each filter gave for each bit of a slot, phased to the middle of the bit.
pub type SlotOutputs = [PerTone<Complex32>; WORD_BITS];

/// The sender's bit clock, in nominal bits.
#[derive(Clone, Copy, Debug)]
pub struct Clock {
    pub start_bit: f64,
    pub bit_length: f64,
}

impl Clock {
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

/// Running sums of an excerpt times each tone. A bit's filter is the difference of two of them.
pub struct ToneFilters {
    pub cycles: PerTone<f64>,
    sums: Vec<PerTone<Complex32>>,
    first_bit: f64,
    samples_per_bit: f64,
}

impl ToneFilters {
    pub fn new(excerpt: &Excerpt, cycles: PerTone<f64>) -> Self {
        let samples_per_bit = excerpt.samples_per_bit as f64;
        let turns = cycles.map(|cycles| Complex64::cis(-TAU * cycles / samples_per_bit));
        let mut phasors = [Complex64::from(1.0 / samples_per_bit); 2];
        let mut sum = [Complex32::ZERO; 2];
        let add = |sample: &Complex32| {
            for tone in 0..2 {
                sum[tone] += sample * narrow(phasors[tone]);
                phasors[tone] *= turns[tone];
            }
            sum
        };
        Self {
            cycles,
            sums: excerpt.samples.iter().map(add).collect(),
            first_bit: excerpt.first_bit,
            samples_per_bit,
        }
    }

    /// Both filters over each of `bits`, which count from slot 0.
    pub fn outputs(
        &self,
        clock: Clock,
        bits: Range<i64>,
    ) -> impl Iterator<Item = PerTone<Complex32>> {
        let first_middle = clock.time_of(bits.start as f64 + 0.5) - self.first_bit;
        let mut phasors = self
            .cycles
            .map(|cycles| narrow(Complex64::cis(TAU * cycles * first_middle)));
        let turns = self
            .cycles
            .map(|cycles| narrow(Complex64::cis(TAU * cycles * clock.bit_length)));
        let mut before = self.sums_at(clock.time_of(bits.start as f64));
        bits.map(move |bit| {
            let after = self.sums_at(clock.time_of((bit + 1) as f64));
            let outputs = [
                (after[0] - before[0]) * phasors[0],
                (after[1] - before[1]) * phasors[1],
            ];
            phasors = [phasors[0] * turns[0], phasors[1] * turns[1]];
            before = after;
            outputs
        })
    }

    pub fn slots(&self, clock: Clock, count: usize) -> Vec<SlotOutputs> {
        let mut slots = vec![SlotOutputs::default(); count];
        for (place, outputs) in slots
            .as_flattened_mut()
            .iter_mut()
            .zip(self.outputs(clock, 0..(count * WORD_BITS) as i64))
        {
            *place = outputs;
        }
        slots
    }

    /// How far the tones lie from the filters, in cycles a bit, from the turn between the halves
    /// of each known bit. It is coarse, but needs no continuity of phase.
    pub fn mistuning_cycles(
        &self,
        clock: Clock,
        known_bits: impl Iterator<Item = (usize, bool)>,
    ) -> f64 {
        let turn = |(bit, is_y): (usize, bool)| {
            let [start, middle, end] = [0.0, 0.5, 1.0]
                .map(|part| self.sums_at(clock.time_of(bit as f64 + part))[usize::from(is_y)]);
            let turn = (end - middle) * (middle - start).conj();
            (
                usize::from(is_y),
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
    fn sums_at(&self, time_bits: f64) -> PerTone<Complex32> {
        let position = ((time_bits - self.first_bit) * self.samples_per_bit - 0.5)
            .clamp(1.0, (self.sums.len() - 3) as f64);
        let index = position as usize;
        let x = (position - index as f64) as f32;
        let weights = [
            x * (x * (1.0 - 0.5 * x) - 0.5),
            x * x * (1.5 * x - 2.5) + 1.0,
            x * (x * (2.0 - 1.5 * x) + 0.5),
            x * x * (0.5 * x - 0.5),
        ];
        let near = &self.sums[index - 1..index + 3];
        let blend = |tone: usize| {
            near[0][tone] * weights[0]
                + near[1][tone] * weights[1]
                + near[2][tone] * weights[2]
                + near[3][tone] * weights[3]
        };
        [blend(0), blend(1)]
    }
}

pub fn narrow(value: Complex64) -> Complex32 {
    Complex32::new(value.re as f32, value.im as f32)
}
