//! Re-making a signal from steady tones, and weighing what is left over.
//!
//! Every permitted signal is a row of steady tones. Each tone gets its own level and phase, so any
//! generator's signal fits, while speech, noise or a second call stays in the leftover.

use std::cell::OnceCell;
use std::f64::consts::TAU;
use std::ops::{Add, Range};

use num_complex::Complex64;

use super::refusal::Refusal;
use crate::dsp::Clip;

/// How far below a signal everything else must lie to count as nothing.
pub const CLEAN_DB: f64 = -42.0;
/// The limit where tones change, which filters and coarse sample rates smear.
const SMEARED_DB: f64 = -10.0;
/// A longer tone is fitted in pieces, so that its frequency needn't be exact.
const PIECE_S: f64 = 0.02;
/// The leftover is judged over this much audio at a time, so that a short burst can't average out.
const WINDOW_S: f64 = 0.015;
/// Rounding to 8 or 16 bits is excused only in a signal this far above it.
const ROUNDING_DB: f64 = -20.0;

/// The middle of both bands' tones.
const CENTRE_HZ: f64 = 1700.0;

/// Seconds from the start of the clip.
pub type Span = Range<f64>;

/// One steady tone.
#[derive(Clone, Debug)]
pub struct Run {
    pub span: Span,
    pub hz: f64,
}

/// Sums of squares over some samples, before and after a tone is taken out.
#[derive(Clone, Copy, Debug, Default)]
pub struct Fit {
    count: usize,
    energy: f64,
    pub leftover: f64,
}

pub struct Audio<'a> {
    samples: &'a [f32],
    rate_hz: f64,
    /// The power of one step of the format that the samples were stored in.
    rounding_power: f64,
    in_band: OnceCell<Vec<f32>>,
}

pub fn power_ratio(db: f64) -> f64 {
    10f64.powf(db / 10.0)
}

pub fn shrink(span: &Span, margin_s: f64) -> Span {
    span.start + margin_s..span.end - margin_s
}

pub fn length_s(span: &Span) -> f64 {
    span.end - span.start
}

impl Fit {
    pub fn power(&self) -> f64 {
        self.energy / self.count.max(1) as f64
    }

    pub fn leftover_power(&self) -> f64 {
        self.leftover / self.count.max(1) as f64
    }

    pub fn tone_power(&self) -> f64 {
        self.power() - self.leftover_power()
    }

    pub fn leftover_share(&self) -> f64 {
        if self.energy > 0.0 {
            self.leftover / self.energy
        } else {
            1.0
        }
    }
}

impl Add for Fit {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            count: self.count + other.count,
            energy: self.energy + other.energy,
            leftover: self.leftover + other.leftover,
        }
    }
}

impl<'a> Audio<'a> {
    pub fn new(clip: &'a Clip) -> Self {
        let is_8_bit = clip
            .samples
            .windows(2)
            .all(|pair| ((pair[1] - pair[0]) * 256.0).fract() == 0.0);
        let step: f64 = if is_8_bit { 1.0 / 128.0 } else { 1.0 / 32768.0 };
        Self {
            samples: &clip.samples,
            rate_hz: f64::from(clip.rate.hz()),
            rounding_power: step * step,
            in_band: OnceCell::new(),
        }
    }

