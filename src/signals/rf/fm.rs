//! A deviation meter: a polar discriminator, a post-detection filter and a peak detector.

use std::f64::consts::TAU;

use num_complex::Complex32;

use super::density::steps;
use super::segment::{Baseband, Passband};
use crate::dsp::iq::dot;
use crate::dsp::{Estimate, hann, mean, median, quantile, variance};

/// The filter's taps reach this many cycles of its edge's width to each side.
const TAP_REACH_CYCLES: f64 = 2.0;
/// Peaks are taken in blocks that hold a cycle of the lowest voice frequency.
const BLOCK_S: f64 = 0.004;
/// The filters' droop and overshoot, and peaks that fall between samples.
const PEAK_SHARE_OF_DOUBT: f64 = 0.015;
/// What the filter leaves out is taken in blocks. Its peak is up to this many times its RMS, and
/// the noisiest block has this many times the noise's mean power.
const LEFT_OUT_BLOCK_S: f64 = 0.01;
const LEFT_OUT_CREST: f64 = 2.0;
const NOISE_SWING: f64 = 1.6;
/// A synthesizer has settled once it is this near its final frequency, and has this long to do so.
const SETTLED_HZ: f64 = 30.0;
const MOST_SETTLING_S: f64 = 0.2;
const SETTLING_STEP_S: f64 = 0.01;

/// The instantaneous frequency of a stretch of signal.
pub struct Frequency {
    /// Offsets from the channel.
    pub hz: Vec<f32>,
    envelope: Vec<f32>,
    pub rate_hz: f64,
    /// The RMS of the noise in `hz`.
    pub noise_hz: f64,
    /// What noise alone does to the envelope within a block.
    noise_ripple: f64,
    /// The most that a weak signal beside this one moves `hz`, over its share of the amplitude.
    beat_hz: f64,
    /// The peak of the modulation that the filter left out, by which its own peak may be off.
    pub left_out_hz: f64,
}

impl Frequency {
    /// `noise_per_hz` is the noise's density, as a share of the carrier's power.
    pub fn of(baseband: &Baseband, audio: Passband, noise_per_hz: f64) -> Self {
        let (samples, rate_hz) = (&baseband.samples, baseband.rate_hz);
        let per_radian = (rate_hz / TAU) as f32;
        let pairs = samples.windows(2);
        let raw: Vec<f32> = pairs
            .map(|pair| per_radian * (pair[1] * pair[0].conj()).arg())
            .collect();
        let taps = taps(audio, rate_hz);
        let mut hz = filtered(&raw, &taps);
        // Noise and other signals move the logarithm of the amplitude as much as they do the phase.
        let swell = |pair: &[Complex32]| {
            let (old, new) = (pair[0].norm_sqr(), pair[1].norm_sqr());
            per_radian * (new - old) / (new + old).max(f32::MIN_POSITIVE)
        };
        let swells: Vec<f32> = samples.windows(2).map(swell).collect();
        let rest = |raw: &[f32], kept: &[f32]| {
            let pairs = raw.iter().skip(taps.len() / 2).zip(kept);
            let rest: Vec<f32> = pairs.map(|(raw, kept)| raw - kept).collect();
            let blocks = rest.chunks_exact((LEFT_OUT_BLOCK_S * rate_hz) as usize);
            let power = |block: &[f32]| f64::from(dot(block, block)) / block.len() as f64;
            blocks.map(power).collect::<Vec<_>>()
        };
        let foreign = mean(rest(&swells, &filtered(&swells, &taps)));
        let most = rest(&raw, &hz).into_iter().fold(0.0, f64::max);
        hz.iter_mut()
            .for_each(|hz| *hz += baseband.center_hz as f32);
        let kept = samples.iter().skip(taps.len() / 2).take(hz.len());
        // A discriminator's noise rises with the square of the frequency.
        let step_hz = audio.stop_hz / 50.0;
        let beats_hz = steps(0.0..audio.stop_hz, step_hz).map(|hz| hz * audio.gain(hz));
        let weighted = beats_hz.clone().map(|hz| hz * hz);
        Self {
            envelope: kept.map(|z| z.norm_sqr().sqrt()).collect(),
            hz,
            rate_hz,
            noise_hz: (noise_per_hz * step_hz * weighted.sum::<f64>()).sqrt(),
            noise_ripple: 2.5 * (noise_per_hz * baseband.width_hz / 2.0).sqrt(),
            beat_hz: beats_hz.fold(0.0, f64::max),
            left_out_hz: LEFT_OUT_CREST * (most - NOISE_SWING * foreign).max(0.0).sqrt(),
        }
    }

    /// Drops the start, for as long as the carrier is still on its way to its frequency.
    pub fn skip_settling(&mut self) {
        let step = (SETTLING_STEP_S * self.rate_hz) as usize;
        let final_hz = weighted_mean(&self.hz[self.hz.len() / 3..]);
        let most = ((MOST_SETTLING_S * self.rate_hz) as usize).min(self.hz.len() / 3);
        let is_settling = |&first: &usize| {
            (weighted_mean(&self.hz[first..first + 2 * step]) - final_hz).abs() > SETTLED_HZ
        };
        let starts = (0..most.saturating_sub(step)).step_by(step);
        let skipped = step * starts.take_while(is_settling).count();
        self.hz.drain(..skipped);
        self.envelope.drain(..skipped);
    }

    /// The mean. Its uncertainty is the scatter of its parts, which noise, drift and hum all raise.
    pub fn carrier_hz(&self) -> Estimate {
        const PARTS: usize = 6;
        let parts = self.hz.chunks_exact((self.hz.len() / PARTS).max(1));
        let means: Vec<f64> = parts.map(weighted_mean).collect();
        let scatter_hz = (variance(&means) / PARTS as f64).sqrt();
        Estimate::new(weighted_mean(&self.hz), 0.5 + 4.0 * scatter_hz)
    }

