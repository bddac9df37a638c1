//! Data-aided timing recovery: a least-squares line through the best shift of each block of bits.
//! It needs nothing of the phase.

use super::keyed::{Grid, Keyed, MIN_BITS};
use crate::dsp::estimate::Estimate;
use crate::dsp::statistics::{LineFit, mean};

/// Each block of bits finds its own best shift, and their scatter gives the uncertainty.
const BLOCKS: usize = 16;
/// Of a long signal, only so many bits in each block are looked at.
const MAX_BLOCK_BITS: usize = 120;
/// Student's t for 99.8 % with so few blocks.
const COVERAGE: f64 = 4.0;
/// In bits. Each search covers the gap between two steps of the one before.
const SEARCH_STEPS: [f64; 4] = [1.0 / 6.0, 1.0 / 30.0, 1.0 / 150.0, 1.0 / 750.0];

/// Moves the grid to where the sines fit best, and returns the baud.
pub fn align(keyed: &mut Keyed) -> Estimate {
    let (points, heard) = (shifts(keyed, BLOCKS), keyed.heard().count());
    if points.len() < 4 {
        return Estimate::new(keyed.baud(), keyed.baud() / heard.max(1) as f64);
    }
    let line = LineFit::through(&points);
    keyed.grid = Grid {
        start: keyed.grid.edge(line.intercept),
        samples_per_bit: keyed.grid.samples_per_bit * (1.0 + line.slope),
    };
    let unseen = unseen_drift_bits(keyed) / heard as f64;
    let doubt = (COVERAGE * (line.scatter / line.leverage).sqrt()).hypot(unseen);
    Estimate::new(keyed.baud(), keyed.baud() * doubt)
}

/// For each of up to so many blocks: its middle bit, and how many bits it lies after the grid.
pub fn shifts(keyed: &Keyed, blocks: usize) -> Vec<[f64; 2]> {
    // An edge against silence or a fade is no change of tone, and would pull its block aside.
    let is_flanked =
        |&bit: &usize| bit > 0 && keyed.is_heard.get(bit - 1..bit + 2) == Some(&[true; 3]);
    let heard: Vec<usize> = keyed.heard().filter(is_flanked).collect();
    let mut shift_bits = 0.0;
    heard
        .chunks(heard.len().div_ceil(blocks).max(MIN_BITS))
        .filter(|block| block.len() >= MIN_BITS)
        .map(|block| {
            let block = &block[..block.len().min(MAX_BLOCK_BITS)];
            shift_bits = SEARCH_STEPS.iter().fold(shift_bits, |near, &step| {
                best_shift(keyed, block, near, step)
            });
            [mean(block.iter().map(|&bit| bit as f64)), shift_bits]
        })
        .collect()
}

/// A drift that moves no edge past a sample leaves no trace. It can be a whole sample where bits
/// are a whole number of samples long, and less where their edges fall in different places.
pub fn unseen_drift_bits(keyed: &Keyed) -> f64 {
    let steps_per_bit = keyed.grid.samples_per_bit / keyed.mixers.y.step as f64;
    let mut places: Vec<f64> = (0..MIN_BITS)
        .map(|bit| (bit as f64 * steps_per_bit).fract())
        .chain([1.0])
        .collect();
    places.sort_by(f64::total_cmp);
    let widest = places
        .windows(2)
        .map(|pair| pair[1] - pair[0])
        .fold(0.0, f64::max);
    (widest / steps_per_bit).max(SEARCH_STEPS[SEARCH_STEPS.len() - 1])
}

/// Shifts that move no edge past a sample tie, and then their middle is taken.
fn best_shift(keyed: &Keyed, block: &[usize], near: f64, step: f64) -> f64 {
    let mut tried = [-3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0].map(|steps| (near + steps * step, 0.0));
    for &bit in block {
        let mixer = keyed.mixers.of(keyed.bits[bit]);
        let (mut fitted, mut residual) = ((0, 0), 0.0);
        for (shift, total) in &mut tried {
            let steps = mixer.steps(keyed.grid.whole(bit as f64 + *shift));
            if steps.0 != fitted.0 || steps.1 != fitted.1 {
                (fitted, residual) = (steps, mixer.shares_between(steps).residual);
            }
            *total += residual;
        }
    }
    let least = tried
        .iter()
        .map(|&(_, residual)| residual)
        .fold(f64::INFINITY, f64::min);
    mean(
        tried
            .iter()
            .filter(|&&(_, residual)| residual <= least)
            .map(|&(shift, _)| shift),
    )
}
