//! A few bits' matched filters, combined for every pattern that those bits can have.
//!
//! Patterns are indexed as words are: the first bit highest. Each is built from the pattern one bit
//! shorter, as in Horner's rule, so all of them cost two operations each.

use std::f64::consts::PI;

use num_complex::{Complex32, Complex64};

use crate::dsp::fsk::{PerTone, narrow};
use crate::dsp::vectorized;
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

/// From each bit on, the squared correlation with the best waveform of four bits, which bears 5 Hz of
/// mistuning. Each is a pair before a pair, and many places are worked at once.
pub fn best_fits(bits: &[PerTone<Complex32>], half_turns: PerTone<Complex32>) -> Vec<f32> {
    let turns = half_turns.map(|half| half * half);
    let (pair_count, count) = (bits.len() - 1, bits.len() - 3);
    let mut fits = vec![0.0; count];
    vectorized!({
        let mut pairs = [(); 4].map(|()| [vec![0.0; pair_count], vec![0.0; pair_count]]);
        for (pattern, [re, im]) in pairs.iter_mut().enumerate() {
            let (first, second) = (pattern >> 1, pattern & 1);
            let (own, next) = (half_turns[first], turns[first] * half_turns[second]);
            let mut at = 0;
            while at < pair_count {
                let (a, b) = (bits[at][first], bits[at + 1][second]);
                re[at] = a.re * own.re - a.im * own.im + (b.re * next.re - b.im * next.im);
                im[at] = a.re * own.im + a.im * own.re + (b.re * next.im + b.im * next.re);
                at += 1;
            }
        }
        for (pattern, [re, im]) in pairs.iter().enumerate() {
            let turn = turns[pattern >> 1] * turns[pattern & 1];
            for [next_re, next_im] in &pairs {
                let (re, im, fits) = (&re[..count], &im[..count], &mut fits[..count]);
                let (next_re, next_im, mut at) =
                    (&next_re[2..][..count], &next_im[2..][..count], 0);
                while at < count {
                    let i = re[at] + next_re[at] * turn.re - next_im[at] * turn.im;
                    let q = im[at] + next_re[at] * turn.im + next_im[at] * turn.re;
                    let power = i * i + q * q;
                    fits[at] = if power > fits[at] { power } else { fits[at] };
                    at += 1;
                }
            }
        }
    });
    fits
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_best_fits_are_those_of_each_place_alone() {
        let bit = |at: u8| {
            [0.3, 1.1].map(|level| Complex32::from_polar(level, level * f32::from(at).powi(2)))
        };
        let bits: Vec<_> = (0..40).map(bit).collect();
        let turns = half_turns([17.85, 16.15], 1.0);
        let fits = best_fits(&bits, turns);
        assert_eq!(fits.len(), 37);
        for (fit, four) in fits.iter().zip(bits.windows(4)) {
            let mut sums = [Complex32::ZERO; 16];
            correlate(four, turns, &mut sums);
            let best = sums.iter().map(Complex32::norm_sqr).fold(0.0, f32::max);
            assert!((fit - best).abs() < 1e-4, "{fit} for {best}");
        }
    }
}