    /// The audio around the DSC tones, where a second call would lie. It falls to nothing at 0 and
    /// 3400 Hz, and so leaves out the ringing of filters and resamplers. It smears edges by 0.3 ms.
    pub fn in_band(&self) -> Audio<'_> {
        let lag = (self.rate_hz / CENTRE_HZ / 2.0).round() as usize;
        let filter = |window: &[f32]| window[lag] / 2.0 - (window[0] + window[2 * lag]) / 4.0;
        let filtered =
            || std::iter::repeat_n(0.0, lag).chain(self.samples.windows(2 * lag + 1).map(filter));
        Audio {
            samples: self.in_band.get_or_init(|| filtered().collect()),
            in_band: OnceCell::new(),
            ..*self
        }
    }

    pub fn seconds(&self) -> f64 {
        self.samples.len() as f64 / self.rate_hz
    }

    pub fn indices(&self, span: &Span) -> Range<usize> {
        let index = |time_s: f64| ((time_s * self.rate_hz).ceil() as usize).min(self.samples.len());
        index(span.start)..index(span.end.max(span.start))
    }

    pub fn power(&self, span: &Span) -> f64 {
        let samples = &self.samples[self.indices(span)];
        let energy: f64 = samples
            .iter()
            .map(|&sample| f64::from(sample).powi(2))
            .sum();
        energy / samples.len().max(1) as f64
    }

    /// The most power that is `limit_db` below a signal's, or is only the format's rounding.
    pub fn negligible_power(&self, signal_power: f64, limit_db: f64) -> f64 {
        signal_power * power_ratio(limit_db)
            + self
                .rounding_power
                .min(signal_power * power_ratio(ROUNDING_DB))
    }

    /// Takes out the sine of this frequency whose level and phase fit best.
    pub fn fit(&self, span: &Span, hz: f64) -> Fit {
        let samples = &self.samples[self.indices(span)];
        let step = Complex64::cis(TAU * hz / self.rate_hz);
        let (mut cos, mut sin) = (1.0, 0.0);
        let [
            mut energy,
            mut with_cos,
            mut with_sin,
            mut cos_cos,
            mut cos_sin,
        ] = [0.0; 5];
        for &sample in samples {
            let sample = f64::from(sample);
            energy += sample * sample;
            with_cos += sample * cos;
            with_sin += sample * sin;
            cos_cos += cos * cos;
            cos_sin += cos * sin;
            (cos, sin) = (cos * step.re - sin * step.im, cos * step.im + sin * step.re);
        }
        let sin_sin = samples.len() as f64 - cos_cos;
        let determinant = cos_cos * sin_sin - cos_sin * cos_sin;
        let explained = if determinant > 1e-9 {
            (with_cos * with_cos * sin_sin - 2.0 * with_cos * with_sin * cos_sin
                + with_sin * with_sin * cos_cos)
                / determinant
        } else {
            0.0
        };
        Fit {
            count: samples.len(),
            energy,
            leftover: (energy - explained).max(0.0),
        }
    }

    /// The frequency of a tone below 3400 Hz that fills every span, whatever its phase in each.
    ///
    /// In a sine, the samples either side of one add up to it times twice the cosine of the step.
    pub fn frequency(&self, spans: impl IntoIterator<Item = Span>) -> Option<f64> {
        let lag = (self.rate_hz / CENTRE_HZ / 4.0) as usize;
        let (mut sides, mut middle) = (0.0, 0.0);
        for span in spans {
            for window in self.samples[self.indices(&span)].windows(2 * lag + 1) {
                let sample = f64::from(window[lag]);
                sides += sample * (f64::from(window[0]) + f64::from(window[2 * lag]));
                middle += 2.0 * sample * sample;
            }
        }
        let hz = (sides / middle).acos() / TAU / lag as f64 * self.rate_hz;
        hz.is_finite().then_some(hz)
    }

    /// Requires the runs to explain nearly all of their audio, edges included.
    pub fn require_shape(&self, runs: &[Run]) -> Result<(), Refusal> {
        // Many generators move each change of tone to a whole sample.
        let margin_s = 0.6 / self.rate_hz;
        let runs = runs.iter().map(|run| Run {
            span: shrink(&run.span, margin_s),
            hz: run.hz,
        });
        self.require_leftover_below(runs, SMEARED_DB)
    }

    pub fn require_leftover_below(
        &self,
        runs: impl Iterator<Item = Run>,
        limit_db: f64,
    ) -> Result<(), Refusal> {
        let pieces: Vec<(f64, Fit)> = runs
            .flat_map(pieces)
            .map(|piece| (piece.span.start, self.fit(&piece.span, piece.hz)))
            .collect();
        let window_count = (WINDOW_S * self.rate_hz) as usize;
        for (first, &(at_s, _)) in pieces.iter().enumerate() {
            let mut sums = pieces[first..]
                .iter()
                .scan(Fit::default(), |sum, &(_, fit)| {
                    *sum = *sum + fit;
                    Some(*sum)
                });
            let Some(window) = sums.find(|sum| sum.count >= window_count) else {
                break;
            };
            if window.leftover
                > window.count as f64 * self.negligible_power(window.power(), limit_db)
            {
                return Err(Refusal::Impure {
                    at_s,
                    below_db: -10.0 * window.leftover_share().log10(),
                    limit_db,
                });
            }
        }
        Ok(())
    }
}

fn pieces(run: Run) -> impl Iterator<Item = Run> {
    let count = (length_s(&run.span) / PIECE_S).ceil();
    let edge = move |index: usize| run.span.start + length_s(&run.span) * index as f64 / count;
    (0..count as usize).map(move |index| Run {
        span: edge(index)..edge(index + 1),
        hz: run.hz,
    })
}
