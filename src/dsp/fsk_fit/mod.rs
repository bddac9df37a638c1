//! Measures the tones, the baud and the levels of frequency-shift keying whose bits are known.
//!
//! Each bit is fitted with one sine. The bit clock is where those fits leave the least over. The
//! tones and a finer baud come from how the phase moves from bit to bit, or, where it doesn't carry
//! over, from inside the bits.

mod dot_count;
mod mixer;
mod phase;
mod regression;
mod slip;
mod timing;
mod within;

use std::f64::consts::LN_10;
use std::ops::Range;

use super::history::Excerpt;
use super::level::decibels;
use super::statistics::{mean, quantile, variance};
use crate::dsp::estimate::Estimate;
use mixer::Sine;
use slip::Finding;

pub use dot_count::Direction;
pub use mixer::Mixer;

/// In standard deviations.
const COVERAGE: f64 = 3.3;
const LEVEL_FLOOR_DB: f64 = 0.02;
/// With fewer bits of a tone, their scatter says nothing.
const MIN_BITS: usize = 12;
/// Several slips, none of which stands out, lean the baud by up to so many times its uncertainty.
const HIDDEN_SLIPS_PER_UNCERTAINTY: f64 = 3.0;
/// A part between slips that is shorter than this can't be measured.
const MIN_PART_BITS: usize = 6 * MIN_BITS;

/// Something that each of the two tones has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pair<T> {
    pub y: T,
    pub b: T,
}

impl<T> Pair<T> {
    pub fn from_fn(mut make: impl FnMut(bool) -> T) -> Self {
        Self {
            y: make(true),
            b: make(false),
        }
    }

    pub fn of(&self, is_y: bool) -> &T {
        if is_y { &self.y } else { &self.b }
    }
}

/// Where the bits lie in an excerpt.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    /// Where bit 0 begins.
    pub start: f64,
    pub samples_per_bit: f64,
}

impl Grid {
    pub fn edge(self, bit: f64) -> f64 {
        self.start + bit * self.samples_per_bit
    }

    pub fn whole(self, bit: f64) -> Range<f64> {
        self.edge(bit)..self.edge(bit + 1.0)
    }

    /// A bit less the samples that its neighbours may own, if the sender rounds its edges.
    pub fn inside(self, bit: f64) -> Range<f64> {
        let guard = 0.75 + 0.02 * self.samples_per_bit;
        self.edge(bit) + guard..self.edge(bit + 1.0) - guard
    }
}

/// What was measured, by the recording's own clock.
#[derive(Clone, Copy, Debug)]
pub struct FskFit {
    pub hz: Pair<Estimate>,
    pub baud: Estimate,
    pub dbfs: Pair<Estimate>,
    /// Samples seem to have been dropped or repeated, so the figures are those of a part.
    pub has_slip: bool,
    /// How far a slip too small to be sure of may have moved the baud, as a share of it.
    pub slip_doubt: f64,
    has_continuous_phase: bool,
}

impl FskFit {
    /// For a signal that may hide slips, whose errors don't average out as noise does.
    pub fn distrust_baud(&mut self) {
        let doubt = HIDDEN_SLIPS_PER_UNCERTAINTY * self.baud.uncertainty / self.baud.value;
        self.slip_doubt = self.slip_doubt.max(doubt);
    }
}

/// Bits laid over an excerpt, with the best tones and grid so far.
#[derive(Clone)]
pub struct Keyed<'a> {
    excerpt: &'a Excerpt,
    /// `true` is Y.
    bits: Vec<bool>,
    /// A bit is not heard in a dropout or a fade, nor past the end of the audio.
    is_heard: Vec<bool>,
    mixers: Pair<Mixer>,
    pub grid: Grid,
}

impl<'a> Keyed<'a> {
    pub fn new(excerpt: &'a Excerpt, bits: Vec<bool>, hz: Pair<f64>, grid: Grid) -> Self {
        let mixers = Mixer::pair(excerpt, hz, grid.samples_per_bit);
        let mut keyed = Self {
            excerpt,
            is_heard: Vec::new(),
            bits,
            mixers,
            grid,
        };
        keyed.find_dropouts();
        keyed
    }

    /// Measures a call. The bits need only be nearly right.
    pub fn fit_call(&mut self) -> FskFit {
        self.fit_between_slips(Self::fit_across_bits)
    }

    /// Measures dots, whose phase says nothing of their tones.
    pub fn fit_dots(&mut self) -> FskFit {
        self.fit_between_slips(Self::fit_inside_bits)
    }

    /// Binary segmentation: fits the longer side of each slip, until a part has none. The grid stays
    /// that of the whole.
    fn fit_between_slips(&mut self, fit_heard: fn(&mut Self) -> FskFit) -> FskFit {
        let read_bits = self.bits.clone();
        let mut fit = fit_heard(self);
        let mut part = self.clone();
        loop {
            match slip::find(&mut part, &read_bits, fit.has_continuous_phase) {
                Finding::Slip(bit) => part.keep_longer_side(bit),
                Finding::Doubt(slip_doubt) => return FskFit { slip_doubt, ..fit },
            }
            if part.heard().count() < MIN_PART_BITS {
                let baud = fit.baud.widened(fit.baud.value / MIN_PART_BITS as f64);
                return FskFit {
                    baud,
                    has_slip: true,
                    ..fit
                };
            }
            // Bits that were corrected across the slip may be wrong beside it.
            part.bits.clone_from(&read_bits);
            fit = FskFit {
                has_slip: true,
                ..fit_heard(&mut part)
            };
        }
    }

