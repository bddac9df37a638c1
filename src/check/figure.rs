//! What is measured, its value and its limit.

use serde::{Deserialize, Serialize};

use crate::dsp::{Estimate, rounded};

/// What is measured or looked for. Scripts rely on the name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Figure {
    pub name: &'static str,
    #[serde(skip)]
    pub title: &'static str,
    #[serde(skip)]
    pub unit: &'static str,
    #[serde(skip)]
    pub(crate) decimals: usize,
    /// What people see it called, and how they are given its value.
    #[serde(skip)]
    pub(super) label: &'static str,
    #[serde(skip)]
    pub(super) notation: Notation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Plain,
    /// As its offset from the middle of its limit.
    PartsPerMillion,
    /// As correct or wrong, for a figure that has one right value.
    Match,
}

/// A figure that no rule limits.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Reading {
    #[serde(flatten)]
    pub figure: Figure,
    #[serde(flatten)]
    pub estimate: Estimate,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Limit {
    pub min: Option<f64>,
    pub max: Option<f64>,
}

impl Figure {
    pub(crate) const fn new(
        name: &'static str,
        title: &'static str,
        unit: &'static str,
        decimals: usize,
    ) -> Self {
        Self {
            name,
            title,
            unit,
            decimals,
            label: title,
            notation: Notation::Plain,
        }
    }

    pub(crate) const fn shown_as(self, label: &'static str, notation: Notation) -> Self {
        Self {
            label,
            notation,
            ..self
        }
    }

    pub(crate) fn reading(self, estimate: Estimate) -> Reading {
        let estimate = Estimate {
            value: tidy(estimate.value),
            uncertainty: tidy(estimate.uncertainty),
        };
        Reading {
            figure: self,
            estimate,
        }
    }
}

/// Drops the digits that only floating point put there.
pub(super) fn tidy(value: f64) -> f64 {
    rounded(value, 6)
}

impl Limit {
    pub(crate) fn between(min: f64, max: f64) -> Self {
        Self {
            min: Some(tidy(min)),
            max: Some(tidy(max)),
        }
    }

    pub(crate) fn around(nominal: f64, tolerance: f64) -> Self {
        Self::between(nominal - tolerance, nominal + tolerance)
    }

    pub(crate) const fn at_least(min: f64) -> Self {
        Self {
            min: Some(min),
            max: None,
        }
    }

    pub(crate) const fn at_most(max: f64) -> Self {
        Self {
            min: None,
            max: Some(max),
        }
    }

    /// Whether it has a bound, and a value could lie within it.
    pub(crate) fn is_usable(self) -> bool {
        match (self.min, self.max) {
            (Some(min), Some(max)) => min.is_finite() && max.is_finite() && min <= max,
            (min, max) => min.or(max).is_some_and(f64::is_finite),
        }
    }

    /// How far inside the nearer bound a value is. Outside, it is negative.
    pub(super) fn margin(self, value: f64) -> f64 {
        let above = self.min.map_or(f64::INFINITY, |min| value - min);
        let below = self.max.map_or(f64::INFINITY, |max| max - value);
        tidy(above.min(below))
    }
}
