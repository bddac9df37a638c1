//! The 6 dB an octave that a VHF transmitter applies (M.493 §1.3.2).

use std::f64::consts::TAU;

use crate::dsp::rate::{MIN_RATE_HZ, SampleRate};

const UNITY_GAIN_HZ: f64 = 1700.0;
/// An eighth-order derivative halfway between two points. A plain difference is 0.6 dB short.
const WEIGHTS: [f64; 4] = [
    1225.0 / 1024.0,
    -245.0 / 3072.0,
    49.0 / 5120.0,
    -5.0 / 7168.0,
];

/// For a generator or a data socket that has no pre-emphasis of its own. 1700 Hz keeps its level.
pub fn pre_emphasise(samples: &[f32], rate: SampleRate) -> Vec<f32> {
    // Taps this far apart stop the gain from rising beyond the voice band.
    let stride = (rate.hz() / MIN_RATE_HZ) as usize;
    let gain = f64::from(rate.hz()) / (stride as f64 * TAU * UNITY_GAIN_HZ);
    let at = |index: Option<usize>| {
        index
            .and_then(|index| samples.get(index))
            .map_or(0.0, |&x| f64::from(x))
    };
    (0..samples.len())
        .map(|index| {
            let after = index + stride / 2;
            let slope: f64 = (0..)
                .zip(WEIGHTS)
                .map(|(tap, weight)| {
                    weight
                        * (at(Some(after + tap * stride))
                            - at(after.checked_sub((tap + 1) * stride)))
                })
                .sum();
            (gain * slope) as f32
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::mean_power;
    use crate::signals::tones::Tones;

    #[test]
    fn gain_is_in_proportion_to_frequency_at_any_rate() {
        for rate in [8_000, 11_025, 48_000, 192_000].map(|hz| SampleRate::new(hz).unwrap()) {
            for hz in [1300.0, 1700.0, 2100.0] {
                let mut tones = Tones::default();
                tones.tone(hz, 0.1);
                let flat: Vec<f32> = tones.samples(rate).collect();
                let gain_db =
                    10.0 * (mean_power(&pre_emphasise(&flat, rate)) / mean_power(&flat)).log10();
                let error_db = gain_db - 20.0 * (hz / 1700.0).log10();
                assert!(error_db.abs() < 0.06, "{hz} Hz at {rate:?}: {error_db} dB");
            }
        }
    }
}
