//! The tones and the baud, by generalized least squares on the phase of each bit.
//!
//! With a continuous phase, a bit's phase is the time spent so far in each tone times that tone's
//! frequency, so the whole call bears on the answer. Senders that round their edges or switch
//! oscillators add a step at each change of tone, and fading adds a wander. Both are taken as
//! random walks whose size is the one that best explains the audio.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::keyed::{COVERAGE, Keyed, Pair};
use super::regression::{Normal, TERMS};
use crate::dsp::estimate::Estimate;
use crate::dsp::statistics::unwrap;

/// The terms: the error of each tone and of the bit's length, and then a constant phase for each
/// pattern of three bits, which takes up what a filter does to the edges.
const Y_TERM: usize = 0;
const B_TERM: usize = 1;
const LENGTH_TERM: usize = 2;
const FIRST_PATTERN_TERM: usize = 3;

/// The blocks of a jackknife, which shows errors that are not independent from bit to bit. With θᵢ
/// fitted without block i, the variance is (n - 1) / n × Σ (θᵢ - θ)².
const PARTS: usize = 10;
/// Student's t for 99.5 % with so few parts.
const PARTS_COVERAGE: f64 = 3.7;
/// Steps larger than this, in square radians, say nothing of where an edge lies.
const MAX_TIMED_STEP: f64 = 0.3;
const UNDISTURBED: Disturbance = Disturbance {
    step_at_change: 0.0,
    wander_per_bit: 0.0,
    noise_beside_change: 1.0,
};
const FLOOR_HZ: f64 = 0.02;
const FLOOR_OF_BAUD: f64 = 3e-7;

pub struct PhaseFit {
    pub hz: Pair<Estimate>,
    /// `None` if the phase jumps between tones.
    pub baud: Option<Estimate>,
}

/// One heard bit.
struct Row {
    bit: usize,
    terms: [f64; TERMS],
    /// Its phase less what the mixers and the grid predict.
    phase: f64,
    /// How many changes of tone, and how many bits, since the row before.
    changes: f64,
    bits: f64,
    is_beside_a_change: bool,
}

/// Variances, each as a multiple of the noise in a settled bit's phase.
#[derive(Clone, Copy)]
struct Disturbance {
    step_at_change: f64,
    wander_per_bit: f64,
    noise_beside_change: f64,
}

/// The tones from the turn between equal bits, or `None` if the phase doesn't carry over: then it
/// is random, or starts afresh in each bit, and the tones seem to be multiples of the baud.
pub fn rough_tones(keyed: &Keyed) -> Option<Pair<f64>> {
    let baud = keyed.baud();
    let found = Pair::from_fn(|is_y| {
        let hz = keyed.mixers.of(is_y).hz;
        let pairs = keyed
            .heard()
            .filter(|&bit| keyed.bits.get(bit..bit + 2) == Some(&[is_y; 2]));
        let turns: Vec<Complex64> = pairs
            .map(|bit| keyed.sine(bit + 1).phasor * keyed.sine(bit).phasor.conj())
            .collect();
        let sum = turns.iter().sum::<Complex64>() * Complex64::cis(-TAU * hz / baud);
        let is_coherent = sum.norm() > 0.35 * turns.iter().map(|turn| turn.norm()).sum::<f64>();
        is_coherent.then(|| hz + baud * sum.arg() / TAU)
    });
    let hz = Pair {
        y: found.y?,
        b: found.b?,
    };
    let is_harmonic = |hz: f64| (hz / baud - (hz / baud).round()).abs() < 0.04;
    (!(is_harmonic(hz.y) && is_harmonic(hz.b))).then_some(hz)
}

pub fn fit(keyed: &Keyed) -> PhaseFit {
    let rows = rows(keyed);
    let disturbance = likeliest_disturbance(&rows);
    let (parts, _) = whiten(&rows, disturbance);
    let all: Normal = parts.iter().sum();
    let solution = all.solve();
    let without_each: Vec<[f64; TERMS]> = parts
        .iter()
        .map(|part| all.without(part).solve().terms)
        .collect();
    let term = |index: usize| {
        let value = solution.terms[index];
        let spread: f64 = without_each
            .iter()
            .map(|terms| (terms[index] - value).powi(2))
            .sum();
        let jackknife = PARTS_COVERAGE * (spread * (PARTS - 1) as f64 / PARTS as f64).sqrt();
        Estimate::new(value, jackknife.max(COVERAGE * solution.deviations[index]))
    };

    let baud = keyed.baud();
    let hz = Pair::from_fn(|is_y| {
        let error = term(if is_y { Y_TERM } else { B_TERM }).times(baud / TAU);
        Estimate::new(keyed.mixers.of(is_y).hz + error.value, error.uncertainty).widened(FLOOR_HZ)
    });
    let stretch = term(LENGTH_TERM).widened(FLOOR_OF_BAUD);
    let is_timed = disturbance.step_at_change * solution.variance < MAX_TIMED_STEP;
    PhaseFit {
        hz,
        baud: is_timed
            .then(|| Estimate::new(baud / (1.0 + stretch.value), baud * stretch.uncertainty)),
    }
}

