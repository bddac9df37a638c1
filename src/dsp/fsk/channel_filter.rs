//! Cuts one signal out of the front end's output: a windowed-sinc band-pass that decimates, by
//! overlap-save fast convolution. The tones alias, which is harmless: they stay apart.

use std::f64::consts::TAU;
use std::sync::Arc;

use num_complex::{Complex32, Complex64};
use rustfft::{Fft, FftPlanner};

use crate::dsp::sine::{Oscillator, narrow};
use crate::dsp::window::{hann, sinc};

/// This wide on each side, it shuts out the neighbors. It suits a shift of up to about twice the baud.
pub const HALF_WIDTH_CYCLES: f32 = 1.7;
pub const SAMPLES_PER_BIT: usize = 8;
/// How far the taps reach on each side.
pub const REACH_BITS: usize = 3;
const BLOCK_BITS: usize = 48;
const BINS: usize = BLOCK_BITS * SAMPLES_PER_BIT;

pub struct ChannelFilter {
    /// Of the input.
    samples_per_bit: usize,
    /// Of the low-pass, over the length of the transform.
    taps: Vec<f32>,
    forward: Arc<dyn Fft<f32>>,
    inverse: Arc<dyn Fft<f32>>,
}

impl ChannelFilter {
    pub fn new(samples_per_bit: usize) -> Self {
        let (length, mut planner) = (BLOCK_BITS * samples_per_bit, FftPlanner::new());
        let tap = |tap: usize| {
            let bit = tap as f32 / samples_per_bit as f32 - REACH_BITS as f32;
            let window = hann(0.5 + bit / (2 * REACH_BITS) as f32);
            window * 2.0 * HALF_WIDTH_CYCLES * sinc(2.0 * HALF_WIDTH_CYCLES * bit)
                / (samples_per_bit * length) as f32
        };
        Self {
            samples_per_bit,
            taps: (0..2 * REACH_BITS * samples_per_bit).map(tap).collect(),
            forward: planner.plan_fft_forward(length),
            inverse: planner.plan_fft_inverse(BINS),
        }
    }

    /// The channel about `centre_cycles`, less the taps' reach at each end. `wide` is whole bits.
    pub fn cut(&self, wide: &[Complex32], centre_cycles: f64) -> Vec<Complex32> {
        let (length, per_bit) = (self.forward.len(), self.samples_per_bit);
        let scratch_len = [&self.forward, &self.inverse].map(|it| it.get_inplace_scratch_len());
        let mut scratch = vec![Complex32::ZERO; scratch_len[0].max(scratch_len[1])];

        let radians = TAU * centre_cycles / per_bit as f64;
        let first = Complex64::cis(-radians * (REACH_BITS * per_bit) as f64);
        let mut oscillator = Oscillator::new(first, radians);
        let shifted = |tap: &f32| narrow(oscillator.advance()) * tap;
        let mut block: Vec<Complex32> = self.taps.iter().map(shifted).collect();
        block.resize(length, Complex32::ZERO);
        self.forward.process_with_scratch(&mut block, &mut scratch);
        // Beyond as many bins as the output has, the filter lets nothing by.
        let lowest = (centre_cycles * BLOCK_BITS as f64) as isize - BINS as isize / 2;
        let lowest = lowest.rem_euclid(length as isize) as usize;
        let gain = |bin: usize| (bin % length, block[bin % length].conj());
        let mut gains: Vec<(usize, Complex32)> = (lowest..lowest + BINS).map(gain).collect();
        gains.rotate_right(lowest % BINS);

        let hop_bits = BLOCK_BITS - 2 * REACH_BITS;
        let count = (wide.len() / per_bit).saturating_sub(2 * REACH_BITS) * SAMPLES_PER_BIT + 1;
        let mut channel = Vec::with_capacity(count + BINS);
        for start in (0..).step_by(hop_bits * per_bit) {
            if channel.len() >= count {
                break;
            }
            block.clear();
            block.extend_from_slice(&wide[start..wide.len().min(start + length)]);
            block.resize(length, Complex32::ZERO);
            self.forward.process_with_scratch(&mut block, &mut scratch);
            let done = channel.len();
            channel.extend(gains.iter().map(|&(bin, gain)| block[bin] * gain));
            (self.inverse).process_with_scratch(&mut channel[done..], &mut scratch);
            channel.truncate(done + hop_bits * SAMPLES_PER_BIT);
        }
        channel.truncate(count);
        channel
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tone_keeps_its_level_and_phase_across_blocks_and_its_neighbor_is_gone() {
        for centre in [3.9, 17.03, 30.4] {
            let tone = |cycles: f64, bit: f64| narrow(Complex64::cis(TAU * cycles * bit));
            let wide: Vec<Complex32> = (0..48 * 150)
                .map(|sample| f64::from(sample) / 48.0)
                .map(|bit| tone(centre + 0.85, bit) + 3.0 * tone(centre - 3.0, bit))
                .collect();
            let channel = ChannelFilter::new(48).cut(&wide, centre);
            assert_eq!(channel.len(), 144 * 8 + 1);
            for (index, sample) in channel.iter().enumerate() {
                let expected = tone(centre + 0.85, 3.0 + index as f64 / 8.0);
                assert!((sample - expected).norm() < 0.01, "{centre}: {index}");
            }
        }
    }
}
