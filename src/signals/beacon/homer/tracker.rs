//! Follows the fundamental of a swept tone in a spectrogram, and gathers its sweeps into trains.

use std::sync::Arc;

use num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

use super::train::{HOP_S, LONGEST_GAP_S, Sweep, Train};
use crate::dsp::hann;
use crate::dsp::iq::Downconverter;
use crate::dsp::rate::SampleRate;

const RATE_HZ: f64 = 8000.0;
/// A frame of 16 ms, over which the fastest sweep moves little more than a bin.
const FRAME: usize = 128;
const HOP: usize = (HOP_S * RATE_HZ) as usize;
const BIN_HZ: f64 = RATE_HZ / FRAME as f64;
/// 190 to 2500 Hz, so that a sweep well out of its limits is still measured.
const BINS: std::ops::Range<usize> = 3..41;
/// A tone holds this share of their power. A line at a half or a third of it, with the second
/// share of the tone's, is the fundamental.
const TONE_SHARE: f32 = 0.3;
const FUNDAMENTAL_SHARE: f32 = 0.25;
/// The pitch moves less than this in a hop, and is lost after so many without it.
const LARGEST_STEP_HZ: f64 = 60.0;
const MOST_MISSED: f64 = 2.5;
/// These bound the memory. A longer train is measured in parts.
const LONGEST_SWEEP_S: f64 = 1.5;
const LONGEST_TRAIN_S: f64 = 60.0;

pub struct Tracker {
    downconverter: Downconverter,
    fft: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    waiting: Vec<Complex32>,
    frames: u64,
    /// The pitch being followed, and what has not fitted it since.
    points: Vec<[f64; 2]>,
    strays: Vec<[f64; 2]>,
    sweeps: Vec<Sweep>,
}

impl Tracker {
    pub fn new(rate: SampleRate) -> Self {
        Self {
            downconverter: Downconverter::new(rate.hz().into(), 0.0, RATE_HZ, 2500.0),
            fft: RealFftPlanner::new().plan_fft_forward(FRAME),
            window: (0..FRAME)
                .map(|it| hann(it as f32 / FRAME as f32))
                .collect(),
            waiting: Vec::new(),
            frames: 0,
            points: Vec::new(),
            strays: Vec::new(),
            sweeps: Vec::new(),
        }
    }

    /// Takes the next samples, and returns the trains that have now ended.
    pub fn push(&mut self, audio: impl Iterator<Item = f32>) -> Vec<Train> {
        let samples: Vec<f32> = audio.collect();
        self.downconverter.push_real(&samples, &mut self.waiting);
        let (mut first, mut ended) = (0, Vec::new());
        while first + FRAME <= self.waiting.len() {
            let time_s = self.frames as f64 * HOP_S + FRAME as f64 / 2.0 / RATE_HZ;
            let pitch_hz = self.pitch_hz(&self.waiting[first..first + FRAME]);
            ended.extend(self.follow(time_s, pitch_hz));
            (first, self.frames) = (first + HOP, self.frames + 1);
        }
        self.waiting.drain(..first);
        ended
    }

    pub fn finish(&mut self) -> Vec<Train> {
        [self.end_sweep(), self.end_train()]
            .into_iter()
            .flatten()
            .collect()
    }

    fn pitch_hz(&self, frame: &[Complex32]) -> Option<f64> {
        let mut input: [f32; FRAME] = std::array::from_fn(|it| frame[it].re * self.window[it]);
        let mut spectrum = [Complex32::ZERO; FRAME / 2 + 1];
        self.fft.process(&mut input, &mut spectrum).ok()?;
        let powers = spectrum.map(|z| z.re * z.re + z.im * z.im);
        let strongest = |bins: std::ops::Range<usize>| {
            (bins.start.max(BINS.start)..bins.end).max_by(|&a, &b| powers[a].total_cmp(&powers[b]))
        };
        let line = |bin: usize| powers[bin - 1] + powers[bin] + powers[bin + 1];
        let peak = strongest(BINS)?;
        if line(peak) <= TONE_SHARE * powers[BINS].iter().sum::<f32>() + 1e-12 {
            return None;
        }
        let is_line = |&bin: &usize| {
            line(bin) > FUNDAMENTAL_SHARE * line(peak)
                && powers[bin] > powers[bin - 1].max(powers[bin + 1])
        };
        let mut under = [3, 2]
            .into_iter()
            .filter_map(|order| strongest(peak / order..peak / order + 2));
        let bin = under.find(is_line).unwrap_or(peak);
        // A parabola through the logarithms of the three bins.
        let [below, at, above] = [bin - 1, bin, bin + 1].map(|it| f64::from(powers[it]).ln());
        let offset = 0.5 * (below - above) / (below - 2.0 * at + above);
        (offset.abs() <= 1.0).then_some((bin as f64 + offset) * BIN_HZ)
    }

    fn follow(&mut self, time_s: f64, pitch_hz: Option<f64>) -> Option<Train> {
        let last = self.points.last().copied();
        if let Some(hz) = pitch_hz {
            if last.is_none_or(|it| (hz - it[1]).abs() < LARGEST_STEP_HZ) {
                self.points.push([time_s, hz]);
                self.strays.clear();
            } else {
                self.strays
                    .retain(|it| (hz - it[1]).abs() < 2.0 * LARGEST_STEP_HZ);
                self.strays.push([time_s, hz]);
            }
        }
        let is_over = |[first, last]: [&[f64; 2]; 2]| {
            time_s - last[0] > MOST_MISSED * HOP_S || time_s - first[0] > LONGEST_SWEEP_S
        };
        let ends = self.points.first().zip(self.points.last());
        let ended = ends
            .is_some_and(|it| is_over(it.into()))
            .then(|| self.end_sweep());
        let next_s = self.points.first().map_or(time_s, |it| it[0]);
        let is_train_over =
            self.sweeps
                .first()
                .zip(self.sweeps.last())
                .is_some_and(|(first, last)| {
                    next_s - last.end_s() > LONGEST_GAP_S
                        || last.end_s() - first.start_s() > LONGEST_TRAIN_S
                });
        ended
            .flatten()
            .or_else(|| is_train_over.then(|| self.end_train())?)
    }

    fn end_sweep(&mut self) -> Option<Train> {
        let next = std::mem::take(&mut self.strays);
        let sweep = Sweep::new(std::mem::replace(&mut self.points, next))?;
        let is_apart = self.sweeps.last().is_some_and(|last| !sweep.follows(last));
        let ended = is_apart.then(|| self.end_train());
        self.sweeps.push(sweep);
        ended.flatten()
    }

    fn end_train(&mut self) -> Option<Train> {
        let sweeps = std::mem::take(&mut self.sweeps);
        let train = (sweeps.len() >= 2).then_some(Train(sweeps))?;
        train.sweeps_per_s().is_some().then_some(train)
    }
}
