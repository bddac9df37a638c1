//! A decision-directed least-squares equalizer, for what a receiver's audio filters did to the bits.

use super::waveform::{Clock, Waveform};
use crate::dsp::{Normal, TERMS};

/// The taps are a fifth of a bit apart, and end with the bit, so that hiss after the last is not heard.
const TAP_BITS: f64 = 0.2;
/// No bit is judged by taps that it trained, or they would learn to repeat its error.
const FOLDS: usize = 4;

/// `outputs` are the matched filter's. Their signs train the taps where `is_trusted`, and what comes
/// back is as large as `amplitude`.
pub fn equalized(
    (waveform, clock): (&Waveform, Clock),
    outputs: &[f64],
    amplitude: f64,
    is_trusted: impl Fn(usize) -> bool,
) -> Vec<f64> {
    let taps = |index: usize| -> [f64; TERMS] {
        let sum =
            |tap: usize| waveform.integral(clock.at(index as f64 + 1.0 - tap as f64 * TAP_BITS));
        std::array::from_fn(|tap| match tap + 1 {
            TERMS => 1.0,
            next => (sum(tap) - sum(next)) / (amplitude + f64::MIN_POSITIVE),
        })
    };
    let rows: Vec<[f64; TERMS]> = (0..outputs.len()).map(taps).collect();
    let mut folds = [Normal::default(); FOLDS];
    for index in (0..rows.len()).filter(|&it| is_trusted(it)) {
        folds[index % FOLDS].add(&rows[index], outputs[index].signum(), 1.0);
    }
    let all: Normal = folds.iter().sum();
    let weights = folds.map(|fold| all.without(&fold).solve().terms);
    let output = |(index, row): (usize, &[f64; TERMS])| {
        let terms = row.iter().zip(weights[index % FOLDS]);
        amplitude * terms.map(|(tap, weight)| tap * weight).sum::<f64>()
    };
    rows.iter().enumerate().map(output).collect()
}
