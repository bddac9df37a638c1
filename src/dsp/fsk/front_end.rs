//! Audio at any rate to its analytic signal at 4800 Hz, by overlap-save fast convolution.
//!
//! Short filters first halve a high rate, and are the only work done at the audio's own. One forward
//! FFT then filters, decimates and drops the negative frequencies at once.

use std::f32::consts::TAU;
use std::sync::Arc;

use num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use super::decimator::Decimator;
use super::format::{BASEBAND_HZ, FskFormat};
use crate::dsp::level::is_silence;
use crate::dsp::rate::SampleRate;
use crate::dsp::vectorized;

/// 160 ms, which is a whole and smooth number of samples at every common rate.
const BLOCK_LEN: usize = 768;
/// A quarter of each block repeats the last, so that the filter's tails have room.
const OVERLAP_PARTS: usize = 4;
/// Room for floating-point files that hold 16-bit values.
const LOUDEST_SAMPLE: f32 = 1e5;
/// Samples go through all the decimators in pieces that fit the processor's first cache.
const PIECE: usize = 2048;

static SILENCE: [Complex32; BLOCK_LEN] = [Complex32::ZERO; BLOCK_LEN];

/// Turns baseband positions back into those of the audio.
#[derive(Clone, Copy)]
pub struct Scale {
    audio_samples_per_sample: f64,
    first_audio_sample: f64,
    /// Within 0.2 % of 4800 Hz, and equal to it at common rates.
    pub baseband_hz: f64,
}

impl Scale {
    pub fn audio_sample(self, baseband_sample: f64) -> f64 {
        self.first_audio_sample + baseband_sample * self.audio_samples_per_sample
    }
}

/// One format's filter: for each bin, what to take of it and of its mirror's conjugate.
pub struct PassBand(Vec<[Complex32; 2]>);

