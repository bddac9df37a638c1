//! A few seconds of one channel, and the bit clocks that may be in it.
//!
//! How well the signal fits some bit pattern rises and falls once a bit, so that fit has a spectral
//! line at the baud. The line's frequency is the clock's rate, and its phase is the bits' edges.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::{Complex32, Complex64};

use super::timebase::tones_cycles;
use super::waveforms::{best_fits, half_turns};
use crate::dsp::fsk::{Baseband, BitClock, MatchedFilters, PerTone, narrow};
use crate::signals::nbdp::code::WORD_BITS;

pub const STEPS_PER_BIT: usize = 8;
const MISTUNINGS_CYCLES: [f64; 3] = [0.0, -0.09, 0.09];
const MAX_CLOCK_ERROR: f64 = 0.0125;
/// The line is summed over this many bits before the clocks are tried.
const CHUNK_BITS: usize = 8;

/// For each step into the bit, how well the signal fits from every bit on.
type Fits = [Vec<f32>; STEPS_PER_BIT];

/// A stretch of one channel, through its tones' filters at every eighth of a bit.
pub struct Window {
    pub bits: Range<f64>,
    pub center_cycles: f64,
    filters: MatchedFilters<WORD_BITS>,
    /// For each step into the bit, every bit's outputs. The higher tone is first.
    pub outputs: [Vec<PerTone<Complex32>>; STEPS_PER_BIT],
}

impl Window {
    pub fn new(baseband: &Baseband, bits: Range<f64>, center_cycles: f64) -> Self {
        let excerpt = baseband.excerpt(bits.start - 2.0..bits.end + 2.0, center_cycles);
        let filters = MatchedFilters::new(&excerpt, tones_cycles(center_cycles, false));
        let outputs = std::array::from_fn(|step| {
            let mut outputs = vec![[Complex32::ZERO; 2]; (bits.end - bits.start) as usize];
            let clock = BitClock {
                start_bit: bits.start + step as f64 / STEPS_PER_BIT as f64,
                bit_length: 1.0,
            };
            filters.fill(clock, 0.0, &mut outputs);
            outputs
        });
        Self {
            bits,
            center_cycles,
            filters,
            outputs,
        }
    }

    /// Both filters over each bit of a clock.
    pub fn outputs_at(&self, clock: BitClock) -> Vec<PerTone<Complex32>> {
        let count = ((self.bits.end - clock.start_bit) / clock.bit_length) as usize;
        let mut outputs = vec![[Complex32::ZERO; 2]; count];
        self.filters.fill(clock, 0.0, &mut outputs);
        outputs
    }

    /// The best clock and center if the phase jumps, and if it holds. After a slip the bit's length
    /// is `known`, and a short window would tell it less well.
    pub fn clocks(&self, known: Option<f64>) -> [(BitClock, f64); 2] {
        let coherent = MISTUNINGS_CYCLES.map(|mistuning| {
            let center_cycles = self.center_cycles + mistuning;
            let turns = half_turns(tones_cycles(center_cycles, false), 1.0);
            let fits = self.outputs.each_ref().map(|bits| best_fits(bits, turns));
            (self.bit_clock(&fits, known), center_cycles)
        });
        let coherent =
            coherent.into_iter().fold(
                coherent[0],
                |best, it| if it.0.1 > best.0.1 { it } else { best },
            );
        let contrast = |[b, y]: &PerTone<Complex32>| (b.norm_sqr() - y.norm_sqr()).abs();
        let contrasts = (self.outputs.each_ref()).map(|bits| bits.iter().map(contrast).collect());
        let noncoherent = (self.bit_clock(&contrasts, known), self.center_cycles);
        [noncoherent, coherent].map(|((clock, _), center_cycles)| (clock, center_cycles))
    }

    /// The clock at which the fit is best, and the strength of its line.
    fn bit_clock(&self, fits: &Fits, known: Option<f64>) -> (BitClock, f32) {
        let lines = lines(fits);
        let middle_bit = (lines.len() * CHUNK_BITS) as f64 / 2.0;
        let steps: [Complex32; 32] =
            std::array::from_fn(|step| Complex32::cis((TAU * step as f64 / 32.0) as f32));
        let try_length = |bit_length: f64| {
            let radians = -TAU * (1.0 / bit_length - 1.0);
            let turn = narrow(Complex64::cis(radians * CHUNK_BITS as f64));
            let mut phasor = narrow(Complex64::cis(
                radians * (CHUNK_BITS as f64 / 2.0 - middle_bit),
            ));
            let mut sums = [Complex32::ZERO; 2];
            for [first, second] in &lines {
                sums = [sums[0] + first * phasor, sums[1] + second * phasor * phasor];
                phasor *= turn;
            }
            let heights = steps.iter().map(|at| ((sums[0] + sums[1] * at) * at).re);
            let (step, height) = heights
                .enumerate()
                .fold((0, 0.0), |best, it| if it.1 > best.1 { it } else { best });
            let edge_bit = middle_bit + step as f64 / steps.len() as f64;
            let start_bit = self.bits.start + edge_bit % bit_length;
            (
                BitClock {
                    start_bit,
                    bit_length,
                },
                height,
            )
        };
        // Neighboring clocks part by a sixteenth of a bit at the window's ends.
        let step = 1.0 / (16.0 * middle_bit);
        let reach = (MAX_CLOCK_ERROR / step).ceil() as i32;
        let tries = (-reach..=reach).map(|index| try_length(1.0 + f64::from(index) * step));
        let best = tries.fold(
            try_length(1.0),
            |best, it| if it.1 > best.1 { it } else { best },
        );
        // In a short window, noise moves the peak further than most clocks are off.
        let expected = try_length(known.unwrap_or(1.0));
        if expected.1 > 0.7 * best.1 {
            expected
        } else {
            best
        }
    }
}

/// Each chunk's first two harmonics of the nominal baud, over its mean, so that no crash rules.
fn lines(fits: &Fits) -> Vec<[Complex32; 2]> {
    let phasors: [Complex32; STEPS_PER_BIT] = std::array::from_fn(|step| {
        Complex32::cis((-TAU * step as f64 / STEPS_PER_BIT as f64) as f32)
    });
    let chunk = |chunk: usize| {
        let (mut lines, mut total) = ([Complex32::ZERO; 2], f32::MIN_POSITIVE);
        for (fits, phasor) in fits.iter().zip(phasors) {
            let sum: f32 = fits[chunk * CHUNK_BITS..][..CHUNK_BITS].iter().sum();
            lines = [lines[0] + phasor * sum, lines[1] + phasor * phasor * sum];
            total += sum;
        }
        lines.map(|line| line / total)
    };
    (0..(fits[0].len() - 1) / CHUNK_BITS).map(chunk).collect()
}
