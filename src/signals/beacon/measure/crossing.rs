//! Where a noisy series rises through zero.

use crate::dsp::Estimate;

/// A time is ruled out when the sum up to it is so many standard deviations from the least.
const SIGMAS: f64 = 2.2;

/// The crossing of the best monotonic fit, which is where the running sum is least. That needs no
/// smoothing, and no model of the edge's shape. `points` are a time and a value, evenly spaced, and
/// `noise` is a value's standard deviation. `None` if the series begins above zero, or ends under it.
pub fn crossing(points: &[[f64; 2]], noise: f64) -> Option<Estimate> {
    let mut sums = vec![0.0];
    for [_, value] in points {
        sums.push(sums[sums.len() - 1] + value);
    }
    let least = (0..sums.len()).min_by(|&a, &b| sums[a].total_cmp(&sums[b]))?;
    let (&[before, under], &[after, over]) =
        (points.get(least.checked_sub(1)?)?, points.get(least)?);
    let is_possible =
        |at: &usize| sums[*at] - sums[least] <= SIGMAS * noise * (at.abs_diff(least) as f64).sqrt();
    let furthest = (0..sums.len())
        .filter(is_possible)
        .map(|at| at.abs_diff(least))
        .max()?;
    let step = after - before;
    let time = before + step * under / (under - over);
    Some(Estimate::new(time, step.abs() * (furthest as f64 + 0.5)))
}
