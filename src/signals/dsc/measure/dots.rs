//! Finds and measures a steady dot pattern: Y and B in turn, with no call after them.

use std::collections::VecDeque;
use std::f64::consts::PI;

use num_complex::Complex64;

use super::limits;
use crate::check::SoundCardClock;
use crate::dsp::{
    Direction, Estimate, FskFit, Grid, Keyed, LineFit, Mixer, Pair, SampleHistory, count_dots,
    mean, unwrap, variance,
};
use crate::signals::dsc::band::Band;
use crate::signals::measurement::{LENGTH, Measurement};

const BLOCK_BITS: usize = 32;
const MIN_BLOCKS: usize = 4;
/// How far beyond its blocks the pattern's first and last dots are looked for.
const REACH_BITS: usize = 2 * BLOCK_BITS;
/// The share of a block's swing between the tones that keeps time with dots: to start, to go on.
const START_SHARE: f64 = 0.45;
const KEEP_SHARE: f64 = 0.12;
/// A baud 1 % off moves the dots this far in a block.
const MAX_SLIP_BITS: f64 = 0.4;
/// A steady tone swings a little too, but only dots swing by so much of their level.
const MIN_DEPTH: f64 = 0.25;
/// Of a longer pattern, this much at each end is measured.
const PIECE_S: f64 = 10.0;

pub struct DotFinder {
    band: Band,
    clock: SoundCardClock,
    next_block: u64,
    /// Blocks before this may begin a pattern, since one soon after them may be dots.
    likely_until: u64,
    /// For each recent block of dots, how many nominal bits after its start a Y begins.
    lags: VecDeque<f64>,
    /// The first piece of a long pattern.
    head: Option<Piece>,
}

struct Piece {
    fit: FskFit,
    start_s: Estimate,
    end_s: Estimate,
}

impl DotFinder {
    pub fn new(band: Band, clock: SoundCardClock) -> Self {
        Self {
            band,
            clock,
            next_block: 0,
            likely_until: 0,
            lags: VecDeque::new(),
            head: None,
        }
    }

    /// Reads what is new in the history, and returns the patterns that have ended.
    pub fn advance(&mut self, history: &SampleHistory, is_end: bool) -> Vec<Measurement> {
        let lookahead_bits = if is_end { 0.0 } else { REACH_BITS as f64 };
        let until_s = history.end_s() - lookahead_bits * self.bit_s();
        let mut found = Vec::new();
        while self.block_start_s(self.next_block + 1) <= until_s {
            // Between patterns, only one block is looked at in as many as the shortest has.
            if self.lags.is_empty() && self.next_block >= self.likely_until {
                let end = self.next_block + self.shortest_blocks() as u64;
                if self.block_start_s(end) > until_s {
                    break;
                }
                if self.dots_in(history, end - 1, KEEP_SHARE).is_none() {
                    self.next_block = end;
                    continue;
                }
                self.likely_until = end;
            }
            let Some(lag) = self.lag_of_next_block(history) else {
                found.extend(self.close(history));
                self.next_block += 1;
                continue;
            };
            self.lags.push_back(lag);
            self.next_block += 1;
            if self.block_start_s(self.lags.len() as u64) > PIECE_S {
                if self.head.is_none() {
                    self.head = Some(self.fit_piece(history));
                }
                self.lags.pop_front();
            }
        }
        if is_end {
            found.extend(self.close(history));
        }
        found
    }

    fn bit_s(&self) -> f64 {
        1.0 / f64::from(self.band.baud())
    }

    fn block_start_s(&self, block: u64) -> f64 {
        (block * BLOCK_BITS as u64) as f64 * self.bit_s()
    }

    fn shortest_blocks(&self) -> usize {
        MIN_BLOCKS.max((limits::MIN_STEADY_S / self.block_start_s(1)).ceil() as usize)
    }

    fn nominal_hz(&self) -> Pair<f64> {
        Pair::from_fn(|is_y| limits::nominal_hz(self.band, is_y))
    }

    /// `None` if the block is not dots.
    fn lag_of_next_block(&self, history: &SampleHistory) -> Option<f64> {
        let last = self.lags.back();
        let least_share = last.map_or(START_SHARE, |_| KEEP_SHARE);
        let radians = self.dots_in(history, self.next_block, least_share)?;
        let lag = unwrap(radians, PI * last.unwrap_or(&0.0)) / PI;
        (last.is_none_or(|last| (lag - last).abs() < MAX_SLIP_BITS)).then_some(lag)
    }

