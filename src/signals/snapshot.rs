//! A signal's spectrum (an averaged periodogram) and a few of its cycles, for a report to draw.

use super::measurement::Measurement;
use crate::dsp::rate::SampleRate;
use crate::dsp::{SampleHistory, Spectrum, decibels};

const BIN_HZ: f64 = 25.0;
const TOP_HZ: f64 = 3400.0;
/// The spectrum is of no more than the signal's last seconds.
const SPECTRUM_S: f64 = 2.0;
/// The waveform is of this long, shortly before the signal's end.
const WAVEFORM_S: f64 = 0.008;
const WAVEFORM_LEAD_S: f64 = 0.05;
const MAX_WAVEFORM_POINTS: usize = 400;

/// Both stay empty if the history no longer holds the signal.
pub fn take(history: &SampleHistory, measurement: &mut Measurement) {
    let rate = history.rate();
    let slice = |start_s: f64, end_s: f64| {
        history.slice(rate.samples(start_s) as u64..rate.samples(end_s) as u64)
    };
    let Measurement { start_s, end_s, .. } = *measurement;
    measurement.spectrum = mean_spectrum(rate, slice(start_s.max(end_s - SPECTRUM_S), end_s));

    let first_s = start_s.max(end_s - WAVEFORM_LEAD_S);
    let samples = slice(first_s, first_s + WAVEFORM_S);
    let point =
        |(index, &sample): (usize, &f32)| [(1000.0 * rate.seconds(index as u64)) as f32, sample];
    let stride = samples.len().div_ceil(MAX_WAVEFORM_POINTS).max(1);
    measurement.waveform = samples
        .iter()
        .enumerate()
        .step_by(stride)
        .map(point)
        .collect();
}

fn mean_spectrum(rate: SampleRate, samples: &[f32]) -> Vec<[f32; 2]> {
    let mut spectrum = Spectrum::new(rate, BIN_HZ);
    let frames = samples.chunks_exact(spectrum.size());
    let (count, bin_hz) = (frames.len(), spectrum.bin_hz());
    if count == 0 {
        return Vec::new();
    }
    let mut sums = vec![0.0; (TOP_HZ / bin_hz) as usize];
    for frame in frames {
        spectrum.update(frame);
        for (sum, &power) in sums.iter_mut().zip(spectrum.powers()) {
            *sum += f64::from(power);
        }
    }
    let point = |(bin, sum)| [bin as f64 * bin_hz, decibels(sum / count as f64)].map(|x| x as f32);
    sums.into_iter().enumerate().map(point).collect()
}