    fn keep_longer_side(&mut self, slip: usize) {
        let before = self.heard().filter(|&bit| bit < slip).count();
        let dropped = if 2 * before > self.heard().count() {
            slip.saturating_sub(slip::REACH_BITS)..self.bits.len()
        } else {
            0..(slip + slip::REACH_BITS).min(self.bits.len())
        };
        self.is_heard[dropped].fill(false);
    }

    fn fit_across_bits(&mut self) -> FskFit {
        timing::align(self);
        self.correct_bits();
        if let Some(hz) = phase::rough_tones(self) {
            self.retune(hz);
            for _ in 0..2 {
                timing::align(self);
                let hz = phase::fit(self).hz;
                self.retune(Pair::from_fn(|is_y| hz.of(is_y).value));
            }
            let from_edges = timing::align(self);
            let from_phase = phase::fit(self);
            let baud = from_phase
                .baud
                .filter(|baud| baud.uncertainty < from_edges.uncertainty);
            FskFit {
                hz: from_phase.hz,
                baud: baud.unwrap_or(from_edges),
                dbfs: self.levels(),
                has_slip: false,
                slip_doubt: 0.0,
                has_continuous_phase: from_phase.baud.is_some(),
            }
        } else {
            self.fit_inside_bits()
        }
    }

    /// Measures with no use of the phase between bits.
    fn fit_inside_bits(&mut self) -> FskFit {
        for _ in 0..2 {
            timing::align(self);
            within::converge(self);
        }
        let baud = timing::align(self);
        let (hz, dbfs, bending_hz) = (
            within::tones(self, 1.0),
            self.levels(),
            within::bending_hz(self),
        );
        FskFit {
            hz: Pair::from_fn(|is_y| hz.of(is_y).widened(bending_hz)),
            dbfs: Pair::from_fn(|is_y| {
                dbfs.of(is_y)
                    .widened(20.0 / LN_10 * bending_hz / baud.value)
            }),
            baud,
            has_slip: false,
            slip_doubt: 0.0,
            has_continuous_phase: false,
        }
    }

    /// How many dots lie beyond one end of the bits, up to `most`.
    pub fn count_dots(&self, direction: Direction, most: usize) -> Estimate {
        dot_count::count(self, direction, most)
    }

    pub fn bit_count(&self) -> usize {
        self.bits.len()
    }

    fn retune(&mut self, hz: Pair<f64>) {
        self.mixers = Mixer::pair(self.excerpt, hz, self.grid.samples_per_bit);
    }

    fn baud(&self) -> f64 {
        self.excerpt.rate_hz() / self.grid.samples_per_bit
    }

    fn heard(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.bits.len()).filter(|&bit| self.is_heard[bit])
    }

    /// The sine that fits a bit, with its phase at the bit's middle.
    fn sine(&self, bit: usize) -> Sine {
        self.mixers
            .of(self.bits[bit])
            .fit(self.grid.inside(bit as f64))
    }

    /// The bits of one tone that a filter disturbs least: those between two of their own kind.
    fn settled_bits(&self, is_y: bool) -> Vec<usize> {
        let all = self.heard().filter(|&bit| self.bits[bit] == is_y);
        let is_settled =
            |&bit: &usize| bit > 0 && self.bits.get(bit - 1..bit + 2) == Some(&[is_y; 3]);
        let settled: Vec<usize> = all.clone().filter(is_settled).collect();
        if settled.len() >= MIN_BITS {
            settled
        } else {
            all.collect()
        }
    }

    fn find_dropouts(&mut self) {
        const REACH_BITS: usize = 4;
        let energies: Vec<f64> = (0..self.bits.len())
            .map(|bit| self.grid.whole(bit as f64))
            .map(|span| {
                self.mixers
                    .y
                    .fit(span.clone())
                    .energy
                    .max(self.mixers.b.fit(span).energy)
            })
            .collect();
        let around = |bit: usize| {
            let near = bit.saturating_sub(REACH_BITS)..(bit + REACH_BITS + 1).min(energies.len());
            mean(energies[near].iter().copied())
        };
        let usual = quantile((0..energies.len()).map(around), 0.8);
        let weakest = quantile(energies.iter().copied(), 0.8) / 1000.0;
        self.is_heard = (0..energies.len())
            .map(|bit| around(bit) > usual / 5.0 && energies[bit] > weakest)
            .collect();
    }

    /// A bit that was sent wrong, in a call that reads well all the same, is measured as sent.
    fn correct_bits(&mut self) {
        /// In units of the noise that a bit's amplitude shows.
        const SURE: f64 = 24.0;
        let noise = Pair::from_fn(|is_y| {
            let amplitudes: Vec<f64> = self
                .settled_bits(is_y)
                .iter()
                .map(|&bit| self.sine(bit).energy.sqrt())
                .collect();
            variance(&amplitudes)
        });
        for bit in 0..self.bits.len() {
            let expected = self.sine(bit);
            let other = self
                .mixers
                .of(!self.bits[bit])
                .fit(self.grid.inside(bit as f64));
            self.bits[bit] ^= other.energy - expected.energy > SURE * noise.y.min(noise.b);
        }
    }

    fn levels(&self) -> Pair<Estimate> {
        Pair::from_fn(|is_y| {
            let amplitudes: Vec<f64> = self
                .settled_bits(is_y)
                .iter()
                .map(|&bit| self.sine(bit).phasor.norm())
                .collect();
            let (power, scatter) = (
                mean(amplitudes.iter().copied()).powi(2),
                variance(&amplitudes),
            );
            let deviation =
                (scatter / power.max(f64::MIN_POSITIVE) / amplitudes.len().max(1) as f64).sqrt();
            // Noise raises a mean amplitude by about its variance.
            Estimate::new(
                decibels(power - scatter),
                COVERAGE * 20.0 / LN_10 * deviation,
            )
            .widened(LEVEL_FLOOR_DB)
        })
    }
}
