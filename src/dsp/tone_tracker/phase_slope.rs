//! A tone's frequency and level, from its phasor in each of many short blocks.
//!
//! The frequency is the slope of a least-squares line through the unwrapped phases (Tretter's estimator).

use std::f64::consts::{LN_10, TAU};
use std::ops::Range;

use num_complex::Complex64;

use super::edges::{self, Wave};
use crate::dsp::estimate::Estimate;
use crate::dsp::history::{Excerpt, SampleHistory};
use crate::dsp::level::decibels;
use crate::dsp::sine::Correlator;
use crate::dsp::statistics::{LineFit, mean, variance};
use crate::dsp::window::hann;

/// Blocks have a Hann window, and overlap by half.
const BLOCK_S: f64 = 0.016;
const NOISE_BANDWIDTH_HZ: f64 = 1.5 / BLOCK_S;
/// Neighbouring blocks share noise, so a mean over them varies this much more.
const OVERLAP_FACTOR: f64 = 4.0 / 3.0;
/// In standard deviations. It is high because an alarm reports the worst of hundreds of tones.
const COVERAGE: f64 = 5.0;
const PHASE_FLOOR_RAD: f64 = 0.002;
const LEVEL_FLOOR_DB: f64 = 0.01;
/// Tones closer than this disturb each other's edges.
const NEIGHBOUR_S: f64 = 0.02;
/// How many blocks give the waveform next to an edge.
const EDGE_BLOCKS: usize = 4;

/// One tone, by the recording's own clock.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tone {
    pub start_s: Estimate,
    pub end_s: Estimate,
    pub hz: Estimate,
    pub dbfs: Estimate,
}

impl Tone {
    pub fn length_s(&self) -> Estimate {
        self.end_s.minus(self.start_s)
    }

    pub fn gap_s_before(&self, next: &Self) -> Estimate {
        next.start_s.minus(self.end_s)
    }

    /// Keying that is mostly one tone shows in the spectra too. But its phasor scatters more than the
    /// faintest true tone's, so that its edges can't be placed.
    pub fn is_steady(&self) -> bool {
        self.start_s.uncertainty < edges::REACH_S
    }

    /// Whether the recording starts or stops while it sounds.
    pub fn touches_an_end(&self, recording_s: f64) -> bool {
        const REACH_S: f64 = 0.002;
        self.start_s.value <= REACH_S + self.start_s.uncertainty
            || self.end_s.value >= recording_s - REACH_S - self.end_s.uncertainty
    }
}

/// A tone, and its waveform near each end.
pub struct ToneFit {
    pub tone: Tone,
    head: Wave,
    tail: Wave,
}

struct Block {
    time_s: f64,
    phasor: Complex64,
}

impl ToneFit {
    /// The tone is near `rough_hz`, and sounds throughout `steady_s`.
    pub fn new(history: &SampleHistory, steady_s: Range<f64>, rough_hz: f64) -> Self {
        let excerpt =
            history.excerpt(steady_s.start - edges::REACH_S..steady_s.end + edges::REACH_S);
        let blocks = blocks(&excerpt, &steady_s, rough_hz);
        let phase = LineFit::through_phases(blocks.iter().map(|it| [it.time_s, it.phasor.arg()]));
        let offset_hz = phase.slope / TAU;
        let noise = relative_noise(&blocks, phase.slope);

        let hz_deviation =
            (OVERLAP_FACTOR * phase.scatter.max(noise) / phase.leverage).sqrt() / TAU;
        let hz = Estimate::new(rough_hz + offset_hz, COVERAGE * hz_deviation)
            .widened(PHASE_FLOOR_RAD / TAU / (steady_s.end - steady_s.start));

        let wave = |near: &[Block], time_s: f64| {
            let turned = |block: &Block| {
                block.phasor * Complex64::cis(phase.slope * (time_s - block.time_s))
            };
            let phasor = near.iter().map(turned).sum::<Complex64>() / near.len() as f64;
            let phasor = phasor * Complex64::cis(TAU * rough_hz * (time_s - steady_s.start));
            Wave {
                hz: hz.value,
                time_s,
                phasor,
            }
        };
        let near = EDGE_BLOCKS.min(blocks.len());
        let head = wave(&blocks[..near], steady_s.start);
        let tail = wave(&blocks[blocks.len() - near..], steady_s.end);
        let doubt_s = edges::uncertainty_s(&excerpt, NOISE_BANDWIDTH_HZ / (2.0 * noise));
        let tone = Tone {
            start_s: Estimate::new(head.start_s(&excerpt), doubt_s),
            end_s: Estimate::new(tail.end_s(&excerpt), doubt_s),
            hz,
            dbfs: level(&blocks, noise, offset_hz),
        };
        Self { tone, head, tail }
    }

