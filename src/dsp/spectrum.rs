//! The periodogram of a frame of audio, and its strongest line.

use std::sync::Arc;

use num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

use super::level::{decibels, is_silence};
use super::rate::SampleRate;
use super::vectorized;
use super::window::{hann, sinc};

/// A Hann-windowed transform that keeps its buffers, so that a frame allocates nothing.
pub struct Spectrum {
    transform: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    frame: Vec<f32>,
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
    powers: Vec<f32>,
    bin_hz: f64,
}

/// The strongest line of a spectrum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Peak {
    pub hz: f64,
    /// A full-scale sine is 0 dB.
    pub dbfs: f64,
    /// How far it stands above all else in the band, in dB.
    pub prominence_db: f64,
}

impl Spectrum {
    /// Bins come out about `bin_hz` apart at any sample rate.
    pub fn new(rate: SampleRate, bin_hz: f64) -> Self {
        // A multiple of 32 keeps the transform quick.
        let size = 32
            * (f64::from(rate.hz()) / bin_hz / 32.0)
                .round()
                .clamp(1.0, 8192.0) as usize;
        let transform = RealFftPlanner::new().plan_fft_forward(size);
        let weight = |index| hann(index as f32 / size as f32) * 4.0 / size as f32;
        Self {
            window: (0..size).map(weight).collect(),
            frame: transform.make_input_vec(),
            bins: transform.make_output_vec(),
            scratch: transform.make_scratch_vec(),
            powers: vec![0.0; size / 2 + 1],
            bin_hz: f64::from(rate.hz()) / size as f64,
            transform,
        }
    }

    /// How many samples a frame holds.
    pub fn size(&self) -> usize {
        self.window.len()
    }

    pub fn bin_hz(&self) -> f64 {
        self.bin_hz
    }

    /// Takes the last [`Self::size`] samples. Fewer are padded with silence.
    pub fn update(&mut self, samples: &[f32]) {
        let samples = &samples[samples.len().saturating_sub(self.size())..];
        if is_silence(samples) {
            return self.powers.fill(0.0);
        }
        self.frame[samples.len()..].fill(0.0);
        for ((windowed, sample), weight) in self.frame.iter_mut().zip(samples).zip(&self.window) {
            *windowed = sample * weight;
        }
        self.transform
            .process_with_scratch(&mut self.frame, &mut self.bins, &mut self.scratch)
            .expect("the transform made these buffers");
        vectorized!({
            for (power, bin) in self.powers.iter_mut().zip(&self.bins) {
                *power = bin.norm_sqr();
            }
        });
    }

    /// Each bin from 0 Hz up. A full-scale sine on a bin is 0 dB.
    pub fn levels_dbfs(&self) -> impl ExactSizeIterator<Item = f32> {
        self.powers
            .iter()
            .map(|&power| decibels(power.into()) as f32)
    }

    pub fn powers(&self) -> &[f32] {
        &self.powers
    }

    /// The strongest line between two frequencies, placed between the bins. Silence has none.
    pub fn peak(&self, low_hz: f64, high_hz: f64) -> Option<Peak> {
        const MAIN_LOBE_BINS: usize = 3;
        let first = ((low_hz / self.bin_hz) as usize).max(1);
        let band = first..((high_hz / self.bin_hz) as usize + 1).min(self.powers.len() - 1);
        let powers = self.powers.get(band)?;
        let most = highest(powers);
        let place = powers.iter().rposition(|&power| power == most)?;
        let below = &powers[..place.saturating_sub(MAIN_LOBE_BINS)];
        let above = powers.get(place + MAIN_LOBE_BINS + 1..).unwrap_or_default();
        let (top, rival) = (first + place, highest(below).max(highest(above)));
        let [below, at, above] =
            [top - 1, top, top + 1].map(|bin| f64::from(self.powers[bin]).sqrt());
        // Both the offset and the loss beside a bin are exact for a sine under a Hann window.
        let offset = (2.0 * (above - below) / (below + 2.0 * at + above)).clamp(-0.5, 0.5);
        let gain = sinc(offset) / (1.0 - offset * offset);
        (at > 0.0).then(|| Peak {
            hz: (top as f64 + offset) * self.bin_hz,
            dbfs: decibels((at / gain).powi(2)),
            prominence_db: decibels(at * at / f64::from(rival)),
        })
    }
}

/// Powers are never negative, so their bits rank as they do, and whole numbers vectorize.
fn highest(powers: &[f32]) -> f32 {
    f32::from_bits(
        powers
            .iter()
            .fold(0, |most, power| most.max(power.to_bits())),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sine_between_bins_shows_its_frequency_and_level() {
        for (rate_hz, hz) in [(8_000, 1300.0), (44_100, 2113.7), (192_000, 1615.0)] {
            let mut spectrum = Spectrum::new(SampleRate::new(rate_hz).unwrap(), 20.0);
            let sine = |index| {
                (0.1 * (std::f64::consts::TAU * hz * index as f64 / f64::from(rate_hz)).sin())
                    as f32
            };
            spectrum.update(&(0..spectrum.size()).map(sine).collect::<Vec<_>>());
            let peak = spectrum.peak(300.0, 3400.0).unwrap();
            assert!(
                (peak.hz - hz).abs() < 0.05 && (peak.dbfs + 20.0).abs() < 0.01,
                "{peak:?}"
            );
            spectrum.update(&[]);
            assert_eq!(spectrum.peak(300.0, 3400.0), None);
        }
    }
}
