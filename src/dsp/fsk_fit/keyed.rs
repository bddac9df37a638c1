//! Known bits laid over an excerpt, with a least-squares sine for each.

use std::ops::Range;

use crate::dsp::history::Excerpt;
use crate::dsp::sine::{Mixer, Sine};
use crate::dsp::statistics::{mean, quantile};

/// The coverage factor, in standard deviations.
pub const COVERAGE: f64 = 3.3;
/// With fewer bits of a tone, their scatter says nothing.
pub const MIN_BITS: usize = 12;
/// A bit is cut no finer than this, which bounds the memory at high sample rates.
const MAX_STEPS_PER_BIT: f64 = 128.0;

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

/// Bits laid over an excerpt, with the best tones and grid so far.
#[derive(Clone)]
pub struct Keyed<'a> {
    pub(super) excerpt: &'a Excerpt,
    /// `true` is Y.
    pub(super) bits: Vec<bool>,
    /// A bit is not heard in a dropout or a fade, nor past the end of the audio.
    pub(super) is_heard: Vec<bool>,
    pub(super) mixers: Pair<Mixer>,
    pub grid: Grid,
}

impl<'a> Keyed<'a> {
    pub fn new(excerpt: &'a Excerpt, bits: Vec<bool>, hz: Pair<f64>, grid: Grid) -> Self {
        let mixers = mixers(excerpt, hz, grid.samples_per_bit);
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

    pub fn bit_count(&self) -> usize {
        self.bits.len()
    }

    pub(super) fn retune(&mut self, hz: Pair<f64>) {
        let (samples, rate_hz) = (&self.excerpt.samples, self.excerpt.rate_hz());
        self.mixers.y.retune(samples, hz.y, rate_hz);
        self.mixers.b.retune(samples, hz.b, rate_hz);
    }

    pub(super) fn baud(&self) -> f64 {
        self.excerpt.rate_hz() / self.grid.samples_per_bit
    }

    pub(super) fn heard(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.bits.len()).filter(|&bit| self.is_heard[bit])
    }

    /// The sine that fits a bit, with its phase at the bit's middle.
    pub(super) fn sine(&self, bit: usize) -> Sine {
        self.mixers
            .of(self.bits[bit])
            .fit(self.grid.inside(bit as f64))
    }

    /// The bits of one tone that a filter disturbs least: those between two of their own kind.
    pub(super) fn settled_bits(&self, is_y: bool) -> Vec<usize> {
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
                    .shares(span.clone())
                    .energy
                    .max(self.mixers.b.shares(span).energy)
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
}

fn mixers(excerpt: &Excerpt, hz: Pair<f64>, samples_per_bit: f64) -> Pair<Mixer> {
    let step = (samples_per_bit / MAX_STEPS_PER_BIT).ceil() as usize;
    Pair::from_fn(|is_y| Mixer::new(&excerpt.samples, *hz.of(is_y), excerpt.rate_hz(), step))
}
