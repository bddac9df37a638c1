//! Follows a bit clock that isn't steady, by square-law timing recovery (Oerder and Meyr).
//!
//! The soft bits' power peaks in the middle of each bit, whatever the bits are, so the phase of its
//! line at the bit rate is the timing error.

use std::f64::consts::TAU;

use num_complex::{Complex32, Complex64};

use super::matched_filter::{BitClock, MatchedFilters, PerTone};

const PHASES: usize = 4;
/// Each estimate is a triangular mean over this many slots on either side.
const REACH_SLOTS: usize = 3;
/// Noise at 15 dB and the pattern of the bits move the estimates by less than this, in bits.
const STEADY_SPREAD_BITS: f64 = 0.15;

/// How many bits later than `clock` has it each slot comes. At `anchor_slot` the clock must be
/// right to within half a bit.
pub fn wander_bits<const WORD_BITS: usize>(
    filters: &MatchedFilters<WORD_BITS>,
    clock: BitClock,
    soft_bit: impl Fn(PerTone<Complex32>) -> f32,
    anchor_slot: usize,
    slot_count: usize,
) -> Vec<f64> {
    let mut lines = vec![(Complex64::ZERO, f64::MIN_POSITIVE); slot_count];
    for phase in 0..PHASES {
        let late_bits = phase as f64 / PHASES as f64;
        let slots = filters.slots(clock.adjusted(late_bits, 0.0, 0.0), slot_count);
        for ((line, total), outputs) in lines.iter_mut().zip(&slots) {
            let power: f32 = outputs.map(&soft_bit).iter().map(|x| x * x).sum();
            *line += Complex64::from_polar(power.into(), TAU * late_bits);
            *total += f64::from(power);
        }
    }
    let mut unwrapped = 0.0;
    let estimate = |slot: usize| {
        let near = lines.iter().enumerate().take(slot + REACH_SLOTS + 1);
        let mean: Complex64 = near
            .skip(slot.saturating_sub(REACH_SLOTS))
            .map(|(at, (line, total))| line / total * (REACH_SLOTS + 1 - at.abs_diff(slot)) as f64)
            .sum();
        let step = mean.arg() / TAU - unwrapped;
        unwrapped += step - step.round();
        unwrapped
    };
    let wander: Vec<f64> = (0..slot_count).map(estimate).collect();
    let whole_bits = wander.get(anchor_slot).map_or(0.0, |bits| bits.round());
    wander.iter().map(|bits| bits - whole_bits).collect()
}

pub fn is_steady(wander_bits: &[f64]) -> bool {
    let (least, most) = wander_bits
        .iter()
        .fold((f64::MAX, f64::MIN), |(least, most), &bits| {
            (least.min(bits), most.max(bits))
        });
    most - least < STEADY_SPREAD_BITS
}
