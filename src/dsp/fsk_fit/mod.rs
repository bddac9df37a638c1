//! Measures the tones, the baud and the levels of frequency-shift keying whose bits are known.
//!
//! Each bit gets a least-squares sine. The bit clock is where their residuals are least. The
//! tones and a finer baud come from how the phase moves from bit to bit, or, where it doesn't carry
//! over, from inside the bits.

mod dot_count;
mod intra_bit;
mod keyed;
mod phase;
pub mod regression;
mod slip;
mod timing;

use std::f64::consts::LN_10;

use super::estimate::Estimate;
use super::level::decibels;
use super::sine::Sine;
use super::statistics::{mean, variance};
use keyed::{COVERAGE, MIN_BITS};
use slip::Finding;

pub use dot_count::{Direction, count_dots};
pub use keyed::{Grid, Keyed, Pair};

const LEVEL_FLOOR_DB: f64 = 0.02;
/// Several slips, none of which stands out, lean the baud by up to so many times its uncertainty.
const HIDDEN_SLIPS_PER_UNCERTAINTY: f64 = 3.0;
/// A part between slips that is shorter than this can't be measured.
const MIN_PART_BITS: usize = 6 * MIN_BITS;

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

impl Keyed<'_> {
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
        let Some(hz) = phase::rough_tones(self) else {
            return self.fit_inside_bits();
        };
        self.retune(hz);
        let (mut from_edges, mut from_phase) = (timing::align(self), phase::fit(self));
        for _ in 0..2 {
            self.retune(Pair::from_fn(|is_y| from_phase.hz.of(is_y).value));
            (from_edges, from_phase) = (timing::align(self), phase::fit(self));
            if self.is_tuned_to(from_phase.hz) {
                break;
            }
        }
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
    }

    /// Whether the mixers lie so near these tones that another round would change nothing.
    fn is_tuned_to(&self, hz: Pair<Estimate>) -> bool {
        [true, false].into_iter().all(|is_y| {
            let tone = hz.of(is_y);
            (self.mixers.of(is_y).hz - tone.value).abs() < tone.uncertainty / COVERAGE
        })
    }

    /// Measures with no use of the phase between bits.
    fn fit_inside_bits(&mut self) -> FskFit {
        for _ in 0..2 {
            timing::align(self);
            intra_bit::converge(self);
        }
        let baud = timing::align(self);
        let (hz, dbfs) = (intra_bit::tones(self, 1.0), self.levels());
        let bending_hz = intra_bit::bending_hz(self);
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

    /// A bit that was sent wrong, in a call that reads well all the same, is measured as sent.
    fn correct_bits(&mut self) {
        /// In units of the noise that a bit's amplitude shows.
        const SURE: f64 = 24.0;
        let noise = Pair::from_fn(|is_y| variance(&self.settled(is_y, |sine| sine.energy.sqrt())));
        for bit in 0..self.bits.len() {
            let expected = self.sine(bit);
            let other = self
                .mixers
                .of(!self.bits[bit])
                .shares(self.grid.inside(bit as f64));
            self.bits[bit] ^= other.energy - expected.energy > SURE * noise.y.min(noise.b);
        }
    }

    /// A figure of each settled bit of one tone.
    fn settled(&self, is_y: bool, figure: fn(Sine) -> f64) -> Vec<f64> {
        let bits = self.settled_bits(is_y).into_iter();
        bits.map(|bit| figure(self.sine(bit))).collect()
    }

    fn levels(&self) -> Pair<Estimate> {
        Pair::from_fn(|is_y| {
            let amplitudes = self.settled(is_y, |sine| sine.phasor.norm());
            let power = mean(amplitudes.iter().copied()).powi(2);
            let scatter = variance(&amplitudes);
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
