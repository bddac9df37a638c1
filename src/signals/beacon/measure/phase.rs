//! A burst's phase: the carrier's frequency, the deviation, and the shape of the mean edge.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::Complex32;

use super::crossing::crossing;
use crate::dsp::{Estimate, LineFit, mean, power_ratio, unwrap, variance};
use crate::signals::beacon::burst::Burst;
use crate::signals::beacon::receiver::{Baseband, smoothed};

/// Standard deviations in an uncertainty.
const SIGMAS: f64 = 3.3;
/// The carrier's phase is followed over so many bits to each side.
const TRACKING_BITS: usize = 6;
/// Lines are fitted to the phases of so many groups of so many bits' time.
const GROUPS: usize = 12;
const GROUP_BITS: usize = 4;
/// An edge is looked at for this long to each side, and timed between these shares of the peak.
const EDGE_REACH_S: f64 = 0.0006;
const EDGE_LEVEL: f64 = 0.9;

pub struct Phase<'a> {
    pub baseband: &'a Baseband,
    pub burst: &'a Burst,
    /// Half of the swing.
    pub deviation_rad: Estimate,
    /// Each bit's carrier, with the modulation taken off, and the same smoothed to a unit phasor.
    carriers: Vec<Complex32>,
    pub tracked: Vec<Complex32>,
    pub amplitude: f64,
    /// The standard deviation of each part of a sample, over the amplitude.
    pub noise: f64,
}

/// The mean edge in one direction, in seconds.
pub struct Edge {
    pub length_s: Estimate,
    /// When it passes the middle, by the bit clock.
    pub middle_s: Estimate,
}

impl Baseband {
    pub(super) fn mean(&self, span_s: Range<f64>) -> Complex32 {
        let samples = &self.samples[self.indices(span_s)];
        samples.iter().sum::<Complex32>() / samples.len().max(1) as f32
    }
}

pub fn unit(z: Complex32) -> Complex32 {
    z.unscale(z.norm() + f32::MIN_POSITIVE)
}

impl<'a> Phase<'a> {
    pub fn new(baseband: &'a Baseband, burst: &'a Burst, cn0_dbhz: f64) -> Self {
        // The middle of each half bit, the advanced one first.
        let plateaus = |number: usize| {
            let at = |part: f64| burst.bit_s(number) + part / burst.bit_rate;
            let [first, second] = [0.0, 0.5].map(|it| baseband.mean(at(it + 0.13)..at(it + 0.37)));
            if level(burst, 2 * number - 2) > 0.0 {
                (first, second)
            } else {
                (second, first)
            }
        };
        let plateaus: Vec<_> = (1..=burst.bit_count).map(plateaus).collect();
        let swings: Vec<Complex32> = plateaus.iter().map(|(up, down)| up * down.conj()).collect();
        let swing = swings.iter().sum::<Complex32>() / swings.len() as f32;
        let errors: Vec<f64> = swings.iter().map(|it| (it / swing).im.into()).collect();
        let scatter = (variance(&errors) / errors.len() as f64).sqrt();
        let deviation = f64::from(swing.arg()).rem_euclid(TAU) / 2.0;

        let turn = Complex32::cis(deviation as f32);
        let carrier = |(up, down): &(Complex32, Complex32)| (up * turn.conj() + down * turn) / 2.0;
        let carriers: Vec<Complex32> = plateaus.iter().map(carrier).collect();
        let tracked = smoothed(&carriers, TRACKING_BITS).into_iter().map(unit);
        Self {
            baseband,
            burst,
            deviation_rad: Estimate::new(deviation, 0.005 + SIGMAS * scatter / 2.0),
            tracked: tracked.collect(),
            carriers,
            amplitude: f64::from(swing.norm()).sqrt(),
            noise: (baseband.rate_hz / power_ratio(cn0_dbhz) / 2.0).sqrt(),
        }
    }

