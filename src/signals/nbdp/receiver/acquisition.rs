//! Finds mode B's bit clock, words, sideband and DX slots in a few seconds of one channel.
//!
//! How well the signal fits some bit pattern rises and falls once a bit, so that fit has a spectral
//! line at the baud. Soft bits at that clock are then tried in all 28 ways that words can lie.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::{Complex32, Complex64};

use super::slot::{self, Likelihoods};
use super::timebase::tones_cycles;
use super::waveforms::{chance, correlate, half_turns, products};
use crate::dsp::fsk::{Baseband, BitClock, MatchedFilters, PerTone, narrow};
use crate::signals::nbdp::code::{RX_DELAY_SLOTS, WORD_BITS, inverted};

pub const STEPS_PER_BIT: usize = 8;
pub const PAIR_BITS: usize = 2 * WORD_BITS;
/// From a DX slot's start to its RX slot's.
const DELAY_BITS: usize = RX_DELAY_SLOTS * WORD_BITS;
/// The coherent fit is over this many bits, which bears 5 Hz of mistuning.
const FIT_BITS: usize = 4;
const MISTUNINGS_CYCLES: [f64; 3] = [0.0, -0.09, 0.09];
const MAX_CLOCK_ERROR: f64 = 0.0125;
/// The line is summed over this many bits before the clocks are tried.
const CHUNK_BITS: usize = 8;
/// Random bits reach this much evidence once in e^24 tries at most, and noise does no better.
const MIN_EVIDENCE: f32 = 24.0;
/// A run of one signal fits in several ways, and is no lock.
const MIN_LEAD: f32 = 10.0;
/// A pair must give this much to count as part of the signal.
const PAIR_TOLL: f32 = 0.5;

/// A stretch of one channel, through its tones' filters at every eighth of a bit.
pub struct Window {
    pub bits: Range<f64>,
    pub center_cycles: f64,
    filters: MatchedFilters<WORD_BITS>,
    /// For each step into the bit, every bit's outputs. The higher tone is first.
    pub outputs: [Vec<PerTone<Complex32>>; STEPS_PER_BIT],
}

pub struct Lock {
    /// It starts with the first DX slot of the signal.
    pub clock: BitClock,
    pub pairs: usize,
    pub center_cycles: f64,
    pub is_inverted: bool,
    /// In nats.
    pub evidence: f32,
    /// At one filter's output.
    pub noise: f32,
}

/// The best run of pairs for one way that the words may lie.
#[derive(Clone, Copy, Default)]
struct Run {
    first_bit: usize,
    pairs: usize,
    is_inverted: bool,
    evidence: f32,
}

impl Lock {
    pub fn end_bit(&self) -> f64 {
        (self.clock).time_of((self.pairs * PAIR_BITS + DELAY_BITS - WORD_BITS) as f64)
    }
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

    /// After a slip the bit's length is `known`, and a short window would tell it less well.
    pub fn lock(&self, known: Option<f64>) -> Option<Lock> {
        let coherent = MISTUNINGS_CYCLES.map(|mistuning| {
            let center_cycles = self.center_cycles + mistuning;
            let turns = half_turns(tones_cycles(center_cycles, false), 1.0);
            let fit = |bits: &[PerTone<Complex32>]| {
                let mut sums = [Complex32::ZERO; 1 << FIT_BITS];
                correlate(bits, turns, &mut sums);
                let powers = sums.iter().map(|it| it.re * it.re + it.im * it.im);
                powers.fold(0.0, |most, it| if it > most { it } else { most })
            };
            (self.bit_clock(FIT_BITS, fit, known), center_cycles)
        });
        let coherent = coherent
            .into_iter()
            .max_by(|a, b| a.0.1.total_cmp(&b.0.1))?;
        let contrast =
            |bits: &[PerTone<Complex32>]| (bits[0][0].norm_sqr() - bits[0][1].norm_sqr()).abs();
        let noncoherent = (self.bit_clock(1, contrast, known), self.center_cycles);
        [noncoherent, coherent]
            .into_iter()
            .filter_map(|((clock, _), center_cycles)| self.align(clock, center_cycles))
            .max_by(|a, b| a.evidence.total_cmp(&b.evidence))
    }

    /// The clock at which a fit over `span` bits is best, and the strength of its line.
    fn bit_clock(
        &self,
        span: usize,
        fit: impl Fn(&[PerTone<Complex32>]) -> f32,
        known: Option<f64>,
    ) -> (BitClock, f32) {
        let lines = self.lines(span, fit);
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
        let known = known.map(try_length);
        known.filter(|it| it.1 > 0.8 * best.1).unwrap_or(best)
    }

