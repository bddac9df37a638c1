//! From a waveform and its clock to each bit's log-likelihood ratio.

use super::equalizer::equalized;
use super::waveform::{Clock, Waveform};
use crate::dsp::{decibels, mean, median};
use crate::signals::beacon::codec::{LONG_BITS, SHORT_BITS};

/// No bit is surer than this, since noise is never quite Gaussian.
const SUREST: f64 = 24.0;
/// Near an FM receiver's threshold some clicks are seen, and so others go unseen.
const SUREST_AMONG_CLICKS: f64 = 6.0;
/// With an Eb/N0 over this the receiver is well above its threshold, and what looks like a click is distortion.
pub const CLICK_FREE_DB: f64 = 23.0;
const CLICK_SIGMAS: f64 = 3.7;
/// The equalizer's outputs are taken if they are this many times clearer.
const LEAST_GAIN: f64 = 1.3;
/// The plain carrier is looked at for so many bits' time before bit 1.
const QUIET_BITS: u32 = 16;
/// A bit that is this many times rougher than most was hit by a click or another signal.
const ROUGH_RATIO: f64 = 3.0;

pub struct Slices {
    /// The matched filter's output for each bit, with a 1 positive. The recording may end early.
    outputs: Vec<f64>,
    /// What a click or hiss adds to each one's variance.
    excess: Vec<f64>,
    amplitude: f64,
    variance: f64,
    surest: f64,
    /// The mean square of the outputs just before bit 1.
    before: f64,
}

impl Slices {
    /// `noise` is a waveform with the same noise and no bits. IQ has one, and audio is equalized instead.
    pub fn new(waveform: &Waveform, noise: Option<&Waveform>, clock: Clock, polarity: f64) -> Self {
        let held = (waveform.samples.len() as f64 - clock.start) / clock.period + 0.2;
        let count = (held as usize).min(LONG_BITS);
        let output = |index: usize| polarity * waveform.bit(clock, index as f64);
        let mut outputs: Vec<f64> = (0..count).map(output).collect();
        let short = count.min(SHORT_BITS);
        let amplitude = median(outputs[..short].iter().map(|it| it.abs()));

        let rough: Vec<f64> = (0..count)
            .map(|it| roughness(waveform, clock, it))
            .collect();
        let usual = ROUGH_RATIO * median(rough[..short].iter().copied());
        let allowed = usual * clock.period.powi(2) + 0.05 * amplitude.powi(2);
        let excess = |rough: &f64| (rough * clock.period.powi(2) - allowed).max(0.0) / 2.0;
        let mut excess: Vec<f64> = rough.iter().map(excess).collect();

        let is_clean = |index: usize| index < short && excess[index] == 0.0;
        let mut eye = Eye::of(&outputs, is_clean);
        // An FM click at an edge is not rough, but it makes the output too large, and either way up.
        let mut is_click: Vec<bool> = outputs.iter().map(|&it| eye.is_outlier(it)).collect();
        if noise.is_none() {
            for _ in 0..2 {
                let better = equalized((waveform, clock), &outputs, eye.amplitude, is_clean);
                let better_eye = Eye::of(&better, is_clean);
                if better_eye.ratio() > LEAST_GAIN * eye.ratio() {
                    (outputs, eye) = (better, better_eye);
                }
            }
        }
        if decibels(eye.ratio() / 2.0) > CLICK_FREE_DB {
            is_click.fill(false);
        }
        (is_click.iter_mut().zip(&outputs)).for_each(|(is, &it)| *is |= eye.is_outlier(it));
        let Eye {
            amplitude,
            variance,
        } = eye;
        let heard = noise.map(|noise| {
            let halves = (-2 * QUIET_BITS as i32..2 * short as i32 - 1).map(f64::from);
            mean(halves.map(|half| noise.bit(clock, half / 2.0).powi(2)))
        });
        // So few bits may understate the noise by a quarter, unless the other arm bears them out.
        let variance = heard.map_or(1.3 * variance, |heard| {
            heard.midpoint(variance).max(0.85 * variance)
        });
        for (excess, _) in excess
            .iter_mut()
            .zip(is_click)
            .filter(|it| it.1 && noise.is_none())
        {
            *excess += 4.0 * amplitude * amplitude;
        }
        let clicks = excess[..short].iter().filter(|&&it| it > 0.0).count();
        let before = (2..2 + QUIET_BITS).map(|it| waveform.bit(clock, -f64::from(it)).powi(2));
        Self {
            outputs,
            excess,
            amplitude,
            variance,
            surest: if noise.is_none() && clicks > 1 {
                SUREST_AMONG_CLICKS
            } else {
                SUREST
            },
            before: mean(before),
        }
    }