    /// What is left of the carrier's frequency, from the end of the plain carrier, and how far the
    /// middle of the swing lies from that carrier's phase. The plain carrier is `plain_s` long.
    pub fn carrier(&self, plain_s: f64) -> [Estimate; 2] {
        let (first_s, bit_s) = (self.burst.first_bit_s, 1.0 / self.burst.bit_rate);
        let group_s = (GROUP_BITS as f64 * bit_s).min(0.8 * plain_s / GROUPS as f64);
        let plain = (0..GROUPS).map(|index| {
            let end_s = -EDGE_REACH_S - index as f64 * group_s;
            let phasor = self
                .baseband
                .mean(first_s + end_s - group_s..first_s + end_s);
            (end_s - group_s / 2.0, phasor)
        });
        let groups = self.carriers.chunks_exact(GROUP_BITS).take(GROUPS).zip(0..);
        let middle_s = |index: u32| (f64::from(index) + 0.5) * GROUP_BITS as f64 * bit_s;
        let keyed = groups.map(|(group, index)| (middle_s(index), group.iter().sum()));
        let ([before, slope], [after, _]) = (phase_and_slope(plain), phase_and_slope(keyed));
        let step = after.minus(Estimate::new(
            unwrap(before.value, after.value),
            before.uncertainty,
        ));
        [slope.times(1.0 / TAU).widened(0.5), step]
    }

    /// `direction` is 1 for the rising edges and -1 for the falling. They are averaged coherently.
    pub fn edge(&self, direction: f64) -> Option<Edge> {
        let (baseband, burst) = (self.baseband, self.burst);
        let size = 2 * (EDGE_REACH_S * baseband.rate_hz) as usize;
        let (mut sums, mut first_s, mut count) = (vec![Complex32::ZERO; size], 0.0, 0.0);
        for half in 1..2 * burst.bit_count {
            let at_s = burst.first_bit_s + half as f64 / (2.0 * burst.bit_rate);
            let first = baseband.indices(at_s - EDGE_REACH_S..at_s).start;
            if level(burst, half) - level(burst, half - 1) == 2.0 * direction
                && let Some(samples) = baseband.samples.get(first..first + size)
            {
                let back = self.tracked[half / 2].conj();
                (sums.iter_mut().zip(samples)).for_each(|(sum, z)| *sum += z * back);
                first_s += baseband.time_s(first) - at_s;
                count += 1.0;
            }
        }
        let through = |share: f64| {
            let back = Complex32::cis((-direction * share * self.deviation_rad.value) as f32);
            let point = |(sum, index): (&Complex32, u32)| {
                let value = direction * f64::from((sum * back).im) / (count * self.amplitude);
                [first_s / count + f64::from(index) / baseband.rate_hz, value]
            };
            let points: Vec<_> = sums.iter().zip(0..).map(point).collect();
            crossing(&points, self.noise / count.sqrt())
        };
        let length_s = through(EDGE_LEVEL)?.minus(through(-EDGE_LEVEL)?);
        // The capture's bandwidth slows an edge, about as the root of the sum of their squares.
        let own_s = (length_s.value.powi(2) - (0.7 / baseband.reach_hz).powi(2))
            .max(0.0)
            .sqrt();
        Some(Edge {
            length_s: Estimate::new(
                length_s.value,
                length_s.uncertainty + length_s.value - own_s,
            ),
            middle_s: through(0.0)?,
        })
    }
}

/// 1 if the phase was advanced in this half bit, counting from 0, and else -1.
pub fn level(burst: &Burst, half: usize) -> f64 {
    let is_advanced = burst.bit(half / 2 + 1) == half.is_multiple_of(2);
    if is_advanced != burst.is_inverted {
        1.0
    } else {
        -1.0
    }
}

/// The phase at time 0, and its slope.
fn phase_and_slope(phasors: impl Iterator<Item = (f64, Complex32)>) -> [Estimate; 2] {
    let points: Vec<[f64; 2]> = phasors.map(|(at_s, z)| [at_s, z.arg().into()]).collect();
    let line = LineFit::through_phases(points.iter().copied());
    let middle_s = mean(points.iter().map(|it| it[0]));
    let share = 1.0 / points.len() as f64 + middle_s * middle_s / line.leverage;
    [(line.intercept, share), (line.slope, 1.0 / line.leverage)]
        .map(|(value, share)| Estimate::new(value, SIGMAS * (line.scatter * share).sqrt()))
}