    /// Midway between the two frequencies of a shift-keyed signal, however unequal their shares.
    /// `None` if only one was sent.
    pub fn keyed_center_hz(&self) -> Option<Estimate> {
        let values = || self.hz.iter().copied();
        let [low, high] = [0.03, 0.97].map(|share| quantile(values(), share));
        let parting = low.midpoint(high);
        let lower = f64::from(median(values().filter(|&hz| hz <= parting)));
        let upper = f64::from(median(values().filter(|&hz| hz > parting)));
        // Soft keying leaves the rarer frequency short of its mark, and then the two midpoints differ.
        let center_hz = lower.midpoint(upper);
        let doubt_hz = 0.5 + self.noise_hz + (center_hz - f64::from(parting)).abs();
        let is_keyed = f64::from(high - low) > 20.0 + 8.0 * self.noise_hz;
        is_keyed.then_some(Estimate::new(center_hz, doubt_hz))
    }

    /// The greater of the peaks above and below the carrier.
    ///
    /// A click or a lost sample makes a peak of any height, and dents the envelope too. Such peaks
    /// are left out of the value and put in the uncertainty.
    pub fn peak_deviation_hz(&self, carrier_hz: f64) -> Estimate {
        let blocks = self.blocks(carrier_hz);
        let usual_ripple = median(blocks.iter().map(|block| block.ripple));
        let is_dented = |block: &&Block| block.ripple > 0.01 + 3.0 * usual_ripple;
        let are_rare = blocks.iter().filter(is_dented).count() <= 4 + blocks.len() / 50;
        let sound = blocks.iter().filter(|it| !(are_rare && is_dented(it)));
        let peak_hz = self.steady_peak(sound.map(|block| block.peak_hz));
        let worst_hz = self.steady_peak(blocks.iter().map(|block| block.peak_hz));
        // Another signal in the channel, or a DC spike, moves the frequency as much as the envelope.
        let beat_hz = self.beat_hz.max(peak_hz + carrier_hz.abs());
        let interference = (usual_ripple - self.noise_ripple).max(0.0) * beat_hz;
        let doubt_hz = PEAK_SHARE_OF_DOUBT * peak_hz + 3.0 * self.noise_hz + interference;
        Estimate::new(peak_hz, doubt_hz + (worst_hz - peak_hz).max(0.0))
    }

    /// The mean of the peaks that noise can't tell from the highest, less what noise adds to each.
    fn steady_peak(&self, peaks_hz: impl Iterator<Item = f64> + Clone) -> f64 {
        let top_hz = peaks_hz.clone().fold(0.0, f64::max);
        let alike = peaks_hz.filter(|&hz| hz >= top_hz - 3.0 * self.noise_hz);
        (mean(alike) - 1.5 * self.noise_hz).max(0.0)
    }

    fn blocks(&self, carrier_hz: f64) -> Vec<Block> {
        let length = (BLOCK_S * self.rate_hz) as usize;
        let block = |(index, hz): (usize, &[f32])| {
            // The filter spreads a click beyond its own block.
            let first = (index * length).saturating_sub(length / 8);
            let end = ((index + 1) * length + length / 8).min(self.envelope.len());
            let [low, high] = extremes(hz);
            let [weakest, strongest] = extremes(&self.envelope[first..end]);
            Block {
                peak_hz: (high - carrier_hz).max(carrier_hz - low),
                ripple: (strongest - weakest) / (strongest + weakest).max(f64::MIN_POSITIVE),
            }
        };
        self.hz.chunks(length).enumerate().map(block).collect()
    }
}

struct Block {
    peak_hz: f64,
    /// The depth of the envelope's modulation.
    ripple: f64,
}

fn filtered(values: &[f32], taps: &[f32]) -> Vec<f32> {
    values.windows(taps.len()).map(|it| dot(it, taps)).collect()
}

fn extremes(values: &[f32]) -> [f64; 2] {
    let widen = |[low, high]: [f32; 2], &value: &f32| [low.min(value), high.max(value)];
    let extremes = values.iter().fold([f32::MAX, f32::MIN], widen);
    extremes.map(f64::from)
}

/// Under a Hann window, so that part of a cycle of the modulation at either end doesn't count.
fn weighted_mean(values: &[f32]) -> f64 {
    let count = values.len() as f64;
    let weight = |index: usize| hann((index as f64 + 0.5) / count);
    let weighted = values.iter().enumerate();
    let sum: f64 = weighted.map(|(at, &it)| weight(at) * f64::from(it)).sum();
    sum / (count / 2.0).max(1.0)
}

/// By frequency sampling, with a gain of exactly one at 0 Hz.
fn taps(passband: Passband, rate_hz: f64) -> Vec<f32> {
    let reach = (TAP_REACH_CYCLES * rate_hz / (passband.stop_hz - passband.flat_hz)) as i32;
    let step_hz = passband.stop_hz / 200.0;
    let tap = |index: i32| -> f64 {
        let term = |hz: f64| passband.gain(hz) * (TAU * hz * f64::from(index) / rate_hz).cos();
        let band_hz = step_hz / 2.0..passband.stop_hz;
        steps(band_hz, step_hz).map(term).sum()
    };
    let taps: Vec<f64> = (-reach..=reach).map(tap).collect();
    let sum: f64 = taps.iter().sum();
    taps.iter().map(|tap| (tap / sum) as f32).collect()
}
