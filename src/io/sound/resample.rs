//! From a signal's sample rate to the card's.

use std::sync::Arc;

use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{Fft, FixedSync, Resampler};

use crate::dsp::rate::SampleRate;

const CHUNK_SAMPLES: usize = 1024;

pub fn resample(
    samples: Arc<[f32]>,
    from: SampleRate,
    to: SampleRate,
) -> Result<Arc<[f32]>, String> {
    if from == to || samples.is_empty() {
        return Ok(samples);
    }
    let convert = || -> Result<Vec<f32>, Box<dyn std::error::Error>> {
        let (from_hz, to_hz) = (from.hz() as usize, to.hz() as usize);
        let mut resampler = Fft::<f32>::new(from_hz, to_hz, CHUNK_SAMPLES, 1, FixedSync::Input)?;
        let input = InterleavedSlice::new(&samples, 1, samples.len())?;
        Ok(resampler
            .process_all(&input, samples.len(), None)?
            .take_data())
    };
    convert().map(Arc::from).map_err(|error| error.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tone_keeps_its_pitch_level_and_length() {
        let tone = |hz: u32| -> Arc<[f32]> {
            let turns = |index| 2100.0 * f64::from(index) / f64::from(hz);
            (0..hz / 5)
                .map(|index| (turns(index) * std::f64::consts::TAU).sin() as f32)
                .collect()
        };
        for from_hz in [8_000, 44_100, 250_000, 384_000] {
            let from = SampleRate::new(from_hz).unwrap();
            let made = resample(tone(from_hz), from, SampleRate::DEFAULT).unwrap();
            assert!(made.len().abs_diff(9600) <= 1);
            let middle = &made[2400..7200];
            let rises = middle
                .windows(2)
                .filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0)
                .count();
            let power = middle.iter().map(|sample| sample * sample).sum::<f32>() / 4800.0;
            assert!(
                rises.abs_diff(210) <= 1 && (power - 0.5).abs() < 0.005,
                "from {from_hz} Hz"
            );
        }
    }
}