    pub fn count(&self) -> usize {
        self.outputs.len()
    }

    pub fn ebn0(&self) -> f64 {
        self.amplitude.powi(2) / (2.0 * self.variance)
    }

    /// From bit 1 to bit 144. It is zero for a bit that the recording lacks.
    pub fn ratios(&self) -> Vec<f64> {
        let ratio = |index: usize| {
            let variance = self.variance + self.excess.get(index)?;
            Some(
                (2.0 * self.amplitude * self.outputs[index] / variance)
                    .clamp(-self.surest, self.surest),
            )
        };
        (0..LONG_BITS).map(|it| ratio(it).unwrap_or(0.0)).collect()
    }

    /// Whether plain carrier came before bit 1, and not the bits of a message that looks like a sync.
    pub fn follows_carrier(&self) -> bool {
        self.before < 2.0 * self.variance + 0.4 * self.amplitude.powi(2)
    }

    /// Whether the signal plainly ended at bit 112, leaving noise or a receiver's hiss.
    pub fn stops_short(&self) -> bool {
        let after = SHORT_BITS.min(self.count())..self.count();
        let is_hiss = |index: &usize| self.excess[*index] > self.variance;
        let hissing = after.clone().filter(is_hiss).count();
        let for_a_bit = |index: usize| {
            let variance = self.variance + self.excess[index];
            let half = (self.amplitude * self.outputs[index] / variance).abs();
            let log_cosh = half + ((1.0 + (-2.0 * half).exp()) / 2.0).ln();
            (log_cosh - self.amplitude.powi(2) / (2.0 * variance)).clamp(-4.0, 4.0)
        };
        let evidence: f64 = after.clone().map(for_a_bit).sum();
        after.len() >= 8 && (evidence < -16.0 || 4 * hissing > 3 * after.len())
    }
}

/// Outputs as a mixture of two Gaussians, at plus and minus the amplitude.
struct Eye {
    amplitude: f64,
    variance: f64,
}

impl Eye {
    /// By expectation-maximization.
    fn of(outputs: &[f64], is_clean: impl Fn(usize) -> bool) -> Self {
        let clean = (0..outputs.len()).filter(|&it| is_clean(it));
        let sizes: Vec<f64> = clean.map(|it| outputs[it].abs()).collect();
        let power = mean(sizes.iter().map(|it| it * it));
        let rest =
            |amplitude: f64| (power - amplitude * amplitude).max(1e-4 * power + f64::MIN_POSITIVE);
        let mut amplitude = mean(sizes.iter().copied());
        for _ in 0..5 {
            let slope = amplitude / rest(amplitude);
            amplitude = mean(sizes.iter().map(|it| it * (slope * it).tanh()));
        }
        let variance = rest(amplitude);
        Self {
            amplitude,
            variance,
        }
    }

    fn is_outlier(&self, output: f64) -> bool {
        output.abs() - self.amplitude
            > (0.3 * self.amplitude).max(CLICK_SIGMAS * self.variance.sqrt())
    }

    fn ratio(&self) -> f64 {
        self.amplitude.powi(2) / self.variance
    }
}

/// The variance of a bit's samples about the levels of its two halves, away from the edges.
fn roughness(waveform: &Waveform, clock: Clock, index: usize) -> f64 {
    let at =
        |part: f64| (clock.at(index as f64 + part).ceil() as usize).min(waveform.samples.len());
    let half = |first: f64| {
        let samples = || waveform.samples[at(first + 0.06)..at(first + 0.44)].iter();
        let level = mean(samples().map(|&it| f64::from(it)));
        mean(samples().map(|&it| (f64::from(it) - level).powi(2)))
    };
    half(0.0).midpoint(half(0.5))
}