    /// The phase of a block's swing between the tones, if enough of that keeps time with dots.
    fn dots_in(&self, history: &SampleHistory, block: u64, least_share: f64) -> Option<f64> {
        let rate_hz = f64::from(history.rate().hz());
        let samples_per_bit = rate_hz * self.bit_s();
        let start = self.block_start_s(block) * rate_hz;
        let samples =
            history.slice(start as u64..(start + (BLOCK_BITS + 1) as f64 * samples_per_bit) as u64);
        let step = (samples_per_bit / 8.0).ceil() as usize;
        let mixers =
            Pair::from_fn(|is_y| Mixer::new(samples, *self.nominal_hz().of(is_y), rate_hz, step));
        let grid = Grid {
            start: start.fract() - (step - 1) as f64 / 2.0,
            samples_per_bit,
        };

        let energies: Vec<Pair<f64>> = (0..2 * BLOCK_BITS)
            .map(|half| {
                Pair::from_fn(|is_y| mixers.of(is_y).shares(grid.whole(half as f64 / 2.0)).energy)
            })
            .collect();
        let swings: Vec<f64> = energies.iter().map(|energy| energy.y - energy.b).collect();
        let quarter = |first: usize| mean(swings.iter().copied().skip(first).step_by(4));
        let in_time = Complex64::new(quarter(0) - quarter(2), quarter(1) - quarter(3)) / 2.0;

        let is_dots = in_time.norm_sqr() / 2.0 > least_share * variance(&swings)
            && in_time.norm() > MIN_DEPTH * mean(energies.iter().map(|energy| energy.y + energy.b));
        is_dots.then(|| in_time.arg())
    }

    /// Measures the blocks in `lags`, less the outer half of the first and the last.
    fn fit_piece(&self, history: &SampleHistory) -> Piece {
        let half = BLOCK_BITS as f64 / 2.0;
        let middles = (0..).map(|block| f64::from(block) * 2.0 * half + half);
        let points = middles.zip(&self.lags).map(|(middle, &lag)| [middle, lag]);
        let lag = LineFit::through(&points.collect::<Vec<_>>());
        let bit_s = self.bit_s() / (1.0 - lag.slope);
        let first_y = half + (lag.at(half) + 1.0).rem_euclid(2.0) - 1.0;
        let start_s =
            self.block_start_s(self.next_block - self.lags.len() as u64) + first_y * self.bit_s();
        let count = (self.block_start_s(self.lags.len() as u64 - 1) / bit_s) as usize;

        let reach_s = (REACH_BITS + 2) as f64 * bit_s;
        let excerpt = history.excerpt(start_s - reach_s..start_s + count as f64 * bit_s + reach_s);
        let grid = Grid {
            start: excerpt.position(start_s),
            samples_per_bit: bit_s * excerpt.rate_hz(),
        };
        let bits = (0..count).map(|bit| bit % 2 == 0).collect();
        let mut keyed = Keyed::new(&excerpt, bits, self.nominal_hz(), grid);
        let fit = keyed.fit_dots();

        let edge_s = |bit: f64, doubt_bits: f64| {
            let time_s = excerpt
                .time_s(keyed.grid.edge(bit))
                .clamp(0.0, history.end_s());
            Estimate::new(time_s, (doubt_bits + 0.5) * bit_s)
        };
        let [before, after] =
            [Direction::Before, Direction::After].map(|side| count_dots(&keyed, side, REACH_BITS));
        Piece {
            fit,
            start_s: edge_s(-before.value, before.uncertainty),
            end_s: edge_s(count as f64 + after.value, after.uncertainty),
        }
    }

    fn close(&mut self, history: &SampleHistory) -> Option<Measurement> {
        let is_long_enough = self.lags.len() >= self.shortest_blocks();
        let tail = is_long_enough.then(|| self.fit_piece(history));
        self.lags.clear();
        let (head, tail) = (self.head.take(), tail?);
        // What a tone of a quarter of the baud leaks into the filters swings in time with dots.
        if tail.fit.hz.b.value < self.nominal_hz().y / 2.0 {
            return None;
        }
        let start_s = head.as_ref().unwrap_or(&tail).start_s;
        let judged = |piece: &Piece| {
            let kind = limits::kind("dots", ["VHF dots", "MF/HF dots"], self.band);
            let mut measurement = Measurement::new(kind, start_s.value, tail.end_s.value);
            limits::judge(&mut measurement, self.band, &piece.fit, self.clock);
            measurement
        };
        let mut measurement = judged(&tail);
        if let Some(head) = head {
            let Measurement { checks, notes, .. } = judged(&head);
            for (check, earlier) in measurement.checks.iter_mut().zip(checks) {
                *check = check.clone().worse(earlier);
            }
            if head.fit.has_slip && !tail.fit.has_slip {
                measurement.notes.extend(notes);
            }
        }
        measurement
            .readings
            .push(LENGTH.reading(self.clock.duration(tail.end_s.minus(start_s))));
        if tail.fit.hz.y.uncertainty > limits::TONE_TOLERANCE_HZ {
            measurement.notes.push("Filtered or noisy dots don't show their tones well. Measure steady Y and B for those.");
        }
        Some(measurement)
    }
}
