//! One list of signals from several channels of a recording.

use super::background::drop_background;
use super::measurement::{LEVEL, Measurement};

/// Where two channels hold the same signal, the louder is kept. The rest come in order of their
/// starts, less any background.
pub fn merge_channels(channels: impl IntoIterator<Item = Vec<Measurement>>) -> Vec<Measurement> {
    let mut all: Vec<Measurement> = channels.into_iter().flatten().collect();
    all.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
    let mut merged: Vec<Measurement> = Vec::new();
    let mut sounding: Vec<usize> = Vec::new();
    for measurement in all {
        sounding.retain(|&index| merged[index].end_s > measurement.start_s);
        match sounding
            .iter()
            .find(|&&index| is_same(&merged[index], &measurement))
        {
            Some(&index) if quality(&measurement) > quality(&merged[index]) => {
                merged[index] = measurement
            }
            Some(_) => {}
            None => {
                sounding.push(merged.len());
                merged.push(measurement);
            }
        }
    }
    drop_background(&mut merged);
    merged
}

fn is_same(earlier: &Measurement, later: &Measurement) -> bool {
    let symbols = |measurement: &Measurement| {
        measurement
            .heard
            .as_ref()
            .filter(|heard| heard.is_good())?
            .call
            .values()
    };
    let are_different_calls = symbols(earlier)
        .zip(symbols(later))
        .is_some_and(|(a, b)| a != b);
    earlier.signal == later.signal
        && later.lies_within(earlier.start_s, earlier.end_s)
        && !are_different_calls
}

fn quality(measurement: &Measurement) -> (bool, Option<f64>) {
    let is_good = measurement
        .heard
        .as_ref()
        .is_none_or(|heard| heard.is_good());
    (
        is_good,
        measurement
            .reading(LEVEL.name)
            .map(|level| level.estimate.value),
    )
}
