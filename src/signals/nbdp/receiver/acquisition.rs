//! Finds mode B's words, sideband and DX slots at a bit clock, by trying all 28 ways that they can lie.
//!
//! Soft bits come first, since they are cheap and need no phase. Where they show something but are
//! not sure, each slot is matched against the whole waveforms.

use std::ops::Range;

use num_complex::Complex32;

use super::likelihood::coherent;
use super::slot::{self, Likelihoods};
use super::timebase::tones_cycles;
use super::waveforms::{PATTERNS, chance, correlate, half_turns, products};
use super::window::Window;
use crate::dsp::fsk::{BitClock, PerTone};
use crate::signals::nbdp::code::{RX_DELAY_SLOTS, WORD_BITS, inverted};

const PAIR_BITS: usize = 2 * WORD_BITS;
/// From a DX slot's start to its RX slot's.
const DELAY_BITS: usize = RX_DELAY_SLOTS * WORD_BITS;
/// With this much evidence from soft bits, the waveforms are worth a try.
const PROMISING: f32 = 5.0;
/// The noise is taken from this many bits on either side.
const NOISE_REACH_BITS: usize = 10;
/// Random bits reach this much evidence once in e^24 tries at most, and noise does no better.
const MIN_EVIDENCE: f32 = 24.0;
/// A run of one signal fits in several ways, and is no lock.
const MIN_LEAD: f32 = 10.0;
/// A pair must give this much to count as part of the signal.
const PAIR_TOLL: f32 = 0.5;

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
    /// `known` is the bit's length, if the signal was being read until a slip.
    pub fn find(window: &Window, known: Option<f64>) -> Option<Self> {
        let [jumping, holding] = window.clocks(known);
        let locks = [(jumping, false), (holding, true)]
            .map(|(clock, may_hold)| align(window, clock, may_hold));
        locks
            .into_iter()
            .flatten()
            .max_by(|a, b| a.evidence.total_cmp(&b.evidence))
    }

    pub fn end_bit(&self) -> f64 {
        (self.clock).time_of((self.pairs * PAIR_BITS + DELAY_BITS - WORD_BITS) as f64)
    }
}

fn align(
    window: &Window,
    (clock, center_cycles): (BitClock, f64),
    may_hold_phase: bool,
) -> Option<Lock> {
    let outputs = window.outputs_at(clock);
    let powers: Vec<PerTone<f32>> = outputs.iter().map(|it| it.map(|x| x.norm_sqr())).collect();
    // The weaker tone holds only noise, and at a low Eb/N0 a little less than all of it.
    let weaker: Vec<f32> = powers
        .iter()
        .map(|[b, y]| 1.25 * (b.min(*y) + 0.02 * b.max(*y)))
        .collect();
    let noise = |bits: Range<usize>| {
        let near = &weaker[bits.start..bits.end.min(weaker.len())];
        near.iter().sum::<f32>() / near.len() as f32 + 1e-24
    };
    let noises: Vec<f32> = (0..powers.len())
        .map(|bit| {
            noise(bit.saturating_sub(NOISE_REACH_BITS)..bit + NOISE_REACH_BITS + 1)
                .max(weaker[bit] / 4.0)
        })
        .collect();
    let soft_bit = |([b, y], noise): (&PerTone<f32>, &f32)| chance(0.8 * (y - b) / noise);
    let y_chances: Vec<f32> = powers.iter().zip(&noises).map(soft_bit).collect();
    let mut runs = ranked_runs(y_chances.windows(WORD_BITS).map(products));

    if may_hold_phase && runs[0].evidence > PROMISING {
        let turns = half_turns(tones_cycles(center_cycles, false), clock.bit_length);
        let scaled: Vec<_> = (outputs.iter().zip(&noises))
            .map(|(it, noise)| it.map(|x| x / noise.sqrt()))
            .collect();
        let chances = |bits: &[PerTone<Complex32>]| {
            let mut sums = [Complex32::ZERO; PATTERNS];
            correlate(bits, turns, &mut sums);
            let (likelihoods, _) = coherent(&sums, WORD_BITS as f32, Complex32::ZERO, 1.0);
            let total: f32 = likelihoods.iter().sum();
            likelihoods.map(|it| it / total)
        };
        let matched = ranked_runs(scaled.windows(WORD_BITS).map(chances));
        if matched[0].evidence > runs[0].evidence {
            runs = matched;
        }
    }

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

/// From the patterns' probabilities in the slot that would start at each bit. The best is first.
fn ranked_runs(chances: impl Iterator<Item = [f32; PATTERNS]>) -> Vec<Run> {
    let words: Vec<[Likelihoods; 2]> = chances
        .map(|chances| [0, inverted(0)].map(|mask| slot::likelihoods(&chances, mask)))
        .collect();
    let mut runs: Vec<Run> = (0..2 * PAIR_BITS)
        .map(|way| best_run(&words, way / 2, way % 2 == 1))
        .collect();
    runs.sort_by(|a, b| b.evidence.total_cmp(&a.evidence));
    runs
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
