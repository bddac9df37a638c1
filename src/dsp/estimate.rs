//! A value with its expanded uncertainty. Independent errors add in quadrature.

use serde::{Deserialize, Serialize};

/// The truth lies within `uncertainty` of `value` about 99 times in 100, or more often.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    pub value: f64,
    pub uncertainty: f64,
}

impl Estimate {
    pub const fn new(value: f64, uncertainty: f64) -> Self {
        Self { value, uncertainty }
    }

    pub const fn exact(value: f64) -> Self {
        Self::new(value, 0.0)
    }

    pub fn minus(self, other: Self) -> Self {
        Self::new(
            self.value - other.value,
            self.uncertainty.hypot(other.uncertainty),
        )
    }

    pub fn times(self, factor: f64) -> Self {
        Self::new(self.value * factor, self.uncertainty * factor.abs())
    }

    /// With one more, independent, source of error.
    pub fn widened(self, uncertainty: f64) -> Self {
        Self::new(self.value, self.uncertainty.hypot(uncertainty))
    }
}
