//! The far sidebands of hard keying, which go on beyond any span.
//!
//! A step in amplitude or phase spreads power whose density falls as 1 / f², alike on both sides.
//! So much of it lies far out that the occupied bandwidth depends on it, and it looks like noise.

use super::density::{Density, around};
use crate::dsp::hann;

/// Two slopes that differ by more than this factor are not of one law.
const MOST_SLOPE_RATIO: f64 = 2.0;
/// A fall of fewer standard deviations may be chance.
const LEAST_SIGMAS: f64 = 6.0;

/// A density of `strength / f² + floor_per_hz`, at a distance f from the signal's center.
#[derive(Clone, Copy)]
pub struct Skirt {
    strength: f64,
    pub floor_per_hz: f64,
}

impl Skirt {
    pub const fn none(floor_per_hz: f64) -> Self {
        Self {
            strength: 0.0,
            floor_per_hz,
        }
    }

    /// From three bands in the spectrum's outer two octaves, no nearer the center than `least_hz`.
    /// `None` unless they follow the law.
    pub fn fit(density: &Density, center_hz: f64, least_hz: f64, length_s: f64) -> Option<Self> {
        let span_hz = density.span_hz();
        let far_hz = (center_hz - span_hz.start).min(span_hz.end - center_hz);
        let near_hz = least_hz.max(far_hz / 4.0);
        if far_hz < 1.5 * near_hz {
            return None;
        }
        let step = (far_hz / near_hz).powf(0.25);
        let [inner, middle, outer] = [0, 1, 2].map(|band| {
            let from_hz = near_hz * step.powi(band);
            Band::of(density, center_hz, from_hz, from_hz * step * step)
        });
        let slope = |a: &Band, b: &Band| (a.per_hz - b.per_hz) / (a.law - b.law);
        let [first, second] = [slope(&inner, &middle), slope(&middle, &outer)];
        let chance = outer.per_hz / (near_hz * (step - 1.0) * length_s).sqrt();
        let is_lawful = inner.per_hz - outer.per_hz > LEAST_SIGMAS * chance
            && (1.0 / MOST_SLOPE_RATIO..MOST_SLOPE_RATIO).contains(&(first / second));
        let strength = slope(&inner, &outer).min(outer.per_hz / outer.law);
        is_lawful.then_some(Self {
            strength,
            floor_per_hz: outer.per_hz - strength * outer.law,
        })
    }

    /// Without the floor.
    pub fn per_hz(self, distance_hz: f64) -> f64 {
        self.strength / (distance_hz * distance_hz)
    }

    /// The power further out on one side.
    pub fn beyond(self, distance_hz: f64) -> f64 {
        self.strength / distance_hz.max(1.0)
    }

    /// How far out this much power is left on one side.
    pub fn distance_hz(self, power: f64) -> f64 {
        self.strength / power
    }
}

/// Means under a Hann window, so that it matters little where the keying's lines fall.
struct Band {
    /// On the lower side, since a spur or a neighbor is on one alone.
    per_hz: f64,
    /// Of 1 / f².
    law: f64,
}

impl Band {
    fn of(density: &Density, center_hz: f64, from_hz: f64, to_hz: f64) -> Self {
        const STEPS: u32 = 200;
        let step_hz = (to_hz - from_hz) / f64::from(STEPS);
        let mean = |value: &dyn Fn(f64) -> f64| -> f64 {
            let parts = (0..STEPS).map(|step| (f64::from(step) + 0.5) / f64::from(STEPS));
            let term = |part: f64| hann(part) * value(from_hz + part * (to_hz - from_hz));
            2.0 * parts.map(term).sum::<f64>() / f64::from(STEPS)
        };
        let side = |sign: f64| {
            mean(&|hz| density.power(around(center_hz + sign * hz, step_hz / 2.0)) / step_hz)
        };
        Self {
            per_hz: side(-1.0).min(side(1.0)),
            law: mean(&|hz| hz.powi(-2)),
        }
    }
}
