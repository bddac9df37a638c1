//! White Gaussian noise at a stated Eb/N0.
//!
//! Eb is the energy of one channel bit. N0 is the noise's one-sided density.

use std::ops::RangeInclusive;

use rand::SeedableRng;
use rand_distr::{Distribution, StandardNormal};
use rand_pcg::Pcg64;

use super::level::{peak, power_ratio};
use super::rate::SampleRate;

pub const EBN0_DB: RangeInclusive<f64> = -20.0..=80.0;

/// The highest peak that is left as it is: 1 dB under full scale.
const CEILING: f32 = 0.89;

/// The RMS of the noise that puts a signal of this power and baud at `ebn0_db`.
pub fn rms_for(ebn0_db: f64, signal_power: f64, baud: f64, rate: SampleRate) -> f64 {
    let density = signal_power / baud / power_ratio(ebn0_db);
    (density * f64::from(rate.hz()) / 2.0).sqrt()
}

/// Adds noise. The sum may pass full scale: see `keep_from_clipping`.
pub fn add(samples: &mut [f32], rms: f64, seed: u64) {
    let draws = Distribution::<f64>::sample_iter(StandardNormal, Pcg64::seed_from_u64(seed));
    for (sample, draw) in samples.iter_mut().zip(draws) {
        *sample += (rms * draw) as f32;
    }
}

/// Turns signal and noise down together if they would clip, which keeps their ratio.
pub fn keep_from_clipping(samples: &mut [f32]) {
    let peak = peak(samples);
    if peak > CEILING {
        samples
            .iter_mut()
            .for_each(|sample| *sample *= CEILING / peak);
    }
}
