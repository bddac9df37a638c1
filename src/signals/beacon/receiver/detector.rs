//! Finds carriers as they come on, anywhere in the view, in a spectrogram.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use crate::dsp::{hann, median};

/// Frames overlap by half, so one lies wholly within the plain carrier.
const FRAME_S: f64 = 0.085;
/// Noise passes this many times its mean in one bin of 60 million.
const THRESHOLD: f32 = 18.0;
/// A carrier is new if its bin has grown so many times over so many frames.
const GROWTH: f32 = 3.0;
const GROWTH_FRAMES: usize = 4;
/// The noise is taken as level over so many bins, which are a little under a channel.
const BAND_BINS: usize = 224;
const MOST_PER_FRAME: usize = 3;

#[derive(Clone, Copy, Debug)]
pub struct Onset {
    /// The middle of its frame.
    pub time_s: f64,
    pub hz: f64,
    pub power: f32,
    /// Over the noise in a bin.
    pub ratio: f32,
}

pub struct Detector {
    fft: Arc<dyn Fft<f32>>,
    window: Vec<f32>,
    spectrum: Vec<Complex32>,
    scratch: Vec<Complex32>,
    bin_hz: f64,
    bins: Range<isize>,
    /// The powers of those bins in the last few frames, the oldest first.
    past: VecDeque<Vec<f32>>,
}

impl Detector {
    pub fn new(rate_hz: f64, seen_hz: &Range<f64>) -> Self {
        // A power of two, or three times one, whichever is nearer.
        let wanted = FRAME_S * rate_hz;
        let sizes = [1.0, 3.0].map(|odd: f64| odd * (wanted / odd).log2().round().exp2());
        let is_nearer = (sizes[0] - wanted).abs() > (sizes[1] - wanted).abs();
        let size = sizes[usize::from(is_nearer)] as usize;
        let fft = FftPlanner::new().plan_fft_forward(size);
        let bin_hz = rate_hz / size as f64;
        Self {
            window: (0..size).map(|it| hann(it as f32 / size as f32)).collect(),
            spectrum: vec![Complex32::ZERO; size],
            scratch: vec![Complex32::ZERO; fft.get_inplace_scratch_len()],
            fft,
            bin_hz,
            bins: (seen_hz.start / bin_hz) as isize..(seen_hz.end / bin_hz) as isize,
            past: VecDeque::new(),
        }
    }

    pub fn frame_len(&self) -> usize {
        self.window.len()
    }

    /// Takes the next frame, and returns its strongest new carriers.
    pub fn take(&mut self, frame: &[Complex32], time_s: f64) -> Vec<Onset> {
        for ((bin, sample), weight) in self.spectrum.iter_mut().zip(frame).zip(&self.window) {
            *bin = Complex32::new(sample.re * weight, sample.im * weight);
        }
        (self.fft).process_with_scratch(&mut self.spectrum, &mut self.scratch);
        let size = self.spectrum.len();
        self.spectrum
            .rotate_left(self.bins.start.rem_euclid(size as isize) as usize);
        let powers = self.spectrum[..self.bins.len()].iter();
        let powers: Vec<f32> = powers.map(|z| z.re * z.re + z.im * z.im).collect();

        let is_full = self.past.len() == GROWTH_FRAMES;
        let earlier = self.past.pop_front_if(|_| is_full).unwrap_or_default();
        let mut found = Vec::new();
        for first in (0..powers.len()).step_by(BAND_BINS) {
            let end = powers.len().min(first + BAND_BINS);
            let around = &powers[end.saturating_sub(BAND_BINS)..end];
            let floor = median(around.iter().step_by(2).copied()) / std::f32::consts::LN_2 + 1e-12;
            let was = |bin: usize| earlier.iter().skip(bin.max(1) - 1).take(3);
            let is_new = |&bin: &usize| {
                powers[bin] > THRESHOLD * floor && was(bin).all(|it| powers[bin] > GROWTH * it)
            };
            let strongest = (first..end)
                .filter(is_new)
                .max_by(|&a, &b| powers[a].total_cmp(&powers[b]));
            found.extend(strongest.map(|bin| Onset {
                time_s,
                hz: (self.bins.start + bin as isize) as f64 * self.bin_hz,
                power: powers[bin],
                ratio: powers[bin] / floor,
            }));
        }
        self.past.push_back(powers);
        found.sort_by(|a, b| b.power.total_cmp(&a.power));
        found.truncate(MOST_PER_FRAME);
        found
    }
}
