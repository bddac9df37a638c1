//! A weak transmission, tuned by the symmetry of its sidebands and cut to the width of a call.

use num_complex::Complex32;
use rustfft::FftPlanner;

use super::bursts::MOST_OFFSET_HZ;
use crate::dsp::rate::SampleRate;
use crate::dsp::{Line, iq, median};

/// Twelve samples a bit, and room for the third sidebands.
pub const RATE: SampleRate = match SampleRate::new(14_400) {
    Ok(rate) => rate,
    Err(_) => unreachable!(),
};
/// The channel's rate and this one, as whole numbers.
const RATIO: [usize; 2] = [10, 3];
/// The spectrum is compared with its mirror image in cells this wide, this far out.
const CELL_HZ: f64 = 50.0;
const MIRRORED_HZ: f64 = 4600.0;

pub struct Excerpt {
    /// The transform of the IQ at [`RATE`], with zeros after it. The carrier is near 0 Hz.
    bins: Vec<Complex32>,
    count: usize,
    /// The carrier's power, and that of the noise in a sample.
    pub power: f32,
    pub noise: f32,
}

impl Excerpt {
    /// The transmission takes up about `signal_share` of the samples.
    pub fn new(samples: &[Complex32], spike: Line, signal_share: f32) -> Self {
        let mut bins = samples.to_vec();
        if spike.cycles_per_sample.abs() < 0.5 {
            let phasor = spike.correlate(samples.iter().copied()) / samples.len() as f64;
            spike.subtract(phasor, &mut bins);
        }
        let unit = samples.len().div_ceil(RATIO[0]).next_power_of_two();
        let [size, kept] = RATIO.map(|part| (part * unit) as i64);
        bins.resize(size as usize, Complex32::ZERO);
        let transform = FftPlanner::new().plan_fft_forward(bins.len());
        transform.process(&mut bins);
        let at = |bin: i64| bins[bin.rem_euclid(size) as usize];

        let bin_hz = f64::from(iq::RATE.hz()) / size as f64;
        let cell_bins = (CELL_HZ / bin_hz).ceil() as i64;
        let cell_count = |hz: f64| (hz / bin_hz) as i64 / cell_bins;
        let (reach, mirrored) = (
            cell_count(MOST_OFFSET_HZ + MIRRORED_HZ),
            cell_count(MIRRORED_HZ),
        );
        let scale = 1.0 / (size as f32 * samples.len() as f32);
        let cell_power = |cell: i64| -> f32 {
            let bins = (cell * cell_bins..(cell + 1) * cell_bins).map(at);
            scale * bins.map(|bin| bin.norm_sqr()).sum::<f32>()
        };
        let cells: Vec<f32> = (-reach..reach).map(cell_power).collect();
        let axis = axis_of_symmetry(&cells, mirrored as usize);

        let is_near = |index: usize| (2 * index + 1).abs_diff(axis) < 2 * mirrored as usize;
        let side = |near: bool| {
            let cells = cells.iter().enumerate();
            cells.filter_map(move |(index, &power)| (is_near(index) == near).then_some(power))
        };
        let floor = median(side(false));
        let excess: f32 = side(true).map(|power| power - floor).sum();
        let noise = floor * kept as f32 / cell_bins as f32;

        let center = axis as i64 * cell_bins / 2 - reach * cell_bins;
        let in_order = (0..kept / 2).chain(-kept / 2..0);
        Self {
            bins: in_order.map(|bin| at(center + bin) / size as f32).collect(),
            count: samples.len() * RATIO[1] / RATIO[0],
            power: (excess / signal_share).max(noise / 10.0),
            noise,
        }
    }

    /// The IQ, through a filter that is given the distance from the carrier in Hz.
    pub fn filtered(&self, gain: impl Fn(f32) -> f32) -> Vec<Complex32> {
        let size = self.bins.len();
        let bin_hz = RATE.hz() as f32 / size as f32;
        let weighted = |(bin, value): (usize, &Complex32)| {
            value.scale(gain(bin.min(size - bin) as f32 * bin_hz))
        };
        let mut samples: Vec<Complex32> = self.bins.iter().enumerate().map(weighted).collect();
        let transform = FftPlanner::new().plan_fft_inverse(size);
        transform.process(&mut samples);
        samples.truncate(self.count);
        samples
    }
}

/// The place, in half cells from the first one's edge, about which the power over the noise is most
/// like its mirror image.
fn axis_of_symmetry(cells: &[f32], reach: usize) -> usize {
    let floor = median(cells.iter().copied());
    // The root keeps one strong line from pairing with any other.
    let excess: Vec<f32> = cells.iter().map(|it| it.sqrt() - floor.sqrt()).collect();
    let likeness = |axis: usize| -> f32 {
        let (below, above) = (&excess[..axis / 2], &excess[axis.div_ceil(2)..]);
        let pairs = below.iter().rev().zip(above).take(reach);
        pairs.map(|(lower, upper)| lower * upper).sum()
    };
    let scored = (2 * reach..2 * (cells.len() - reach)).map(|axis| (axis, likeness(axis)));
    let best = scored.max_by(|a, b| a.1.total_cmp(&b.1));
    best.map_or(cells.len(), |(axis, _)| axis)
}