/// Each heard bit, and the radians of its phase that steady tones and a steady baud don't explain.
pub fn residuals(keyed: &Keyed) -> Vec<(usize, f64)> {
    let rows = rows(keyed);
    let (parts, _) = whiten(&rows, UNDISTURBED);
    let solution = parts.iter().sum::<Normal>().solve();
    let explained = |row: &Row| -> f64 {
        let products = row.terms.iter().zip(solution.terms);
        products.map(|(term, weight)| term * weight).sum()
    };
    rows.iter()
        .map(|row| (row.bit, row.phase - explained(row)))
        .collect()
}

fn rows(keyed: &Keyed) -> Vec<Row> {
    /// How quickly the phase to unwrap against follows the bits: one noisy bit must not turn it.
    const FOLLOW: f64 = 0.4;
    let radians_per_bit = Pair::from_fn(|is_y| TAU * keyed.mixers.of(is_y).hz / keyed.baud());
    let (mut y_bits, mut changes, mut bits, mut near) = (0.0, 0.0, 0.0, 0.0);
    let mut rows = Vec::new();
    for (bit, three) in (1..).zip(keyed.bits.windows(3)) {
        let is_y = three[1];
        y_bits += f64::from(u8::from(three[0]) + u8::from(is_y)) / 2.0;
        changes += f64::from(u8::from(three[0] != is_y));
        bits += 1.0;
        if !keyed.is_heard[bit] {
            continue;
        }
        let b_bits = bit as f64 - y_bits;
        let predicted = radians_per_bit.y * y_bits + radians_per_bit.b * b_bits;
        let phase = unwrap(keyed.sine(bit).phasor.arg() - predicted, near);
        near += FOLLOW * (phase - near);

        let mut terms = [0.0; TERMS];
        terms[Y_TERM] = y_bits;
        terms[B_TERM] = b_bits;
        terms[LENGTH_TERM] = predicted - radians_per_bit.of(is_y) * bit as f64;
        terms[FIRST_PATTERN_TERM
            + three
                .iter()
                .fold(0, |pattern, &bit| 2 * pattern + usize::from(bit))] = 1.0;
        rows.push(Row {
            bit,
            terms,
            phase,
            changes,
            bits,
            is_beside_a_change: three != [is_y; 3],
        });
        (changes, bits) = (0.0, 0.0);
    }
    rows
}

/// Maximum likelihood by coordinate descent: tries each variance in turn, with the others held.
fn likeliest_disturbance(rows: &[Row]) -> Disturbance {
    let cost = |disturbance: Disturbance| {
        let (parts, log_variances) = whiten(rows, disturbance);
        rows.len() as f64 * parts.iter().sum::<Normal>().solve().variance.ln() + log_variances
    };
    let best = |candidates: &[f64], with: &dyn Fn(f64) -> Disturbance| {
        let costed = candidates
            .iter()
            .map(|&variance| (cost(with(variance)), variance));
        with(
            costed
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .map_or(0.0, |(_, variance)| variance),
        )
    };
    let steps = [0.0, 1e-3, 1e-2, 0.1, 1.0, 10.0, 1e2, 1e3, 1e5, 1e7, 1e9];
    let stepping = best(&steps, &|step_at_change| Disturbance {
        step_at_change,
        ..UNDISTURBED
    });
    let wandering = best(&[0.0, 1e-3, 0.03, 1.0], &|wander_per_bit| Disturbance {
        wander_per_bit,
        ..stepping
    });
    let smeared = best(&[1.0, 10.0, 1e3], &|noise_beside_change| Disturbance {
        noise_beside_change,
        ..wandering
    });
    if smeared.wander_per_bit == 0.0 && smeared.noise_beside_change == 1.0 {
        return smeared;
    }
    best(&steps, &|step_at_change| Disturbance {
        step_at_change,
        ..smeared
    })
}

/// A Kalman filter takes the random walk out of the phases and the terms alike, which leaves an
/// ordinary regression. Also returns the sum of the logarithms of the rows' variances.
fn whiten(rows: &[Row], disturbance: Disturbance) -> ([Normal; PARTS], f64) {
    let mut parts = [Normal::default(); PARTS];
    let (mut walk_terms, mut walk_phase, mut walk_variance) = ([0.0; TERMS], 0.0, 0.0);
    let mut log_variances = 0.0;
    for (index, row) in rows.iter().enumerate() {
        walk_variance +=
            row.changes * disturbance.step_at_change + row.bits * disturbance.wander_per_bit;
        let noise = if row.is_beside_a_change {
            disturbance.noise_beside_change
        } else {
            1.0
        };
        let variance = walk_variance + noise;
        let gain = walk_variance / variance;

        let terms: [f64; TERMS] = std::array::from_fn(|term| row.terms[term] - walk_terms[term]);
        let phase = row.phase - walk_phase;
        parts[index * PARTS / rows.len()].add(&terms, phase, 1.0 / variance);
        log_variances += variance.ln();

        walk_terms
            .iter_mut()
            .zip(terms)
            .for_each(|(walk, term)| *walk += gain * term);
        walk_phase += gain * phase;
        walk_variance = gain * noise;
    }
    (parts, log_variances)
}
