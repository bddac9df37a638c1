//! When a burst's power passed 90 %, by coherent detection of its amplitude.

use num_complex::Complex32;

use super::crossing::crossing;
use super::phase::{Phase, level, unit};
use crate::dsp::{Estimate, mean};
use crate::signals::beacon::receiver::smoothed;

const BLOCK_S: f64 = 0.000_125;
/// The plain carrier's phase is followed over so many blocks to each side.
const TRACKING_BLOCKS: usize = 120;
/// The amplitude at 90 % of the power.
const FULL: f64 = 0.948_7;
/// So many blocks are 10 ms, which is twice the longest ramp allowed.
const RAMP_BLOCKS: usize = 80;

/// The start and the end, each if the recording holds it.
pub fn edges_s(phase: &Phase) -> [Option<Estimate>; 2] {
    let (baseband, burst) = (phase.baseband, phase.burst);
    let held_s = baseband.start_s..baseband.time_s(baseband.samples.len()) - BLOCK_S;
    let blocks = |from_s: f64, step_s: f64, count: u32| -> (Vec<f64>, Vec<Complex32>) {
        let starts = (0..count).map(|it| from_s + step_s * f64::from(it));
        let block = |it: f64| (it + BLOCK_S / 2.0, baseband.mean(it..it + BLOCK_S));
        starts
            .take_while(|it| held_s.contains(it))
            .map(block)
            .unzip()
    };
    let noise = phase.noise / (BLOCK_S * baseband.rate_hz).sqrt();

    let (times_s, before) = blocks(burst.first_bit_s - 0.002, -BLOCK_S, 2600);
    let carrier = smoothed(&before, TRACKING_BLOCKS).into_iter().map(unit);
    let along = before
        .iter()
        .zip(carrier)
        .map(|(z, carrier)| (z * carrier.conj()).re);
    let start_s = fade_s(&times_s, along.map(f64::from).collect(), None, noise);

    // From the last half bit on. Its phase may be held, or go back to the carrier's.
    let (times_s, after) = blocks(burst.end_s() - 0.4 / burst.bit_rate, BLOCK_S, 900);
    let carrier = phase.tracked[burst.bit_count - 1];
    let held = phase.deviation_rad.value * level(burst, 2 * burst.bit_count - 1);
    let along = |angle: f64| {
        let along = |(z, time_s): (&Complex32, &f64)| {
            let angle = if *time_s < burst.end_s() { held } else { angle };
            f64::from((z * (carrier * Complex32::cis(angle as f32)).conj()).re)
        };
        after.iter().zip(&times_s).map(along).collect::<Vec<f64>>()
    };
    let strength = |values: &Vec<f64>| values.iter().take(RAMP_BLOCKS / 2).sum::<f64>();
    let ways = [held, held / 2.0, 0.0, -held].map(along).into_iter();
    let values = ways.max_by(|a, b| strength(a).total_cmp(&strength(b)));
    let end_s = values.and_then(|it| fade_s(&times_s, it, Some(phase.amplitude), noise));
    [start_s, end_s]
}

/// `values` run outward from within the burst. `noise` is their deviation over the full amplitude.
fn fade_s(times_s: &[f64], values: Vec<f64>, full: Option<f64>, noise: f64) -> Option<Estimate> {
    let under = |level: f64, first: usize, end: usize| {
        let points = times_s.iter().zip(&values).take(end).skip(first);
        points
            .map(|(&time_s, value)| [time_s, level - value])
            .collect::<Vec<_>>()
    };
    let level = |first: usize, count: usize| mean(values.iter().skip(first).take(count).copied());
    let rough = full.unwrap_or(level(0, 4 * RAMP_BLOCKS));
    let half_s = crossing(&under(rough / 2.0, 0, values.len()), 0.0)?.value;
    let half = ((half_s - times_s[0]).abs() / BLOCK_S) as usize;
    if half + RAMP_BLOCKS / 4 > values.len() {
        return None;
    }
    let full = full.unwrap_or(level(half.saturating_sub(4 * RAMP_BLOCKS), 3 * RAMP_BLOCKS));
    let at = |share: f64| {
        let points = under(
            share * full,
            half.saturating_sub(RAMP_BLOCKS),
            half + RAMP_BLOCKS,
        );
        crossing(&points, noise * full)
    };
    // Noise hides so slight a fall, so it is also told from the steep part, with doubt for the ramp's shape.
    let extrapolated = at(0.75).zip(at(0.25)).map(|(high, low)| {
        let ramp_s = high.value - low.value;
        let doubt_s = (1.5 * high.uncertainty).hypot(0.5 * low.uncertainty) + 0.5 * ramp_s.abs();
        Estimate::new(high.value + 0.5 * ramp_s, doubt_s)
    });
    let both = [at(FULL), extrapolated].into_iter().flatten();
    let surer = both.min_by(|a, b| a.uncertainty.total_cmp(&b.uncertainty));
    // The blocks and the filters smear an abrupt edge.
    surer.map(|it| it.widened(1.5 * BLOCK_S))
}
