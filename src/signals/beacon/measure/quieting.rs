//! When a burst came and went, by the hiss that it silenced in an FM receiver.

use super::crossing::crossing;
use crate::dsp::{Estimate, SampleHistory, mean, median};
use crate::signals::beacon::burst::Burst;

const BLOCK_S: f64 = 0.0005;
/// A receiver is quieted before the power is at 90 %, and its filters ring.
const DOUBT_S: f64 = 0.0008;
/// Hiss is at least this many times the power of what is heard under the carrier, and lasts this long.
const HISS_RATIO: f64 = 6.0;
const HISS_BLOCKS: usize = 20;

/// The start and the end, each if there was hiss beyond it. A squelch leaves none.
pub fn edges_s(history: &SampleHistory, burst: &Burst) -> [Option<Estimate>; 2] {
    let rate = history.rate();
    // The first difference leaves out the step of DC that a carrier off tune makes.
    let block = |from_s: f64| {
        let [start, end] = [from_s, from_s + BLOCK_S].map(|it| rate.samples(it) as u64);
        let samples = history.slice(start..end + 1);
        let steps = samples
            .windows(2)
            .map(|it| f64::from(it[1] - it[0]).powi(2));
        (from_s >= 0.0 && samples.len() as u64 > end - start)
            .then(|| [from_s + BLOCK_S / 2.0, mean(steps)])
    };
    let series = |from_s: f64, step_s: f64, count: u32| -> Vec<[f64; 2]> {
        (0..count)
            .map_while(|it| block(from_s + step_s * f64::from(it)))
            .collect()
    };
    let before = series(burst.first_bit_s - 0.003, -BLOCK_S, 640);
    let quiet = mean(before.iter().take(80).map(|it| it[1])) + 1e-14;
    // The last bit is left in the series, as quiet, for a burst that ends with it.
    let mut after = series(burst.end_s() - BLOCK_S, BLOCK_S, 240);
    after.iter_mut().take(1).for_each(|it| it[1] = quiet);
    [before, after].map(|outward| hiss_begins_s(&outward, quiet))
}

fn hiss_begins_s(outward: &[[f64; 2]], quiet: f64) -> Option<Estimate> {
    let through = |level: f64| {
        let point = |&[time_s, power]: &[f64; 2]| [time_s, (power / level).ln().clamp(-1.0, 1.0)];
        crossing(&outward.iter().map(point).collect::<Vec<_>>(), 0.0)
    };
    let rough_s = through(3.0 * quiet)?.value;
    let is_inside =
        |it: &&[f64; 2]| (it[0] - outward[0][0]).abs() < (rough_s - outward[0][0]).abs();
    let beyond = outward.iter().skip_while(is_inside).take(HISS_BLOCKS);
    let hiss: Vec<f64> = beyond.map(|it| it[1]).collect();
    let level = median(hiss.iter().copied());
    if hiss.len() < HISS_BLOCKS / 4 || level < HISS_RATIO * quiet {
        return None;
    }
    let found_s = through((level * quiet).sqrt().max(level / 10.0))?.value;
    // Faint hiss has dips as low as the quiet, which blur its edge.
    let blur_s = 0.02 * quiet / level;
    Some(Estimate::new(found_s, DOUBT_S + blur_s))
}
