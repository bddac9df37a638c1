//! Where each weak sender's carrier is, by the symmetry of its sidebands, and when another takes over.

use std::ops::Range;

use num_complex::Complex32;
use rustfft::FftPlanner;

use super::bursts::{FRAME_LEN, MOST_OFFSET_HZ};
use crate::dsp::iq::RATE;
use crate::dsp::median;

/// The spectrum is compared with its mirror image in cells of 47 Hz, out to 4.6 kHz.
const CELL_BINS: usize = 4;
const CELL_HZ: f64 = CELL_BINS as f64 * RATE.hz() as f64 / FRAME_LEN as f64;
const MIRRORED_CELLS: usize = 98;
/// On each side of the channel.
const CELLS: usize = (MOST_OFFSET_HZ / CELL_HZ) as usize + MIRRORED_CELLS;
/// A sender is looked for in this many frames at a time, and must be found this many times running.
const LOOK_FRAMES: usize = 3;
const LEAST_LOOKS: usize = 3;
/// Two axes this many half cells apart are two senders'.
const OTHER_AXIS: usize = 5;

/// A stretch of the samples with one carrier.
pub struct Station {
    pub samples: Range<usize>,
    pub offset_hz: f64,
    pub power: f32,
    pub noise_per_hz: f32,
}

/// The stations in order of time. Together they take up all the samples.
pub fn find(samples: &[Complex32]) -> Vec<Station> {
    let transform = FftPlanner::new().plan_fft_forward(FRAME_LEN);
    let spectrum = |frame: &[Complex32; FRAME_LEN]| {
        let mut bins = frame.to_vec();
        transform.process(&mut bins);
        bins.rotate_right(CELLS * CELL_BINS);
        let cells = bins.as_chunks::<CELL_BINS>().0[..2 * CELLS].iter();
        let power = |bins: &[Complex32; CELL_BINS]| bins.iter().map(Complex32::norm_sqr).sum();
        cells.map(power).collect()
    };
    let spectra: Vec<Vec<f32>> = samples.as_chunks().0.iter().map(spectrum).collect();
    let axes = spectra.windows(LOOK_FRAMES).map(|it| axis(&mean_of(it)));
    let mut edges = changes(&axes.collect::<Vec<_>>());
    edges.insert(0, 0);
    edges.push(spectra.len());
    let sample = |frame: usize| match frame == spectra.len() {
        true => samples.len(),
        false => frame * FRAME_LEN,
    };
    let station = |&[first, end]: &[usize; 2]| {
        describe(&mean_of(&spectra[first..end]), sample(first)..sample(end))
    };
    edges.array_windows().map(station).collect()
}

/// The frames at which one steady axis gives way to another.
fn changes(axes: &[usize]) -> Vec<usize> {
    let is_same = |one: usize, other: usize| one.abs_diff(other) < OTHER_AXIS;
    let looks = axes.windows(LEAST_LOOKS).enumerate();
    let steady = looks.filter(|(_, axes)| axes.iter().all(|&it| is_same(it, axes[0])));
    let steady: Vec<(usize, usize)> = steady.map(|(first, axes)| (first, axes[0])).collect();
    let change = |&[(before, old), (after, new)]: &[(usize, usize); 2]| {
        let span = LOOK_FRAMES + LEAST_LOOKS - 1;
        (!is_same(old, new)).then_some((before + span + after) / 2)
    };
    steady.array_windows().filter_map(change).collect()
}

/// Each cell's share of the mean power.
fn mean_of(spectra: &[Vec<f32>]) -> Vec<f32> {
    let scale = 1.0 / (spectra.len() * FRAME_LEN * FRAME_LEN) as f32;
    let mean = |cell: usize| scale * spectra.iter().map(|it| it[cell]).sum::<f32>();
    (0..2 * CELLS).map(mean).collect()
}

fn describe(cells: &[f32], samples: Range<usize>) -> Station {
    let axis = axis(cells);
    let is_near = |index: usize| (2 * index + 1).abs_diff(axis) < 2 * MIRRORED_CELLS;
    let side = |near: bool| {
        let cells = cells.iter().enumerate();
        cells.filter_map(move |(index, &power)| (is_near(index) == near).then_some(power))
    };
    let floor = median(side(false));
    let excess: f32 = side(true).map(|power| power - floor).sum();
    Station {
        samples,
        // A bin's frequency is at its middle, half a bin inside its cell's edge.
        offset_hz: (axis as f64 / 2.0 - CELLS as f64 - 0.5 / CELL_BINS as f64) * CELL_HZ,
        power: excess.max(floor * MIRRORED_CELLS as f32 / 4.0),
        noise_per_hz: floor / CELL_HZ as f32,
    }
}

/// The place, in half cells from the first one's edge, about which the power over the noise is most
/// like its mirror image.
fn axis(cells: &[f32]) -> usize {
    let floor = median(cells.iter().copied());
    // The root keeps one strong line from pairing with any other.
    let excess: Vec<f32> = cells.iter().map(|it| it.sqrt() - floor.sqrt()).collect();
    let likeness = |axis: usize| -> f32 {
        let (below, above) = (&excess[..axis / 2], &excess[axis.div_ceil(2)..]);
        let pairs = below.iter().rev().zip(above).take(MIRRORED_CELLS);
        pairs.map(|(lower, upper)| lower * upper).sum()
    };
    let axes = 2 * MIRRORED_CELLS..2 * (cells.len() - MIRRORED_CELLS);
    let best = (axes.map(|axis| (axis, likeness(axis)))).max_by(|a, b| a.1.total_cmp(&b.1));
    best.map_or(cells.len(), |(axis, _)| axis)
}
