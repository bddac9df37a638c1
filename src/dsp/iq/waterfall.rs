//! A capture's spectrum over time, in a bounded number of rows.

use std::collections::VecDeque;
use std::sync::Arc;

use num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use crate::dsp::window::hann;

pub const BIN_COUNT: usize = 1024;
pub const ROW_COUNT: usize = 160;
/// Of each block, no more frames than this are averaged. It is for the eye, not for a figure.
const MOST_FRAMES: usize = 4;

/// Powers from the lowest frequency to the highest. A full-scale carrier on a bin is 1.
pub type Row = Arc<[f32]>;

/// Each row holds the peak of its time, so that no short burst is averaged away.
pub struct Waterfall {
    transform: Arc<dyn Fft<f32>>,
    window: Vec<f32>,
    frame: Vec<Complex32>,
    /// The newest first.
    rows: VecDeque<Row>,
    row_samples: usize,
    /// When full it halves its resolution in time, where it would otherwise scroll.
    keeps_all: bool,
    peaks: Vec<f32>,
    taken: usize,
}

impl Waterfall {
    pub fn new(row_samples: usize, keeps_all: bool) -> Self {
        let weight = |index| hann(index as f32 / BIN_COUNT as f32) * 2.0 / BIN_COUNT as f32;
        Self {
            transform: FftPlanner::new().plan_fft_forward(BIN_COUNT),
            window: (0..BIN_COUNT).map(weight).collect(),
            frame: Vec::new(),
            rows: VecDeque::new(),
            row_samples: row_samples.max(BIN_COUNT),
            keeps_all,
            peaks: vec![0.0; BIN_COUNT],
            taken: 0,
        }
    }

    pub fn rows(&self) -> Vec<Row> {
        self.rows.iter().cloned().collect()
    }

    pub const fn row_samples(&self) -> usize {
        self.row_samples
    }

    /// Returns whether there is a new row.
    pub fn push(&mut self, samples: &[Complex32]) -> bool {
        self.taken += samples.len();
        let room = MOST_FRAMES * BIN_COUNT - self.frame.len();
        self.frame.extend(samples.iter().take(room));
        if self.frame.len() < BIN_COUNT {
            return false;
        }
        self.hold_peaks();
        if self.taken < self.row_samples {
            return false;
        }
        self.taken -= self.row_samples;
        self.rows.push_front(self.peaks[..].into());
        self.peaks.fill(0.0);
        if !self.keeps_all {
            self.rows.truncate(ROW_COUNT);
        } else if self.rows.len() == ROW_COUNT {
            let merged = |pair: &[Row]| -> Row {
                pair[0]
                    .iter()
                    .zip(&*pair[1])
                    .map(|(a, b)| a.max(*b))
                    .collect()
            };
            self.rows = self.rows.make_contiguous().chunks(2).map(merged).collect();
            self.row_samples *= 2;
        }
        true
    }

    /// Welch's method, with no overlap.
    fn hold_peaks(&mut self) {
        let mut sums = [0.0; BIN_COUNT];
        let count = self.frame.len() / BIN_COUNT;
        for frame in self.frame.chunks_exact_mut(BIN_COUNT) {
            for (sample, weight) in frame.iter_mut().zip(&self.window) {
                *sample *= weight;
            }
            self.transform.process(frame);
            frame.rotate_left(BIN_COUNT / 2);
            for (sum, bin) in sums.iter_mut().zip(frame) {
                *sum += bin.norm_sqr();
            }
        }
        self.frame.clear();
        for (peak, sum) in self.peaks.iter_mut().zip(sums) {
            *peak = peak.max(sum / count as f32);
        }
    }
}
