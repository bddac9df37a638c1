//! An energy detector: each short frame's power in the channel, against the noise across the band.
//!
//! The noise is a low quantile of the same frame's bins, so no silence has to be heard first.

use std::ops::Range;
use std::sync::Arc;

use num_complex::{Complex32, Complex64};
use rustfft::{Fft, FftPlanner};

use super::density::{Density, around};
use super::limits::Limits;
use crate::dsp::{Line, hann, quantile};

pub const FRAME_S: f64 = 1.0 / BIN_HZ;
pub const BIN_HZ: f64 = 187.5;
/// A DC spike is no stronger than this: -24 dBFS.
pub const MOST_SPIKE_POWER: f64 = 0.004;

const NOISE_QUANTILE: f32 = 0.2;
/// The noise is averaged over about this many frames.
const NOISE_FRAMES: f64 = 16.0;
/// Power 30 dB under that in the bands to either side may be their splatter.
const SPLATTER_SHARE: f64 = 1e-3;
/// -120 dBFS, so that digital silence has a floor.
const LEAST_POWER: f64 = 1e-12;

#[derive(Clone, Copy)]
pub struct Frame {
    /// In the channel, less the DC spike.
    pub power: f64,
    /// What noise and the neighbors could put there.
    pub floor: f64,
}

pub struct Detector {
    transform: Arc<dyn Fft<f32>>,
    window: Vec<f32>,
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
    seen_hz: Range<f64>,
    assigned_hz: f64,
    search_hz: f64,
    spike_hz: f64,
    /// The most that the spike can account for, going by the least that was heard there.
    spike_power: f64,
    recent_spike_power: Option<f64>,
    noise_per_hz: Option<f64>,
    /// The last frame's.
    pub density: Density,
}

impl Detector {
    pub fn new(rate_hz: f64, limits: &Limits, planner: &mut FftPlanner<f32>) -> Self {
        let size = (rate_hz * FRAME_S).round() as usize;
        let transform = planner.plan_fft_forward(size);
        // The bins' powers then sum to the frame's mean power.
        let gain = (8.0f32 / 3.0).sqrt() / size as f32;
        let weight = |index| gain * hann(index as f32 / size as f32);
        Self {
            window: (0..size).map(weight).collect(),
            bins: Vec::new(),
            scratch: vec![Complex32::ZERO; transform.get_inplace_scratch_len()],
            transform,
            seen_hz: limits.seen_hz.clone(),
            assigned_hz: limits.assigned_hz(),
            search_hz: limits.search_hz(),
            spike_hz: limits.spike_hz,
            spike_power: MOST_SPIKE_POWER,
            recent_spike_power: None,
            noise_per_hz: None,
            density: Density::silent(0.0..0.0, BIN_HZ),
        }
    }

    pub fn frame_len(&self) -> usize {
        self.window.len()
    }

    pub fn take(&mut self, samples: &[Complex32]) -> Frame {
        self.bins.clear();
        let windowed = samples.iter().zip(&self.window).map(|(z, w)| z.scale(*w));
        self.bins.extend(windowed);
        self.transform
            .process_with_scratch(&mut self.bins, &mut self.scratch);
        let power = |bin: usize| f64::from(self.bins[bin].norm_sqr());
        self.density = Density::from_bins(self.bins.len(), BIN_HZ, self.seen_hz.clone(), power);

        let noise_per_hz = self.track_noise();
        let band_hz = around(self.assigned_hz, self.search_hz);
        let width_hz = band_hz.end.min(self.seen_hz.end) - band_hz.start.max(self.seen_hz.start);
        let power = self.density.power(band_hz.clone());
        let beside = (self.density).power(around(self.assigned_hz, 2.0 * self.search_hz)) - power;
        let spike = self.track_spike(band_hz);
        Frame {
            power: power - spike,
            floor: noise_per_hz * width_hz + SPLATTER_SHARE * (beside + spike) + LEAST_POWER,
        }
    }

    /// The amplitude and phase of what lies at the spike, in a frame that begins at `first_sample`.
    pub fn spike_in(&self, samples: &[Complex32], first_sample: u64) -> Complex64 {
        let line = Line {
            cycles_per_sample: self.spike_hz * FRAME_S / samples.len() as f64,
            first_sample,
        };
        let sum = line.correlate(samples.iter().zip(&self.window).map(|(z, w)| z.scale(*w)));
        sum / f64::from(self.window.iter().sum::<f32>())
    }

    /// A bin of noise has an exponential distribution, which relates its quantile to its mean.
    fn track_noise(&mut self) -> f64 {
        let cells = self.density.cells(self.seen_hz.clone()).step_by(2);
        let low = quantile(cells.map(|(_, power)| power), NOISE_QUANTILE);
        let now = low / -f64::from(1.0 - NOISE_QUANTILE).ln() / BIN_HZ;
        let usual = self.noise_per_hz.get_or_insert(now);
        // A key click lifts every bin for one frame, and must not hide the frames after it.
        *usual += (now.min(10.0 * *usual + LEAST_POWER) - *usual) / NOISE_FRAMES;
        *usual
    }

    /// The part of the band's power that the spike may account for.
    fn track_spike(&mut self, band_hz: Range<f64>) -> f64 {
        let near_hz = around(self.spike_hz, 3.0 * BIN_HZ);
        let shared_hz = near_hz.start.max(band_hz.start)..near_hz.end.min(band_hz.end);
        if shared_hz.is_empty() {
            return 0.0;
        }
        let now = self.density.power(shared_hz);
        let recent = self.recent_spike_power.get_or_insert(now);
        *recent += (now - *recent) / NOISE_FRAMES;
        self.spike_power = self.spike_power.min(4.0 * *recent);
        now.min(self.spike_power)
    }
}
