//! Finds a slip: the step that dropped or repeated samples leave in the bit timing and the phase.
//!
//! A line fitted across such a step leans, and reads as a wrong baud. A large slip shows in the
//! timing. One of a single sample shows only in the phase, where the sender keeps that continuous.

use num_complex::Complex64;

use super::keyed::Keyed;
use super::{phase, timing};
use crate::dsp::statistics::{LineFit, median};

/// A slip is placed to within so many bits.
pub const REACH_BITS: usize = 16;
const TIMING_BLOCKS: usize = 32;
/// The phases of so many bits of one tone are compared with those of as many before them.
const PHASE_WINDOWS: [usize; 2] = [5, 16];
/// In standard deviations.
const TIMING_THRESHOLD: f64 = 6.0;
const SUSPECT_THRESHOLD: f64 = 2.5;
const PHASE_THRESHOLD: f64 = 7.0;
/// A sender that rounds its edges to whole samples makes steps too. A slip is larger by this factor.
const OVER_ROUNDING: f64 = 1.3;
/// The standard deviation of a normal distribution over its median absolute deviation.
const SIGMAS_PER_MAD: f64 = 1.4826;

pub enum Finding {
    /// At this bit.
    Slip(usize),
    /// None is sure. One hidden by the noise may have moved the baud by this share of it.
    Doubt(f64),
}

/// `read_bits` are the bits before any was corrected. A wrong bit makes a step in the phase too, so
/// corrections beside a step are undone before it is believed.
pub fn find(keyed: &mut Keyed, read_bits: &[bool], has_continuous_phase: bool) -> Finding {
    let timed = in_timing(keyed, has_continuous_phase);
    while has_continuous_phase
        && matches!(timed, Finding::Doubt(_))
        && let Some(bit) = in_phase(keyed)
    {
        let near = bit.saturating_sub(REACH_BITS)..(bit + REACH_BITS).min(read_bits.len());
        if keyed.bits[near.clone()] == read_bits[near.clone()] {
            return Finding::Slip(bit);
        }
        keyed.bits[near.clone()].copy_from_slice(&read_bits[near]);
    }
    timed
}

/// A change-point test: the step, beside a straight line, that explains most of the blocks' shifts.
fn in_timing(keyed: &Keyed, has_continuous_phase: bool) -> Finding {
    let points = timing::shifts(keyed, TIMING_BLOCKS);
    let line = LineFit::through(&points);
    let rounding_bits = timing::unseen_drift_bits(keyed);
    // Differences between neighbors show the noise, whatever steps there are.
    let differences: Vec<f64> = points.windows(2).map(|two| two[1][1] - two[0][1]).collect();
    let deviation = robust_deviation(&differences) / 2f64.sqrt();

    let count = points.len() as f64;
    let middle = points.iter().map(|[bit, _]| bit).sum::<f64>() / count;
    let (mut residuals, mut distances) = (0.0, 0.0);
    let steps = points.windows(2).zip(1..).map(|(two, before)| {
        let ([bit, shift], before) = (two[0], f64::from(before));
        residuals += shift - line.at(bit);
        distances += bit - middle;
        // The squared length of a unit step, less what the line takes up of it.
        let leverage = before * (1.0 - before / count) - distances * distances / line.leverage;
        let size = residuals.abs() / leverage;
        (size * leverage.sqrt(), size, bit.midpoint(two[1][0]))
    });
    // A step as fine as the mixers' is left to the phase, which tells it from the sampling of the edges.
    let finest_bits = keyed.mixers.y.step as f64 / keyed.grid.samples_per_bit;
    let least_sure_bits = OVER_ROUNDING * f64::from(has_continuous_phase) * finest_bits;
    let best = steps.max_by(|a, b| a.0.total_cmp(&b.0));
    match best.filter(|&(_, size, _)| size > OVER_ROUNDING * rounding_bits) {
        Some((strength, size, bit))
            if strength > TIMING_THRESHOLD * deviation && size > least_sure_bits =>
        {
            Finding::Slip(bit as usize)
        }
        Some((strength, size, _)) if strength > SUSPECT_THRESHOLD * deviation => {
            // A step tilts a line most at its middle, by 1.5 times its size over the length.
            Finding::Doubt(1.5 * size / keyed.heard().count() as f64)
        }
        _ => Finding::Doubt(0.0),
    }
}

/// Each tone is searched alone, since a slip may be whole cycles of the other.
fn in_phase(keyed: &Keyed) -> Option<usize> {
    let shift_hz = (keyed.mixers.b.hz - keyed.mixers.y.hz).abs();
    let rounding = std::f64::consts::TAU * shift_hz / keyed.excerpt.rate_hz();
    let residuals = phase::residuals(keyed);
    let mut found = Vec::new();
    for is_y in [true, false] {
        let own = residuals
            .iter()
            .filter(|&&(bit, _)| keyed.bits[bit] == is_y);
        let (bits, phasors): (Vec<usize>, Vec<Complex64>) = own
            .map(|&(bit, phase)| (bit, Complex64::cis(phase)))
            .unzip();
        for window in PHASE_WINDOWS {
            let turn = |both: &[Complex64]| {
                let [before, after]: [Complex64; 2] =
                    [&both[..window], &both[window..]].map(|side| side.iter().sum());
                (after * before.conj()).arg()
            };
            let turns: Vec<f64> = phasors.windows(2 * window).map(turn).collect();
            let least = (PHASE_THRESHOLD * robust_deviation(&turns)).max(OVER_ROUNDING * rounding);
            let steps = turns.iter().zip(bits.iter().skip(window));
            found.extend(
                steps
                    .map(|(turn, &bit)| (turn.abs() / least, bit))
                    .filter(|&(strength, _)| strength > 1.0),
            );
        }
    }
    let (_, bit) = found.into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(bit)
}

fn robust_deviation(values: &[f64]) -> f64 {
    let center = median(values.iter().copied());
    SIGMAS_PER_MAD * median(values.iter().map(|value| (value - center).abs()))
}
