//! A Kalman filter for the bit clock, and for the phase that the path puts between the two tones.
//!
//! That phase and the timing turn the tones against each other alike, so coherent reading sees only
//! their sum. The bits' edges tell them apart, far more slowly.

use std::f64::consts::{PI, TAU};

use crate::dsp::fsk::BitClock;
use crate::signals::nbdp::code::WORD_BITS;

/// The standard deviations of the start, the bit's length and the phase: at first, and of what each
/// slot adds.
const FIRST_DEVIATIONS: [f64; 3] = [0.15, 2e-3, 0.4];
const WANDER: [f64; 3] = [3e-3, 1e-5, 0.08];

pub struct ClockFilter {
    /// It starts with the slot that is being read.
    pub clock: BitClock,
    /// B's over Y's.
    pub phase_radians: f64,
    covariance: [[f64; 3]; 3],
}

impl ClockFilter {
    pub fn new(clock: BitClock) -> Self {
        let mut covariance = [[0.0; 3]; 3];
        for (index, deviation) in FIRST_DEVIATIONS.into_iter().enumerate() {
            covariance[index][index] = deviation * deviation;
        }
        Self {
            clock,
            phase_radians: 0.0,
            covariance,
        }
    }

    /// Moves on by some slots, or back.
    pub fn skip(&mut self, slots: f64) {
        let bits = slots * WORD_BITS as f64;
        self.clock.start_bit = self.clock.time_of(bits);
        let covariance = &mut self.covariance;
        covariance[0] = std::array::from_fn(|at| covariance[0][at] + bits * covariance[1][at]);
        for (index, row) in covariance.iter_mut().enumerate() {
            row[0] += bits * row[1];
            row[index] += slots.abs() * WANDER[index].powi(2);
        }
    }

    /// The edges came this much later than the clock has them.
    pub fn observe_edges(&mut self, late_bits: f64, variance: f64) {
        self.update([1.0, 0.0, 0.0], late_bits, variance);
    }

    /// B's phase led Y's by this much more than was foreseen. `shift_cycles` is B's tone less Y's.
    pub fn observe_phase(&mut self, radians: f64, shift_cycles: f64, variance: f64) {
        self.update([-TAU * shift_cycles, 0.0, 1.0], radians, variance);
    }

    fn update(&mut self, sensitivity: [f64; 3], innovation: f64, variance: f64) {
        let along = |row: [f64; 3]| (0..3).map(|at| row[at] * sensitivity[at]).sum::<f64>();
        let shared = self.covariance.map(along);
        let gains = shared.map(|it| it / (along(shared) + variance));
        for (row, gain) in self.covariance.iter_mut().zip(gains) {
            *row = std::array::from_fn(|at| row[at] - gain * shared[at]);
        }
        self.clock = (self.clock).adjusted(gains[0] * innovation, gains[1] * innovation, 0.0);
        self.clock.bit_length = self.clock.bit_length.clamp(0.98, 1.02);
        self.phase_radians = (self.phase_radians + gains[2] * innovation + PI).rem_euclid(TAU) - PI;
    }
}
