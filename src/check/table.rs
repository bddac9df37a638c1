//! Checks as rows of text, for a front end to lay out.

use serde::Serialize;

use super::figure::{Figure, Notation, Reading, tidy};
use super::record::Check;
use super::verdict::Verdict;
use crate::dsp::rounded;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Row {
    pub title: &'static str,
    pub value: String,
    /// Rounded up, so that it never claims too much. It is empty for an exact count.
    pub uncertainty: String,
    pub limit: String,
    /// `None` for a figure that no rule limits.
    pub verdict: Option<Verdict>,
    pub clause: &'static str,
}

/// The checks, and then the figures that no rule limits.
pub fn rows(checks: &[Check], readings: &[Reading]) -> Vec<Row> {
    let checks = checks.iter().map(Check::row);
    checks.chain(readings.iter().map(Reading::row)).collect()
}

impl Reading {
    fn row(&self) -> Row {
        let decimals = self.figure.decimals;
        let scale = 10f64.powi(decimals as i32);
        Row {
            title: self.figure.label,
            value: with_unit(
                format!(
                    "{:.decimals$}",
                    without_minus_zero(self.estimate.value, decimals)
                ),
                self.figure,
            ),
            uncertainty: match tidy(self.estimate.uncertainty * scale).ceil() / scale {
                0.0 => String::new(),
                doubt => format!("±{doubt:.decimals$}"),
            },
            limit: "none".into(),
            ..Row::default()
        }
    }
}

impl Check {
    pub fn row(&self) -> Row {
        let mut row = self.plain_row();
        let (Some(found), Some(min), Some(max)) = (self.estimate, self.limit.min, self.limit.max)
        else {
            return row;
        };
        match self.figure.notation {
            Notation::PartsPerMillion if found.value.is_finite() => {
                let nominal = min.midpoint(max);
                let ppm = |offset: f64| tidy(offset / nominal * 1e6);
                row.value = format!("{:+.1} ppm", rounded(ppm(found.value - nominal), 1));
                row.uncertainty =
                    format!("±{:.1}", tidy(10.0 * ppm(found.uncertainty)).ceil() / 10.0);
                row.limit = format!(
                    "±{} ppm of {}",
                    ppm(max - nominal),
                    with_unit(tidy(nominal).to_string(), self.figure)
                );
            }
            Notation::Match => {
                row.value = match found.value == min {
                    true => "correct".into(),
                    false => format!("wrong: {}, not {min}", found.value),
                };
                row.limit = "correct".into();
            }
            _ => {}
        }
        row
    }

    fn plain_row(&self) -> Row {
        let found = self.reading().map_or_else(
            || Row {
                value: self.detail.clone(),
                ..Row::default()
            },
            |reading| reading.row(),
        );
        let limit = match (self.limit.min, self.limit.max) {
            (Some(min), Some(max)) if min == max => min.to_string(),
            (Some(min), Some(max)) => format!("{min} to {max}"),
            (Some(min), None) => format!("at least {min}"),
            (None, Some(max)) => format!("at most {max}"),
            (None, None) => self.expected.clone(),
        };
        Row {
            title: self.figure.label,
            limit: with_unit(limit, self.figure),
            verdict: Some(self.verdict),
            clause: self.clause,
            ..found
        }
    }
}

fn with_unit(number: String, figure: Figure) -> String {
    format!("{number} {}", figure.unit).trim_end().to_owned()
}

fn without_minus_zero(value: f64, decimals: usize) -> f64 {
    if rounded(value, decimals as i32) == 0.0 {
        0.0
    } else {
        value
    }
}
