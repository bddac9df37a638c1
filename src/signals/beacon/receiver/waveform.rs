//! A real signal that follows a burst's phase, with the matched filter, the frame sync and the bit clock.

use std::ops::Range;

use crate::dsp::rate::SampleRate;
use crate::dsp::{Clip, Estimate, LineFit, mean, median};
use crate::signals::beacon::burst::BIT_RATE;
use crate::signals::beacon::codec::{FrameSync, SHORT_BITS, SYNC_BITS};

pub const RATE_HZ: f64 = 8000.0;
/// What is kept on each side of the carrier: all but 3 % of the bits' energy.
pub const PASS_HZ: f64 = 3000.0;
/// Samples in a bit.
pub const PERIOD: usize = (RATE_HZ / BIT_RATE) as usize;

/// The two frame syncs are the same up to this bit, and opposite after it.
const COMMON_BITS: usize = 16;
/// The sync is looked for at bit rates this share apart, and so many of them to each side.
const RATE_STEP: f64 = 0.015;
const RATE_STEPS: i32 = 3;
/// Over a short message, this share of the rate is a tenth of a bit.
const FINE_RATE_STEP: f64 = 0.0009;
const FINE_RATE_STEPS: i32 = 18;
/// An edge is timed by the area over this many samples on each side of it.
const EDGE_REACH: f64 = 3.0;

/// In samples of a [`Waveform`].
#[derive(Clone, Copy, Debug)]
pub struct Clock {
    /// Of bit 1.
    pub start: f64,
    pub period: f64,
}

impl Clock {
    pub fn at(self, bits: f64) -> f64 {
        self.start + bits * self.period
    }

    /// Stretched about the middle of the sync, which is where that fixes it best.
    fn stretched(self, share: f64, shift: f64) -> Self {
        Self {
            start: self.start + shift - share * self.period * (SYNC_BITS / 2) as f64,
            period: self.period * (1.0 + share),
        }
    }
}

/// A place that looks like the first 24 bits.
#[derive(Clone, Copy, Debug)]
pub struct SyncMatch {
    pub clock: Clock,
    pub sync: FrameSync,
    /// -1 if the waveform is upside down.
    pub polarity: f64,
    score: f32,
}

pub struct Waveform {
    pub samples: Vec<f32>,
    /// Of the samples before each.
    sums: Vec<f64>,
    /// The matched filter's output for a bit that begins at each sample.
    matched: Vec<f32>,
}

impl Waveform {
    pub fn new(samples: Vec<f32>) -> Self {
        let mut sums = vec![0.0; samples.len() + 1];
        for (index, &sample) in samples.iter().enumerate() {
            sums[index + 1] = sums[index] + f64::from(sample);
        }
        let bit = |sums: &[f64]| (2.0 * sums[PERIOD / 2] - sums[0] - sums[PERIOD]) as f32;
        let matched = sums.windows(PERIOD + 1).map(bit).collect();
        Self {
            samples,
            sums,
            matched,
        }
    }

    /// Some of it, at half of full scale.
    pub fn clip(&self, indices: Range<usize>) -> Clip {
        let rate = SampleRate::new(RATE_HZ as u32).expect("8 kHz is a rate");
        let clip = Clip::new(rate, self.samples[indices].to_vec());
        clip.scaled(0.5 / clip.peak().max(f32::MIN_POSITIVE))
    }

    /// Each sample stands for the time from half a sample before it to half a sample after.
    pub fn integral(&self, position: f64) -> f64 {
        let position = (position + 0.5).clamp(0.0, self.samples.len() as f64);
        let whole = position as usize;
        let partial = self.samples.get(whole).map_or(0.0, |&it| f64::from(it));
        self.sums[whole] + (position - whole as f64) * partial
    }

    /// The matched filter, for the bit that begins so many bits after bit 1 does.
    pub fn bit(&self, clock: Clock, bits: f64) -> f64 {
        let at = |part: f64| self.integral(clock.at(bits + part));
        2.0 * at(0.5) - at(0.0) - at(1.0)
    }

