//! The depth of amplitude modulation, by synchronous detection against the carrier.
//!
//! Unlike an envelope detector it reads past 100 %, and reads one sideband with its carrier too.

use num_complex::Complex32;

use super::segment::Baseband;
use crate::dsp::{Estimate, hann, mean, quantile};

/// Long enough to part the carrier from a 300 Hz tone.
const WINDOW_S: f64 = 0.02;
/// A carrier that changes more than this from block to block is being keyed.
const STEADY_SHARE: f32 = 0.02;

/// In per cent. `baseband` is centered on the carrier, and `noise` is a share of the carrier's power.
/// `of_weaker_tone` is for an alarm, whose two tones take turns. Otherwise it is the peak.
pub fn depth_percent(baseband: &Baseband, noise: f64, of_weaker_tone: bool) -> Option<Estimate> {
    let hop = (WINDOW_S * baseband.rate_hz) as usize / 2;
    let weight = |index: usize| hann((index as f32 + 0.5) / (2 * hop) as f32) / hop as f32;
    let weights: Vec<f32> = (0..2 * hop).map(weight).collect();
    let block = |window: &[Complex32]| {
        let weighted = window.iter().zip(&weights).map(|(z, w)| z.scale(*w));
        let carrier: Complex32 = weighted.sum();
        let inverse = carrier.inv();
        let swing = |z: &Complex32| ((z * inverse).re - 1.0).abs();
        let depth = window[hop / 2..][..hop].iter().map(swing);
        (carrier.norm(), depth.fold(0.0, f32::max))
    };
    let windows = baseband.samples.windows(2 * hop).step_by(hop);
    let blocks: Vec<(f32, f32)> = windows.map(block).collect();

    let strongest = blocks.iter().map(|block| block.0).fold(0.0, f32::max);
    let is_steady = |three: &&[(f32, f32)]| {
        let level = three[1].0;
        let is_alike = |block: &(f32, f32)| (block.0 - level).abs() <= STEADY_SHARE * level;
        level > strongest / 2.0 && three.iter().all(is_alike)
    };
    let steady = blocks.windows(3).filter(is_steady);
    let depths: Vec<f64> = steady.map(|three| three[1].1.into()).collect();
    let top = depths.iter().copied().reduce(f64::max)?;

    let deviation = (noise / 2.0).sqrt();
    let depth = if of_weaker_tone {
        quantile(depths.iter().copied().filter(|&it| it > top / 4.0), 0.25)
    } else {
        mean((depths.iter().copied()).filter(|&it| it >= top - 3.0 * deviation))
    };
    let depth = (depth - 2.0 * deviation).max(0.0);
    Some(Estimate::new(depth, 0.01 * depth + 3.0 * deviation).times(100.0))
}