    /// Each chunk's first two harmonics of the nominal baud, over its mean, so that no crash rules.
    fn lines(
        &self,
        span: usize,
        fit: impl Fn(&[PerTone<Complex32>]) -> f32,
    ) -> Vec<[Complex32; 2]> {
        let chunk = |chunk: usize| {
            let (mut lines, mut total) = ([Complex32::ZERO; 2], f32::MIN_POSITIVE);
            for (step, outputs) in self.outputs.iter().enumerate() {
                let spans = outputs[chunk * CHUNK_BITS..].windows(span).take(CHUNK_BITS);
                let sum: f32 = spans.map(&fit).sum();
                let phasor = Complex32::cis((-TAU * step as f64 / STEPS_PER_BIT as f64) as f32);
                lines = [lines[0] + phasor * sum, lines[1] + phasor * phasor * sum];
                total += sum;
            }
            lines.map(|line| line / total)
        };
        (0..(self.outputs[0].len() - span) / CHUNK_BITS)
            .map(chunk)
            .collect()
    }

    fn align(&self, clock: BitClock, center_cycles: f64) -> Option<Lock> {
        let count = ((self.bits.end - clock.start_bit) / clock.bit_length) as usize;
        let mut outputs = vec![[Complex32::ZERO; 2]; count];
        self.filters.fill(clock, 0.0, &mut outputs);
        let powers: Vec<PerTone<f32>> = outputs.iter().map(|it| it.map(|x| x.norm_sqr())).collect();
        // The weaker tone holds only noise, and at a low Eb/N0 a little less than all of it.
        let noise = |bits: Range<usize>| {
            let near = &powers[bits.start..bits.end.min(count)];
            let sum: f32 = near.iter().map(|[b, y]| b.min(*y) + 0.02 * b.max(*y)).sum();
            1.25 * sum / near.len() as f32 + 1e-24
        };
        let y_chances: Vec<f32> = (powers.iter().enumerate())
            .map(|(bit, [b, y])| {
                let noise = noise(bit.saturating_sub(8)..bit + 9).max(0.3 * b.min(*y));
                chance(0.7 * (y - b) / noise)
            })
            .collect();
        let words: Vec<[Likelihoods; 2]> = (y_chances.windows(WORD_BITS).map(products))
            .map(|chances| [0, inverted(0)].map(|mask| slot::likelihoods(&chances, mask)))
            .collect();
        let mut runs: Vec<Run> = (0..2 * PAIR_BITS)
            .map(|way| best_run(&words, way / 2, way % 2 == 1))
            .collect();
        runs.sort_by(|a, b| b.evidence.total_cmp(&a.evidence));
        let best = runs[0];
        let bits = |run: &Run| run.first_bit..run.first_bit + run.pairs * PAIR_BITS;
        let is_rival =
            |run: &&Run| bits(run).start < bits(&best).end && bits(&best).start < bits(run).end;
        let rival = runs[1..]
            .iter()
            .find(is_rival)
            .map_or(0.0, |it| it.evidence);
        (best.evidence > MIN_EVIDENCE.max(rival + MIN_LEAD)).then(|| Lock {
            clock: BitClock {
                start_bit: clock.time_of(best.first_bit as f64),
                ..clock
            },
            pairs: best.pairs,
            center_cycles,
            is_inverted: best.is_inverted,
            evidence: best.evidence + PAIR_TOLL * best.pairs as f32,
            noise: noise(bits(&best)),
        })
    }
}

/// The maximum subarray (Kadane's algorithm) of the pairs that start `offset` bits in.
fn best_run(words: &[[Likelihoods; 2]], offset: usize, is_inverted: bool) -> Run {
    let (mut best, mut run) = (Run::default(), Run::default());
    for bit in (offset..words.len().saturating_sub(DELAY_BITS)).step_by(PAIR_BITS) {
        if run.evidence <= 0.0 {
            run = Run {
                first_bit: bit,
                is_inverted,
                ..Run::default()
            };
        }
        let [dx, rx] = [bit, bit + DELAY_BITS].map(|at| &words[at][usize::from(is_inverted)]);
        run.evidence += slot::evidence(dx, rx) - PAIR_TOLL;
        run.pairs += 1;
        if run.evidence > best.evidence {
            best = run;
        }
    }
    best
}
