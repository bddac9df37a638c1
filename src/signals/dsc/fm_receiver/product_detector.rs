//! Coherent demodulation of the first sidebands, which is linear and so has no threshold.
//!
//! With pre-emphasis a call is phase modulation, and its first sidebands are the audio on a
//! suppressed carrier. At an index of 2 they hold two thirds of the power. The carrier itself
//! holds a twentieth, and nothing at 2.4, so it is recovered by squaring them.

use std::f64::consts::TAU;

use num_complex::Complex32;
use rustfft::FftPlanner;

use super::excerpt::{Excerpt, RATE};
use crate::dsp::{hann, unwrap};

/// Where the first sidebands lie, and the width of the filter's edges.
const SIDEBAND_HZ: [f32; 2] = [800.0, 2600.0];
const EDGE_HZ: f32 = 600.0;
/// The square is summed in blocks, which leaves room for a carrier 150 Hz off.
const BLOCK_LEN: usize = 24;
/// The phase is averaged over a window of this many blocks: 42 ms.
const AVERAGED_BLOCKS: usize = 25;
/// The share of the sidebands' power that must keep to the tracked phase.
const LEAST_COHERENCE: f32 = 0.62;
/// How far the square's line may drift to either side within a call.
const DRIFT_HZ: usize = 40;

/// Empty if the carrier's phase can't be followed. What is detected then has errors that are not
/// noise, and that would mislead the receiver.
pub fn demodulate(excerpt: &Excerpt) -> Vec<f32> {
    let sidebands = excerpt.filtered(|hz| {
        let inside_hz = (hz - SIDEBAND_HZ[0]).min(SIDEBAND_HZ[1] - hz);
        (0.5 + inside_hz / EDGE_HZ).clamp(0.0, 1.0)
    });
    let square = |block: &[Complex32]| block.iter().map(|z| z * z).sum();
    let squares: Vec<Complex32> = sidebands.chunks(BLOCK_LEN).map(square).collect();
    let (phases, in_phase) = track_phase(&squares);
    let noise_hz = 2.0 * (SIDEBAND_HZ[1] - SIDEBAND_HZ[0] - EDGE_HZ / 3.0);
    let noise = excerpt.noise * noise_hz / RATE.hz() as f32;
    let signal: f32 = sidebands.iter().map(|z| z.norm_sqr() - noise).sum();
    if in_phase < LEAST_COHERENCE * signal {
        return Vec::new();
    }

    // Any level will do, so long as it is not tiny.
    let gain = 0.1 / excerpt.power.sqrt().max(f32::MIN_POSITIVE);
    let last = phases.len() - 1;
    let detect = |(index, sample): (usize, &Complex32)| {
        let place = ((index as f64 + 0.5) / BLOCK_LEN as f64 - 0.5).max(0.0);
        let (here, next) = (place as usize, (place as usize + 1).min(last));
        let phase = phases[here] + (phases[next] - phases[here]) * place.fract();
        gain * (sample * Complex32::cis(-(phase / 2.0 % TAU) as f32)).re
    };
    let samples = excerpt.filtered(|hz| f32::from(hz < RATE.hz() as f32 / 4.0));
    samples.iter().enumerate().map(detect).collect()
}

/// The unwrapped phase of the strongest line, block by block: a steady turn, and a wander about it.
/// With it, how much of the blocks lies along the phase that their neighbors alone give.
fn track_phase(blocks: &[Complex32]) -> (Vec<f64>, f32) {
    let size = (4 * blocks.len()).next_power_of_two();
    let mut bins = blocks.to_vec();
    bins.resize(size, Complex32::ZERO);
    FftPlanner::new().plan_fft_forward(size).process(&mut bins);
    // A line that drifts is a hump, so its middle is found from the power within a few hertz.
    let reach = size * DRIFT_HZ / (RATE.hz() as usize / BLOCK_LEN);
    let hump = |middle: usize| -> f32 {
        let weight = |index: usize| hann(index as f32 / (2 * reach) as f32);
        let power = |index: usize| bins[(middle + size - reach + index) % size].norm_sqr();
        (0..2 * reach).map(|it| weight(it) * power(it)).sum()
    };
    let scored = (0..size)
        .step_by(1 + reach / 16)
        .map(|bin| (bin, hump(bin)));
    let strongest = scored.max_by(|a, b| a.1.total_cmp(&b.1));
    let cycles = strongest.map_or(0.0, |(bin, _)| bin as f64 / size as f64);
    let turn = TAU * (cycles - cycles.round());

    let steadied = |(index, block): (usize, &Complex32)| {
        block * Complex32::cis(-(turn * index as f64 % TAU) as f32)
    };
    let steady: Vec<Complex32> = blocks.iter().enumerate().map(steadied).collect();
    let weight = |index: usize| hann((index as f32 + 0.5) / AVERAGED_BLOCKS as f32);
    let weights: Vec<f32> = (0..AVERAGED_BLOCKS).map(weight).collect();
    let (reach, mut wander, mut in_phase) = (AVERAGED_BLOCKS / 2, 0.0, 0.0);
    let phase = |index: usize| {
        let near = steady[index.saturating_sub(reach)..].iter();
        let weighted = near.zip(&weights[reach.saturating_sub(index)..]);
        let sum: Complex32 = weighted.map(|(block, weight)| block.scale(*weight)).sum();
        let others = sum - steady[index].scale(weights[reach]);
        in_phase += (steady[index] * others.conj()).re / others.norm().max(f32::MIN_POSITIVE);
        wander = unwrap(sum.arg().into(), wander);
        wander + turn * index as f64
    };
    ((0..blocks.len()).map(phase).collect(), in_phase)
}