    /// Places this tone's end and the next one's start together, so that they don't overlap.
    pub fn part_from(&mut self, next: &mut Self, history: &SampleHistory) {
        if self.tone.gap_s_before(&next.tone).value <= NEIGHBOUR_S {
            (self.tone.end_s.value, next.tone.start_s.value) =
                edges::between(history, self.tail, next.head);
        }
    }

    /// One tone from two pieces of it, with their mean frequency and level.
    pub fn joined(self, later: Self) -> Self {
        let (first, second) = (self.tone, later.tone);
        let share = second.length_s().value / (first.length_s().value + second.length_s().value);
        let blend = |a: Estimate, b: Estimate| {
            Estimate::new(
                a.value + share * (b.value - a.value),
                a.uncertainty + share * (b.uncertainty - a.uncertainty),
            )
        };
        let tone = Tone {
            start_s: first.start_s,
            end_s: second.end_s,
            hz: blend(first.hz, second.hz),
            dbfs: blend(first.dbfs, second.dbfs),
        };
        Self {
            tone,
            head: self.head,
            tail: later.tail,
        }
    }
}

/// The window weights each least-squares fit. It makes cosine and sine orthogonal and equally strong,
/// so the correlation is the fit. Phases are against a sine of `hz` that starts with the span.
fn blocks(excerpt: &Excerpt, span_s: &Range<f64>, hz: f64) -> Vec<Block> {
    let size = excerpt.rate.samples(BLOCK_S);
    let weight = |index| 4.0 / size as f64 * hann(index as f64 / size as f64);
    let window: Vec<f64> = (0..size).map(weight).collect();
    let starts = excerpt.index(span_s.start)..(excerpt.index(span_s.end) + 1).saturating_sub(size);
    starts
        .step_by(size / 2)
        .map(|start| {
            let mut correlator = Correlator::new(TAU * hz / excerpt.rate_hz());
            for (&sample, weight) in excerpt.samples[start..].iter().zip(&window) {
                correlator.add(f64::from(sample) * weight);
            }
            let start_s = excerpt.time_s(start as f64);
            let phasor = correlator.sum * Complex64::cis(-TAU * hz * (start_s - span_s.start));
            Block {
                time_s: start_s + BLOCK_S / 2.0,
                phasor,
            }
        })
        .collect()
}

/// The variance that noise gives a block's phase, or its amplitude as a share. Drift adds nothing.
fn relative_noise(blocks: &[Block], radians_per_s: f64) -> f64 {
    let change = mean(blocks.windows(3).map(|three| {
        let turn = Complex64::cis(radians_per_s * (three[2].time_s - three[0].time_s));
        (three[2].phasor - three[0].phasor * turn).norm_sqr()
    }));
    change / (4.0 * mean(blocks.iter().map(|block| block.phasor.norm_sqr())))
}

fn level(blocks: &[Block], noise: f64, offset_hz: f64) -> Estimate {
    let amplitudes: Vec<f64> = blocks.iter().map(|block| block.phasor.norm()).collect();
    let power = mean(amplitudes.iter().map(|amplitude| amplitude * amplitude));
    let scatter = (variance(&amplitudes) / power).max(noise);
    let deviation_db = 20.0 / LN_10 * (OVERLAP_FACTOR * scatter / blocks.len() as f64).sqrt();
    // The Hann window's response a little way off its centre.
    let gain = 1.0 - 0.645 * (offset_hz * BLOCK_S).powi(2);
    Estimate::new(
        decibels(power * (1.0 - 2.0 * noise) / (gain * gain)),
        COVERAGE * deviation_db,
    )
    .widened(LEVEL_FLOOR_DB)
}
