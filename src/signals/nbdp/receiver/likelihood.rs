//! How much likelier than noise each of a slot's patterns is, with the phase holding or not.
//!
//! Each function returns the likelihoods and the logarithm of their common scale. The noise at a
//! filter's output has unit power.

use num_complex::Complex32;

use super::waveforms::{PATTERNS, chance, correlate, products};
use crate::dsp::fsk::PerTone;
use crate::signals::nbdp::code::WORD_BITS;

pub type Powers = [PerTone<f32>; WORD_BITS];
pub type Scaled = ([f32; PATTERNS], f32);

/// For a complex Gaussian gain with this mean and variance. `weight` is the count of clear bits.
pub fn coherent(
    sums: &[Complex32; PATTERNS],
    weight: f32,
    mean: Complex32,
    variance: f32,
) -> Scaled {
    let spread = 1.0 + weight * variance;
    let logs = sums.map(|Complex32 { re, im }| {
        (variance * (re * re + im * im) + 2.0 * (re * mean.re + im * mean.im)) / spread
    });
    scaled(logs, -weight * mean.norm_sqr() / spread - spread.ln())
}

/// For selective fading: each tone holds a complex Gaussian gain of its own, about these levels.
pub fn apart(
    bits: &[PerTone<Complex32>; WORD_BITS],
    half_turns: PerTone<Complex32>,
    weight: f32,
    levels: PerTone<f32>,
) -> Scaled {
    let mut logs = [0.0; PATTERNS];
    for (tone, level) in levels.into_iter().enumerate() {
        let (mut alone, mut sums) = (*bits, [Complex32::ZERO; PATTERNS]);
        for bit in &mut alone {
            bit[1 - tone] = Complex32::ZERO;
        }
        correlate(&alone, half_turns, &mut sums);
        let by_y_count: [_; WORD_BITS + 1] = std::array::from_fn(|count| {
            let share = [WORD_BITS - count, count][tone] as f32 / WORD_BITS as f32;
            let spread = 1.0 + share * weight * level;
            (level / spread, spread.ln())
        });
        for (pattern, (log, sum)) in logs.iter_mut().zip(sums).enumerate() {
            let (gain, cost) = by_y_count[pattern.count_ones() as usize];
            *log += gain * sum.norm_sqr() - cost;
        }
    }
    scaled(logs, 0.0)
}

fn scaled(logs: [f32; PATTERNS], log_scale: f32) -> Scaled {
    let top = logs
        .iter()
        .fold(f32::MIN, |top, &it| if it > top { it } else { top });
    let likelihood = |log: f32| {
        if log > top - 20.0 {
            (log - top).exp()
        } else {
            0.0
        }
    };
    (logs.map(likelihood), top + log_scale)
}

/// For steady tones at these levels, with a random phase in each bit. Their amplitudes are Rician.
pub fn jumping(powers: &Powers, weights: &[f32; WORD_BITS], levels: PerTone<f32>) -> Scaled {
    bit_by_bit(powers, weights, levels, |level, power| {
        ln_bessel_i0(2.0 * (level * power).sqrt()) - level
    })
}

/// For tones that fade from bit to bit, about these levels. This is square-law detection.
pub fn fluttering(powers: &Powers, weights: &[f32; WORD_BITS], levels: PerTone<f32>) -> Scaled {
    bit_by_bit(powers, weights, levels, |level, power| {
        power * level / (1.0 + level) - level.ln_1p()
    })
}

fn bit_by_bit(
    powers: &Powers,
    weights: &[f32; WORD_BITS],
    levels: PerTone<f32>,
    log_likelihood: fn(f32, f32) -> f32,
) -> Scaled {
    let mut log_scale = 0.0;
    let y_chances: [f32; WORD_BITS] = std::array::from_fn(|bit| {
        let [b, y] = [0, 1].map(|tone| {
            log_likelihood(
                weights[bit] * levels[tone],
                weights[bit] * powers[bit][tone],
            )
        });
        let y_chance = chance(y - b);
        log_scale += b.max(y) - y_chance.max(1.0 - y_chance).ln();
        y_chance
    });
    (products(&y_chances), log_scale)
}

/// Two terms of its series, and then its asymptote. It is within 0.03.
fn ln_bessel_i0(x: f32) -> f32 {
    match x {
        ..2.0 => (1.0 + x * x / 4.0 + x.powi(4) / 64.0).ln(),
        _ => x - (std::f32::consts::TAU * x).ln() / 2.0 + 1.0 / (8.0 * x),
    }
}
