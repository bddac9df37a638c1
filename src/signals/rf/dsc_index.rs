//! The modulation index of each DSC tone: its deviation over its frequency (M.493 §1.3.2).
//!
//! A sine is fitted by least squares to every two bits' time of the discriminator's output. Where
//! it explains nearly all, one tone was sent throughout. So a damaged call is measured as well.

use std::f64::consts::TAU;

use super::fm::Frequency;
use crate::dsp::iq::dot;
use crate::dsp::{Estimate, mean, median, variance};
use crate::signals::dsc::Band;

/// The discriminator's output has nothing above half of this.
const FIT_RATE_HZ: f64 = 24_000.0;
const WINDOW_S: f64 = 2.0 / Band::Vhf.baud() as f64;
const STEPS_PER_WINDOW: usize = 10;
/// The share of a window's power that a tone may leave unexplained, besides the noise.
const IMPURITY: f64 = 0.03;
/// Under this, the carrier counts as unmodulated.
const LEAST_DEVIATION_HZ: f64 = 200.0;
/// Speech and sweeps pass through both tones, but not this often or for this much of the time.
const LEAST_CHANGES: usize = 8;
const LEAST_PURE_SHARE: f64 = 0.12;
/// A steady tone 15 Hz off leaves over half of this long a window unexplained.
const STEADY_WINDOW_S: f64 = 0.03;

#[derive(Clone, Copy)]
pub struct Tone {
    pub index: Estimate,
    /// What it swings about. Without pre-emphasis this is steadier than the mean frequency.
    pub carrier_hz: Estimate,
}

/// Y and B. `takes_steady_tone` also accepts either alone, as a radio's service mode sends it.
pub fn measure(frequency: &Frequency, takes_steady_tone: bool) -> [Option<Tone>; 2] {
    let stride = (frequency.rate_hz / FIT_RATE_HZ).max(1.0) as usize;
    let rate_hz = frequency.rate_hz / stride as f64;
    let audio: Vec<f32> = frequency.hz.iter().copied().step_by(stride).collect();
    let tones_hz = [Band::Vhf.y_tone_hz(), Band::Vhf.b_tone_hz()].map(f64::from);
    let noise = frequency.noise_hz.powi(2);
    let fits = tones_hz.map(|hz| SineFitter::new(hz, rate_hz, WINDOW_S).slide(&audio));
    let is_pure = |fit: &Fit| fit.is_modulated() && fit.left < IMPURITY * fit.power + 1.5 * noise;

    let pairs = fits[0].iter().zip(&fits[1]);
    let pure: Vec<bool> = pairs
        .filter(|(y, b)| is_pure(y) != is_pure(b))
        .map(|(y, _)| is_pure(y))
        .collect();
    let modulated = fits[0].iter().filter(|fit| fit.is_modulated()).count();
    let is_keyed = pure.windows(2).filter(|it| it[0] != it[1]).count() >= LEAST_CHANGES
        && pure.len() as f64 >= LEAST_PURE_SHARE * modulated as f64;
    let is_steady = |hz: f64| {
        let long = SineFitter::new(hz, rate_hz, STEADY_WINDOW_S).slide(&audio);
        let is_held = |fit: &&Fit| fit.is_modulated() && fit.left < fit.power / 2.0;
        2 * long.iter().filter(is_held).count() > long.len()
    };
    [0, 1].map(|tone| {
        let hz = tones_hz[tone];
        let is_sent = is_keyed || (takes_steady_tone && is_steady(hz));
        let fits = fits[tone].iter().copied().filter(is_pure);
        is_sent.then(|| tone_of(fits.collect(), hz))?
    })
}

/// From the purer half of the fits, which lie furthest from a change of tone.
fn tone_of(mut fits: Vec<Fit>, hz: f64) -> Option<Tone> {
    let usual = median(fits.iter().map(|fit| fit.left));
    fits.retain(|fit| fit.left <= usual);
    let independent = (fits.len() / STEPS_PER_WINDOW).max(1) as f64;
    let average = |part: fn(&Fit) -> f64| {
        let values: Vec<f64> = fits.iter().map(part).collect();
        let scatter = (variance(&values) / independent).sqrt();
        Estimate::new(mean(values), 3.0 * scatter)
    };
    let mut deviation_hz = average(|fit| fit.amplitude);
    // Noise near the discriminator's threshold suppresses the signal.
    deviation_hz.uncertainty += 0.01 * deviation_hz.value + usual / deviation_hz.value;
    (!fits.is_empty()).then(|| Tone {
        index: deviation_hz.times(1.0 / hz),
        carrier_hz: average(|fit| fit.offset).widened(3.0),
    })
}

#[derive(Clone, Copy)]
struct Fit {
    amplitude: f64,
    offset: f64,
    /// About the window's mean, and what the sine leaves of that.
    power: f64,
    left: f64,
}

impl Fit {
    fn is_modulated(&self) -> bool {
        2.0 * self.power > LEAST_DEVIATION_HZ * LEAST_DEVIATION_HZ
    }
}

/// About a window's middle a cosine is even and a sine odd, so they are orthogonal.
struct SineFitter {
    /// Each less its mean, then its sum of squares, and that mean.
    shapes: [(Vec<f32>, f64, f64); 2],
}

impl SineFitter {
    fn new(hz: f64, rate_hz: f64, window_s: f64) -> Self {
        let count = (window_s * rate_hz).round() as usize;
        let angle = |index: usize| TAU * hz * (index as f64 - (count - 1) as f64 / 2.0) / rate_hz;
        let shapes = [f64::cos, f64::sin].map(|wave| {
            let values = (0..count).map(angle).map(wave);
            let middle = mean(values.clone());
            let shape: Vec<f32> = values.map(|value| (value - middle) as f32).collect();
            let energy = dot(&shape, &shape).into();
            (shape, energy, middle)
        });
        Self { shapes }
    }

    fn slide(&self, audio: &[f32]) -> Vec<Fit> {
        let count = self.shapes[0].0.len();
        let windows = audio.windows(count).step_by(count / STEPS_PER_WINDOW);
        windows.map(|window| self.fit(window)).collect()
    }

    fn fit(&self, window: &[f32]) -> Fit {
        let count = window.len() as f64;
        let middle = f64::from(window.iter().sum::<f32>()) / count;
        let power = f64::from(dot(window, window)) / count - middle * middle;
        let (mut squared, mut explained, mut offset) = (0.0, 0.0, middle);
        for (shape, energy, own_mean) in &self.shapes {
            let weight = f64::from(dot(window, shape)) / energy;
            offset -= weight * own_mean;
            squared += weight * weight;
            explained += weight * weight * energy / count;
        }
        Fit {
            amplitude: squared.sqrt(),
            offset,
            power,
            left: (power - explained).max(0.0),
        }
    }
}
