//! Counts the dots beyond known bits, at the peak of their cumulative log-likelihood ratio (CUSUM).

use std::f64::consts::TAU;

use super::keyed::{Keyed, Pair};
use crate::dsp::estimate::Estimate;
use crate::dsp::statistics::{mean, variance};

/// Scores are logarithms of likelihood ratios. No one bit may count for more than this.
const MAX_SCORE: f64 = 8.0;
/// Lower still, so that a steady tone, which is right every other bit, does not pass for dots.
const MIN_SCORE: f64 = -2.0 * MAX_SCORE;
/// A count whose score is this near to the best can't be ruled out.
const DOUBT: f64 = 5.5;
/// Dots beyond a break this bad are some other signal.
const GIVE_UP: f64 = -5.0 * MIN_SCORE;
/// However clean the call, its first dots may be this much weaker or rougher, as the sender keys up.
const AMPLITUDE_SLACK: f64 = 0.12;
const RESIDUAL_SLACK: f64 = 0.08;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Before,
    After,
}

/// What a lone bit of one tone looks like in this signal.
struct Dot {
    amplitude: f64,
    variance: f64,
    residual: f64,
}

/// How many dots lie beyond one end of the bits, up to `most`.
pub fn count_dots(keyed: &Keyed, direction: Direction, most: usize) -> Estimate {
    let dots = Pair::from_fn(|is_y| Dot::learn(keyed, is_y));
    let bit = |distance: usize| match direction {
        Direction::Before => -1.0 - distance as f64,
        Direction::After => (keyed.bits.len() + distance) as f64,
    };
    // The dots may end on either tone.
    let totals: Vec<(usize, f64)> = (0..2)
        .flat_map(|parity| {
            let dots = &dots;
            (0..most).scan(
                (0.0, 0.0),
                move |(total, best): &mut (f64, f64), distance| {
                    let is_y = distance % 2 == parity;
                    *total += dots.of(is_y).score(keyed, bit(distance), is_y);
                    *best = best.max(*total);
                    (*total > *best - GIVE_UP).then_some((distance + 1, *total))
                },
            )
        })
        .chain([(0, 0.0)])
        .collect();
    let (count, best) = totals
        .iter()
        .copied()
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .unwrap_or_default();
    let rivals = totals.iter().filter(|(_, total)| *total > best - DOUBT);
    let doubt = rivals.map(|(rival, _)| rival.abs_diff(count)).max();
    Estimate::new(count as f64, doubt.unwrap_or(0) as f64)
}

impl Dot {
    fn learn(keyed: &Keyed, is_y: bool) -> Self {
        let is_lone = |&bit: &usize| {
            bit > 0 && keyed.bits.get(bit - 1..bit + 2) == Some(&[!is_y, is_y, !is_y])
        };
        let fit = |bit: usize| keyed.mixers.of(is_y).shares(keyed.grid.whole(bit as f64));
        let sines: Vec<_> = keyed.heard().filter(is_lone).map(fit).collect();
        let amplitudes: Vec<f64> = sines.iter().map(|sine| sine.energy.sqrt()).collect();
        let amplitude = mean(amplitudes.iter().copied()).max(f64::EPSILON);
        Self {
            amplitude,
            variance: variance(&amplitudes).max((AMPLITUDE_SLACK * amplitude).powi(2)),
            residual: mean(sines.iter().map(|sine| sine.residual))
                + RESIDUAL_SLACK * amplitude * amplitude,
        }
    }

    /// A dot must beat each rival: silence, the other tone, and the noise of an open squelch.
    fn score(&self, keyed: &Keyed, bit: f64, is_y: bool) -> f64 {
        let [due, other] =
            [is_y, !is_y].map(|is_y| keyed.mixers.of(is_y).shares(keyed.grid.whole(bit)));
        let agreement = due.energy.sqrt() * self.amplitude / self.variance;
        // The logarithm of a Bessel function, nearly: the dot's phase is unknown.
        let over_silence = agreement
            - (1.0 + TAU * agreement).ln() / 2.0
            - self.amplitude.powi(2) / (2.0 * self.variance);
        let over_other = (due.energy - other.energy) / (2.0 * self.variance);
        let over_noise = 3.0 * (4.0 - due.residual / self.residual);
        over_silence
            .min(over_other)
            .min(over_noise)
            .clamp(MIN_SCORE, MAX_SCORE)
    }
}
