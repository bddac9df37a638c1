//! Refusing a figure that a signal can't be made with.

use std::ops::RangeInclusive;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{what} of {value} {unit} is out of range; use {} to {} {unit}", range.start(), range.end())]
pub struct OutOfRange {
    what: &'static str,
    value: f64,
    unit: &'static str,
    range: RangeInclusive<f64>,
}

/// Passes a value in its range, and refuses any other, NaN included.
pub fn within(
    what: &'static str,
    value: f64,
    unit: &'static str,
    range: RangeInclusive<f64>,
) -> Result<f64, OutOfRange> {
    range.contains(&value).then_some(value).ok_or(OutOfRange {
        what,
        value,
        unit,
        range,
    })
}