pub struct FrontEnd {
    rate: SampleRate,
    forward: Arc<dyn Fft<f32>>,
    inverse: Arc<dyn Fft<f32>>,
    decimators: Vec<Decimator>,
    /// What one decimator gives the next.
    between: Vec<f32>,
    /// The block so far, after the decimators.
    audio: Vec<f32>,
    /// Of a block, before them.
    audio_len: usize,
    samples_taken: u64,
    /// The audio goes through a complex FFT of half its length, two samples to a number. Only the
    /// bins that a band needs are then untangled, which is quicker than a whole real FFT.
    /// Empty for a silent block.
    packed: Vec<Complex32>,
    block: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl FrontEnd {
    pub fn new(rate: SampleRate) -> Self {
        let overlap_len = rate.samples((BLOCK_LEN / OVERLAP_PARTS) as f64 / BASEBAND_HZ as f64);
        let audio_len = overlap_len * OVERLAP_PARTS;
        let (mut decimators, mut rate_hz, mut kept_len) =
            (Vec::new(), rate.hz() as f32, overlap_len);
        while rate_hz >= Decimator::LEAST_INPUT_HZ && kept_len.is_multiple_of(2) {
            decimators.push(Decimator::new(rate_hz));
            (rate_hz, kept_len) = (rate_hz / 2.0, kept_len / 2);
        }
        let mut planner = FftPlanner::new();
        let (forward, inverse) = (
            planner.plan_fft_forward(kept_len * OVERLAP_PARTS / 2),
            planner.plan_fft_inverse(BLOCK_LEN),
        );
        Self {
            rate,
            decimators,
            between: Vec::new(),
            audio: vec![0.0; kept_len],
            audio_len,
            samples_taken: 0,
            packed: Vec::new(),
            block: Vec::new(),
            scratch: vec![
                Complex32::ZERO;
                forward
                    .get_inplace_scratch_len()
                    .max(inverse.get_inplace_scratch_len())
            ],
            forward,
            inverse,
        }
    }

    pub fn pass_band(&self, format: FskFormat) -> PassBand {
        let (bin_hz, length) = (
            BASEBAND_HZ as f32 / BLOCK_LEN as f32,
            2 * self.forward.len(),
        );
        let weight = |bin: usize| {
            let hz = bin as f32 * self.rate.hz() as f32 / self.audio_len as f32;
            let droop: Complex32 = self.decimators.iter().map(|it| it.response(hz)).product();
            let gain = format.gain(bin as f32 * bin_hz) / length as f32 / droop;
            let odd = Complex32::I * Complex32::cis(-TAU * bin as f32 / length as f32);
            [(1.0 - odd) * gain, (1.0 + odd) * gain]
        };
        let end = (format.pass_band_hz[3] / bin_hz).ceil() as usize;
        PassBand((1..end.min(length / 2)).map(weight).collect())
    }

    pub fn scale(&self) -> Scale {
        let audio_samples_per_sample = self.audio_len as f64 / BLOCK_LEN as f64;
        Scale {
            audio_samples_per_sample,
            first_audio_sample: -((self.audio_len / OVERLAP_PARTS) as f64) / 2.0,
            baseband_hz: f64::from(self.rate.hz()) / audio_samples_per_sample,
        }
    }

    pub fn samples_taken(&self) -> u64 {
        self.samples_taken
    }

    /// How much silence pushes the last real sample through.
    pub fn flush_samples(&self) -> usize {
        self.audio_len
    }

    /// Takes samples from the front of `samples`. Returns whether they completed a block.
    pub fn fill(&mut self, samples: &mut &[f32]) -> bool {
        let hop = (self.audio_len - self.audio_len / OVERLAP_PARTS) as u64;
        let wanted = (hop - self.samples_taken % hop) as usize;
        let (taken, rest) = samples.split_at(samples.len().min(wanted));
        taken.chunks(PIECE).for_each(|piece| self.decimate(piece));
        self.samples_taken += taken.len() as u64;
        *samples = rest;
        if taken.len() < wanted {
            return false;
        }
        // One NaN or infinity would spread through the whole block.
        let sane = |sample: f32| {
            if sample.abs() <= LOUDEST_SAMPLE {
                sample
            } else {
                0.0
            }
        };
        self.packed.clear();
        if !is_silence(&self.audio) {
            let pairs = self.audio.as_chunks().0.iter();
            (self.packed).extend(pairs.map(|&[even, odd]| Complex32::new(sane(even), sane(odd))));
            (self.forward).process_with_scratch(&mut self.packed, &mut self.scratch);
        }
        let length = self.audio.len();
        self.audio.drain(..length - length / OVERLAP_PARTS);
        true
    }

    fn decimate(&mut self, samples: &[f32]) {
        let Some((mut last, others)) = self.decimators.split_first_mut() else {
            return self.audio.extend_from_slice(samples);
        };
        last.take(samples);
        for next in others {
            self.between.clear();
            last.give(&mut self.between);
            next.take(&self.between);
            last = next;
        }
        last.give(&mut self.audio);
    }

    /// Whether the last completed block is digital silence.
    pub fn is_silent(&self) -> bool {
        self.packed.is_empty()
    }

    /// The last completed block, through a pass band.
    pub fn filtered(&mut self, PassBand(weights): &PassBand) -> &[Complex32] {
        let wrapped = BLOCK_LEN / OVERLAP_PARTS / 2;
        if self.packed.is_empty() {
            return &SILENCE[2 * wrapped..];
        }
        let bins = self.packed[1..]
            .iter()
            .zip(self.packed.iter().rev())
            .zip(weights);
        self.block.clear();
        self.block.resize(BLOCK_LEN, Complex32::ZERO);
        vectorized!({
            for (out, ((bin, mirror), [own, mirrored])) in self.block[1..].iter_mut().zip(bins) {
                *out = bin * own + mirror.conj() * mirrored;
            }
        });
        self.inverse
            .process_with_scratch(&mut self.block, &mut self.scratch);
        &self.block[wrapped..BLOCK_LEN - wrapped]
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    #[test]
    fn a_tone_keeps_its_level_and_phase_and_hum_and_whistles_are_gone() {
        for hz in [8_000, 11_025, 44_100, 48_000, 50_003, 192_000] {
            let rate = SampleRate::new(hz).unwrap();
            let angle = |tone_hz: f64, sample: f64| TAU * tone_hz * sample / f64::from(hz);
            // These would fold onto the voice band at each halving of the rate.
            let whistles = |at: f64| {
                let folds_hz = [2.0, 4.0].map(|part| f64::from(hz) / part);
                let folds_hz = folds_hz.into_iter().filter(|&fold_hz| fold_hz > 11_000.0);
                folds_hz
                    .map(|fold_hz| 5.0 * angle(fold_hz - 2100.0, at).sin())
                    .sum::<f64>()
            };
            let audio: Vec<f32> = (0..hz)
                .map(f64::from)
                .map(|at| {
                    (angle(1300.0, at).cos() + 20.0 * angle(60.0, at).sin() + 20.0 + whistles(at))
                        as f32
                })
                .collect();
            let (mut front_end, mut rest, mut output) =
                (FrontEnd::new(rate), &audio[..], Vec::new());
            let pass_band = front_end.pass_band(FskFormat::NARROW_BAND);
            while front_end.fill(&mut rest) {
                output.extend_from_slice(front_end.filtered(&pass_band));
            }
            assert!(output.len() > 4000);
            for (index, sample) in output.iter().enumerate().skip(400) {
                let phase = angle(1300.0, front_end.scale().audio_sample(index as f64)) % TAU;
                assert!(
                    (sample - Complex32::cis(phase as f32)).norm() < 0.02,
                    "{hz} Hz, sample {index}"
                );
            }
        }
    }
}
