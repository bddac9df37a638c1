//! Counts the dots before a call, which shows where it began.

use super::model::MatchedFilters;
use super::noncoherent::Balance;
use crate::dsp::fsk::BitClock;

/// Twice the standard's longest pattern.
pub const MOST_DOTS: usize = 400;

/// The maximum a posteriori count of bits before slot 0 that alternate at the call's own level.
/// `usual_size` and `usual_variance` are those of the call's soft bits.
pub fn count(
    filters: &MatchedFilters,
    clock: BitClock,
    balance: Balance,
    usual_size: f32,
    usual_variance: f32,
) -> u32 {
    // Shrinking loud bits stops open-squelch noise from passing for dots.
    let tamed = |outputs| {
        let [b, y] = balance.levels(outputs);
        (y - b) / ((y + b) / 1.5).max(1.0).powi(2)
    };
    let mut outputs = [Default::default(); MOST_DOTS];
    filters.fill(clock, -(MOST_DOTS as f64), &mut outputs);
    let soft_bits: Vec<f32> = outputs.into_iter().rev().map(tamed).collect();
    let variance = usual_variance.max(usual_size * usual_size / 8.0);
    let mut best = (0.0, 0);
    for mut sign in [-1.0, 1.0] {
        let mut log_odds = 0.0;
        for (count, soft) in (1..).zip(&soft_bits) {
            log_odds +=
                usual_size * ((sign * soft).min(usual_size * 1.3) - usual_size * 0.45) / variance;
            sign = -sign;
            let score = log_odds
                + if count == 20 || count == 200 {
                    2.0
                } else {
                    0.0
                };
            if score > best.0 {
                best = (score, count);
            }
        }
    }
    best.1
}
