//! What is measured, its value and its limit, and how each is written.

use std::fmt;

use serde::Serialize;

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
    decimals: usize,
}

/// A figure that no rule limits.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Reading {
    #[serde(flatten)]
    pub figure: Figure,
    #[serde(flatten)]
    pub estimate: Estimate,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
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

    fn with_unit(self, number: fmt::Arguments) -> String {
        format!("{number} {}", self.unit).trim_end().to_owned()
    }
}

/// Drops the digits that only floating point put there.
fn tidy(value: f64) -> f64 {
    rounded(value, 6)
}

impl Reading {
    /// The value with its unit.
    pub fn value_text(&self) -> String {
        self.figure.with_unit(format_args!(
            "{:.*}",
            self.figure.decimals, self.estimate.value
        ))
    }

    /// Rounded up, so that it never claims too much. It is empty for an exact count.
    pub fn uncertainty_text(&self) -> String {
        let scale = 10f64.powi(self.figure.decimals as i32);
        match tidy(self.estimate.uncertainty * scale).ceil() / scale {
            0.0 => String::new(),
            rounded => format!("±{rounded:.*}", self.figure.decimals),
        }
    }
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

    /// How far inside the nearer bound a value is. Outside, it is negative.
    pub(super) fn margin(self, value: f64) -> f64 {
        let above = self.min.map_or(f64::INFINITY, |min| value - min);
        let below = self.max.map_or(f64::INFINITY, |max| max - value);
        tidy(above.min(below))
    }

    /// In the figure's unit. It is empty if there is no bound.
    pub(super) fn text(self, figure: Figure) -> String {
        match (self.min, self.max) {
            (Some(min), Some(max)) if min == max => figure.with_unit(format_args!("{min}")),
            (Some(min), Some(max)) => figure.with_unit(format_args!("{min} to {max}")),
            (Some(min), None) => figure.with_unit(format_args!("at least {min}")),
            (None, Some(max)) => figure.with_unit(format_args!("at most {max}")),
            (None, None) => String::new(),
        }
    }
}