    /// The best few places for bit 1 to begin, by correlation, the best first.
    pub fn syncs(&self, starts: Range<usize>, most: usize) -> Vec<SyncMatch> {
        let mut found = Vec::new();
        for step in -RATE_STEPS..=RATE_STEPS {
            let period = PERIOD as f64 * (1.0 + RATE_STEP * f64::from(step));
            let reach = (period * SYNC_BITS as f64) as usize;
            let end = starts.end.min(self.matched.len().saturating_sub(reach));
            let count = end.saturating_sub(starts.start);
            let (mut common, mut mode) = (vec![0.0; count], vec![0.0; count]);
            for index in (0..SYNC_BITS).filter(|_| count > 0) {
                let sums = if index < COMMON_BITS {
                    &mut common
                } else {
                    &mut mode
                };
                let sign = if FrameSync::Live.bit(index + 1) {
                    1.0
                } else {
                    -1.0
                };
                let first = starts.start + (index as f64 * period).round() as usize;
                for (sum, output) in sums.iter_mut().zip(&self.matched[first..]) {
                    *sum += sign * output;
                }
            }
            let scores = common
                .iter()
                .zip(&mode)
                .map(|(a, b): (&f32, &f32)| a.abs() + b.abs());
            let scores: Vec<f32> = scores.collect();
            let least = 0.8 * scores.iter().copied().fold(0.0, f32::max);
            let is_peak = |&at: &usize| {
                scores[at] > least && scores[at] > scores[at - 1] && scores[at] >= scores[at + 1]
            };
            found.extend(
                (1..count.saturating_sub(1))
                    .filter(is_peak)
                    .map(|at| SyncMatch {
                        clock: Clock {
                            start: (starts.start + at) as f64 - 0.5
                                + (PERIOD as f64 - period) / 2.0,
                            period,
                        },
                        sync: FrameSync::BOTH[usize::from(common[at] * mode[at] < 0.0)],
                        polarity: common[at].signum().into(),
                        score: scores[at],
                    }),
            );
        }
        found.sort_by(|a, b| b.score.total_cmp(&a.score));
        let mut best: Vec<SyncMatch> = Vec::new();
        let middle = |it: &SyncMatch| it.clock.at((SYNC_BITS / 2) as f64);
        for each in found {
            let is_known =
                |it: &SyncMatch| (middle(it) - middle(&each)).abs() < PERIOD as f64 / 4.0;
            if best.len() < most && !best.iter().any(is_known) {
                best.push(each);
            }
        }
        best
    }

    /// The clock near a sync's that opens the eye widest over a short message.
    pub fn clock(&self, found: SyncMatch) -> Clock {
        let opening = |clock: &Clock| -> f32 {
            let first = clock.start + 1.0 + (clock.period - PERIOD as f64) / 2.0;
            let at = |index: usize| (first + index as f64 * clock.period) as usize;
            let output = |index| self.matched.get(at(index)).map_or(0.0, |it| it.abs());
            (0..SHORT_BITS).map(output).sum()
        };
        let shares = (-FINE_RATE_STEPS..=FINE_RATE_STEPS).map(|it| FINE_RATE_STEP * f64::from(it));
        let clocks = shares.flat_map(|it| [-1.0, 0.0, 1.0].map(|by| found.clock.stretched(it, by)));
        let scored = clocks.map(|clock| (opening(&clock), clock));
        let best = scored.max_by(|a, b| a.0.total_cmp(&b.0));
        best.map_or(found.clock, |it| it.1)
    }

    /// The least-squares line through the times of the edges, and the bit rate that it gives.
    pub fn refined(&self, mut clock: Clock, count: usize) -> (Clock, Estimate) {
        let outputs: Vec<f64> = (0..count).map(|it| self.bit(clock, it as f64)).collect();
        let height = median(outputs.iter().map(|it| it.abs())) / clock.period;
        let level = |half: usize| outputs[half / 2].signum() * [1.0, -1.0][half % 2];
        let edges = (1..2 * count).filter(|&half| level(half) != level(half - 1));
        let edges: Vec<(f64, f64)> = edges.map(|half| (half as f64 / 2.0, level(half))).collect();
        let mut doubt = 0.0;
        for _ in 0..4 {
            let area = |&(bits, _): &(f64, f64)| {
                let at = clock.at(bits);
                self.integral(at + EDGE_REACH) - self.integral(at - EDGE_REACH)
            };
            // Unequal half bits move rising and falling edges apart, which is no error of the clock.
            let bias = mean(edges.iter().map(area));
            let point = |edge: &(f64, f64)| {
                let late = -edge.1 * (area(edge) - bias) / (2.0 * height + f64::MIN_POSITIVE);
                [edge.0, late.clamp(-2.0 * EDGE_REACH, 2.0 * EDGE_REACH)]
            };
            let line = LineFit::through(&edges.iter().map(point).collect::<Vec<_>>());
            clock.start += line.intercept;
            clock.period += line.slope;
            doubt = 4.0 * (line.scatter / line.leverage).sqrt() + line.slope.abs();
        }
        let rate = RATE_HZ / clock.period;
        (
            clock,
            Estimate::new(rate, 0.005 + rate * doubt / clock.period),
        )
    }
}
