//! An energy detector for weak FM: a hump in the spectrum as wide as a call's first sidebands.
//!
//! It is all that an empty channel, or a strong one, costs: one FFT of each frame.

use std::ops::Range;
use std::sync::Arc;

use num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use crate::dsp::iq::{RATE, Tuning};
use crate::dsp::{hann, median, quantile};

/// 85 ms.
pub const FRAME_LEN: usize = 4096;
/// Bins are summed into cells of 375 Hz.
const CELL_BINS: usize = 32;
const CELL_HZ: f64 = CELL_BINS as f64 * RATE.hz() as f64 / FRAME_LEN as f64;
/// The next channel begins beyond this.
const SPAN_HZ: f64 = 12_000.0;
/// The hump reaches this many cells each way, and the second sidebands this many.
const HUMP_CELLS: usize = 7;
const SKIRT_CELLS: usize = 12;
/// How far off tune a call is looked for.
pub const MOST_OFFSET_HZ: f64 = 5500.0;
/// A hump over the noise beside it. Noise alone reaches this in about one frame of 100.
const LEAST_RATIO: f32 = 1.25;
/// With the carrier some 13 dB over the noise in 16 kHz, the discriminator does as well as any.
const STRONG_RATIO: f32 = 50.0;
/// A spur counts as no more than this many times the noise.
const MOST_CELL_RATIO: f32 = 2.5;
/// A burst goes on over this many frames that miss it.
const MOST_MISSED: u64 = 2;
/// A longer burst is cut into pieces of 4 s, which overlap by more than a call with its expansion.
const LONGEST_FRAMES: u64 = 48;
const OVERLAP_FRAMES: u64 = 15;

pub struct BurstFinder {
    transform: Arc<dyn Fft<f32>>,
    window: Vec<f32>,
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
    /// The cells that the capture holds, counted from the channel.
    cells: Range<i32>,
    /// Where among them the DC spike is.
    spike_cell: f64,
    frame: u64,
    /// In frames.
    open: Option<Range<u64>>,
}

impl BurstFinder {
    pub fn new(tuning: Tuning) -> Self {
        let seen_hz = tuning.seen_hz();
        let transform = FftPlanner::new().plan_fft_forward(FRAME_LEN);
        let cell = |hz: f64| (hz.clamp(-SPAN_HZ, SPAN_HZ) / CELL_HZ) as i32;
        // The sine window keeps a strong neighbor out, and wastes less of the frame than Hann's.
        let weight = |index| hann(index as f32 / FRAME_LEN as f32).sqrt();
        Self {
            window: (0..FRAME_LEN).map(weight).collect(),
            bins: Vec::new(),
            scratch: vec![Complex32::ZERO; transform.get_inplace_scratch_len()],
            transform,
            cells: cell(seen_hz.start)..cell(seen_hz.end),
            spike_cell: -tuning.offset_hz / CELL_HZ - f64::from(cell(seen_hz.start)),
            frame: 0,
            open: None,
        }
    }

    /// Takes a frame. Returns the samples of a burst that it ends.
    pub fn push(&mut self, samples: &[Complex32]) -> Option<Range<u64>> {
        let is_weak = self.holds_weak_signal(samples);
        self.frame += 1;
        if is_weak {
            self.open.get_or_insert(self.frame - 1..0).end = self.frame;
        }
        let open = self.open.clone()?;
        if self.frame > open.end + MOST_MISSED {
            return self.finish();
        }
        let is_long = open.end - open.start >= LONGEST_FRAMES;
        let piece = is_long.then(|| self.finish())?;
        self.open = Some(open.end - OVERLAP_FRAMES..open.end);
        piece
    }

    pub fn finish(&mut self) -> Option<Range<u64>> {
        let frames = self.open.take()?;
        Some(frames.start * FRAME_LEN as u64..frames.end * FRAME_LEN as u64)
    }

    /// The first sample of the burst that is still going on.
    pub fn open_since(&self) -> Option<u64> {
        Some(self.open.as_ref()?.start * FRAME_LEN as u64)
    }

    fn holds_weak_signal(&mut self, samples: &[Complex32]) -> bool {
        let mut cells = self.cell_powers(samples);
        let usual = median(cells.iter().copied());
        for (index, cell) in cells.iter_mut().enumerate() {
            if (index as f64 + 0.5 - self.spike_cell).abs() < 0.75 {
                *cell = cell.min(usual);
            }
        }
        let floor = quantile(cells.iter().copied(), 0.2);
        let limited: Vec<f32> = (cells.iter().map(|it| it.min(MOST_CELL_RATIO * floor))).collect();
        let total: f32 = limited.iter().sum();
        let mut is_found = false;
        for middle in HUMP_CELLS..(cells.len() + 1).saturating_sub(HUMP_CELLS) {
            let middle_hz = f64::from(self.cells.start + middle as i32) * CELL_HZ;
            let hump = middle - HUMP_CELLS..middle + HUMP_CELLS;
            let skirts = middle.saturating_sub(SKIRT_CELLS)..cells.len().min(middle + SKIRT_CELLS);
            if middle_hz.abs() > MOST_OFFSET_HZ || skirts.len() == cells.len() {
                continue;
            }
            // The strongest cells are left out, since a line may fill them.
            if quantile(cells[hump.clone()].iter().copied(), 0.8) > STRONG_RATIO * floor {
                return false;
            }
            let beside = total - limited[skirts.clone()].iter().sum::<f32>();
            let noise = beside / (cells.len() - skirts.len()) as f32;
            is_found |=
                limited[hump].iter().sum::<f32>() > LEAST_RATIO * noise * (2 * HUMP_CELLS) as f32;
        }
        is_found
    }

    fn cell_powers(&mut self, samples: &[Complex32]) -> Vec<f32> {
        self.bins.clear();
        let windowed = samples.iter().zip(&self.window).map(|(z, w)| z.scale(*w));
        self.bins.extend(windowed);
        self.transform
            .process_with_scratch(&mut self.bins, &mut self.scratch);
        let cells = self.bins.as_chunks::<CELL_BINS>().0;
        let power = |cell: i32| -> f32 {
            let bins = &cells[cell.rem_euclid(cells.len() as i32) as usize];
            bins.iter().map(Complex32::norm_sqr).sum()
        };
        self.cells.clone().map(power).collect()
    }
}
