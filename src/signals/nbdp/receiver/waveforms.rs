//! A few bits' matched filters, combined for every pattern that those bits can have.
//!
//! Patterns are indexed as words are: the first bit highest. Each is built from the pattern one bit
//! shorter, as in Horner's rule, so all of them cost two operations each.

use std::f64::consts::PI;

use num_complex::{Complex32, Complex64};

use crate::dsp::fsk::{PerTone, narrow};
use crate::signals::nbdp::code::WORD_BITS;

pub const PATTERNS: usize = 1 << WORD_BITS;

/// What takes each tone's phase back by half a bit.
pub fn half_turns(cycles: PerTone<f64>, bit_length: f64) -> PerTone<Complex32> {
    cycles.map(|cycles| narrow(Complex64::cis(-PI * cycles * bit_length)))
}

/// The correlation with each phase-continuous waveform, phased to its start.
/// `sums` has a place for each pattern. The products are written out for unoptimized builds.
pub fn correlate(
    bits: &[PerTone<Complex32>],
    half_turns: PerTone<Complex32>,
    sums: &mut [Complex32],
) {
    let [b_turn, y_turn] = half_turns.map(|half| half * half);
    sums[0] = Complex32::ZERO;
    for (done, [b, y]) in bits.iter().rev().enumerate() {
        let (b, y) = (b * half_turns[0], y * half_turns[1]);
        let (with_b, with_y) = sums.split_at_mut(1 << done);
        for (with_b, with_y) in with_b.iter_mut().zip(with_y) {
            let Complex32 { re, im } = *with_b;
            with_y.re = y.re + re * y_turn.re - im * y_turn.im;
            with_y.im = y.im + re * y_turn.im + im * y_turn.re;
            with_b.re = b.re + re * b_turn.re - im * b_turn.im;
            with_b.im = b.im + re * b_turn.im + im * b_turn.re;
        }
    }
}

/// The probability of each pattern of independent bits, given each bit's probability of being Y.
pub fn products(y_chances: &[f32]) -> [f32; PATTERNS] {
    let mut products = [1.0; PATTERNS];
    for (done, chance) in y_chances.iter().rev().enumerate() {
        let (with_b, with_y) = products.split_at_mut(1 << done);
        for (with_b, with_y) in with_b.iter_mut().zip(with_y) {
            *with_y = *with_b * chance;
            *with_b *= 1.0 - chance;
        }
    }
    products
}

/// The probability for a log-likelihood ratio. Its bound keeps seven of them from underflowing.
pub fn chance(log_odds: f32) -> f32 {
    1.0 / (1.0 + (-log_odds.clamp(-12.0, 12.0)).exp())
}
