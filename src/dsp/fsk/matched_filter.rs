//! Matched filters for the two tones (integrate and dump), which can be read at any bit clock.

use std::f64::consts::{PI, TAU};

use num_complex::{Complex32, Complex64};

use super::baseband::Excerpt;
use crate::dsp::sine::{Oscillator, narrow};
use crate::dsp::vectorized;

/// A value for each tone, indexed by the bit that it carries: 0, then 1.
pub type PerTone<T> = [T; 2];

/// Both tones' values as four plain numbers, which are worked as one vector.
type Quad = [f32; 4];

/// A position among the sums is in fixed point, with this many bits of fraction.
const FRACTION_BITS: u32 = 32;
const PHASE_BITS: u32 = 9;

/// The weights of Catmull-Rom interpolation, for the middle of each part of a sample.
static WEIGHTS: [Quad; 1 << PHASE_BITS] = {
    let (mut weights, mut phase) = ([[0.0; 4]; 1 << PHASE_BITS], 0);
    while phase < weights.len() {
        let x = (phase as f32 + 0.5) / weights.len() as f32;
        weights[phase] = [
            x * (x * (1.0 - 0.5 * x) - 0.5),
            x * x * (1.5 * x - 2.5) + 1.0,
            x * (x * (2.0 - 1.5 * x) + 0.5),
            x * x * (0.5 * x - 0.5),
        ];
        phase += 1;
    }
    weights
};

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
    sums: Vec<Quad>,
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
        let add = move |sample: &Complex32| {
            for tone in 0..2 {
                sum[tone] += sample * narrow(oscillators[tone].advance());
            }
            [sum[0].re, sum[0].im, sum[1].re, sum[1].im]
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
        vectorized!({
            let first_middle = clock.time_of(first_bit + 0.5) - self.first_bit;
            let phasors = |bits: f64| {
                let [b, y] =
                    (self.cycles).map(|cycles| narrow(Complex64::cis(TAU * cycles * bits)));
                [b.re, b.im, y.re, y.im]
            };
            let (first, turn) = (phasors(first_middle), phasors(clock.bit_length));
            let mut position = self.position(clock.time_of(first_bit));
            let step = fixed_point(clock.bit_length * self.samples_per_bit);
            let mut before = self.interpolate(position);
            // The phasors, as the factors of a value and of that value with its parts swapped.
            let (mut cos, mut sin) = factors(first);
            let (turn_cos, turn_sin) = factors(turn);
            for output in outputs {
                position = position.wrapping_add(step);
                let after = self.interpolate(position);
                let bit = minus(after, before);
                let bit = plus(
                    times(bit, cos),
                    times([bit[1], bit[0], bit[3], bit[2]], sin),
                );
                *output = per_tone(bit);
                before = after;
                (cos, sin) = (
                    minus(times(cos, turn_cos), times(sin, turn_sin)),
                    plus(times(sin, turn_cos), times(cos, turn_sin)),
                );
            }
        })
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
                .map(|part| self.position(clock.time_of(bit as f64 + part)))
                .map(|position| per_tone(self.interpolate(position))[usize::from(is_one)]);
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

    /// A sum holds everything up to half a sample after its last one.
    fn position(&self, time_bits: f64) -> i64 {
        fixed_point((time_bits - self.first_bit) * self.samples_per_bit - 0.5)
    }

    /// Past either end, the sums stay as they are there.
    #[inline(always)]
    fn interpolate(&self, position: i64) -> Quad {
        let last = ((self.sums.len() as i64 - 2) << FRACTION_BITS) - 1;
        let position = position.min(last).max(1 << FRACTION_BITS);
        let near = &self.sums[(position >> FRACTION_BITS) as usize - 1..][..4];
        let weights = &WEIGHTS[(position as u32 >> (FRACTION_BITS - PHASE_BITS)) as usize];
        plus(
            plus(
                times(near[0], [weights[0]; 4]),
                times(near[1], [weights[1]; 4]),
            ),
            plus(
                times(near[2], [weights[2]; 4]),
                times(near[3], [weights[3]; 4]),
            ),
        )
    }
}

fn fixed_point(samples: f64) -> i64 {
    (samples * (1u64 << FRACTION_BITS) as f64) as i64
}

fn factors([b_re, b_im, y_re, y_im]: Quad) -> (Quad, Quad) {
    ([b_re, b_re, y_re, y_re], [-b_im, b_im, -y_im, y_im])
}

#[inline(always)]
fn per_tone([b_re, b_im, y_re, y_im]: Quad) -> PerTone<Complex32> {
    [
        Complex32 { re: b_re, im: b_im },
        Complex32 { re: y_re, im: y_im },
    ]
}

#[inline(always)]
fn plus(a: Quad, b: Quad) -> Quad {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]]
}

#[inline(always)]
fn minus(a: Quad, b: Quad) -> Quad {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]]
}

#[inline(always)]
fn times(a: Quad, b: Quad) -> Quad {
    [a[0] * b[0], a[1] * b[1], a[2] * b[2], a[3] * b[3]]
}
