//! A figure with its uncertainty, held against a limit.

mod clock;
mod reference;

use std::fmt;

use serde::Serialize;

use crate::dsp::Estimate;
pub use clock::{ClockError, SoundCardClock};
pub use reference::Calibrator;

/// Ordered from best to worst, so that the verdict of several checks is their maximum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Pass,
    /// The uncertainty reaches across the limit, or the recording path may be to blame.
    Inconclusive,
    Fail,
}

/// What is measured. Scripts rely on the name.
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

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Limit {
    pub min: Option<f64>,
    pub max: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Check {
    #[serde(flatten)]
    pub reading: Reading,
    pub limit: Limit,
    pub verdict: Verdict,
    pub clause: &'static str,
}

impl Verdict {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::Inconclusive => "inconclusive",
            Self::Fail => "fail",
        }
    }

    /// The worst of the checks. With nothing checked, nothing is concluded.
    pub fn of<'a>(checks: impl IntoIterator<Item = &'a Check>) -> Self {
        checks
            .into_iter()
            .map(|check| check.verdict)
            .max()
            .unwrap_or(Self::Inconclusive)
    }
}

/// The checks in a few words, such as "no failures; baud not determined".
pub fn summary<'a>(checks: impl IntoIterator<Item = &'a Check>) -> String {
    let finding = |check: &Check| (check.reading.figure.title, check.verdict);
    summarise(&checks.into_iter().map(finding).collect::<Vec<_>>())
}

/// As [`summary`], for anything with a title and a verdict.
pub fn summarise(findings: &[(&str, Verdict)]) -> String {
    let titles = |wanted| {
        let mut titles = Vec::new();
        for &(title, verdict) in findings {
            if verdict == wanted && !titles.contains(&title) {
                titles.push(title);
            }
        }
        titles.join(", ")
    };
    match (
        titles(Verdict::Fail).as_str(),
        titles(Verdict::Inconclusive).as_str(),
    ) {
        ("", "") if findings.is_empty() => "nothing to check".into(),
        ("", "") => "every check passes".into(),
        ("", open) => format!("no failures; {open} not determined"),
        (failed, "") => format!("fails on {failed}"),
        (failed, open) => format!("fails on {failed}; {open} not determined"),
    }
}

impl Figure {
    pub(super) const fn new(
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

    pub(super) fn reading(self, estimate: Estimate) -> Reading {
        let estimate = Estimate {
            value: tidy(estimate.value),
            uncertainty: tidy(estimate.uncertainty),
        };
        Reading {
            figure: self,
            estimate,
        }
    }

    pub(super) fn check(self, estimate: Estimate, limit: Limit, clause: &'static str) -> Check {
        let reading = self.reading(estimate);
        let Estimate { value, uncertainty } = reading.estimate;
        let verdict = match limit.margin(value) {
            _ if !value.is_finite() => Verdict::Inconclusive,
            margin if margin >= uncertainty => Verdict::Pass,
            margin if margin < -uncertainty => Verdict::Fail,
            _ => Verdict::Inconclusive,
        };
        Check {
            reading,
            limit,
            verdict,
            clause,
        }
    }

    /// The check of the worst of several values, if there are any.
    pub(super) fn check_worst(
        self,
        estimates: impl IntoIterator<Item = Estimate>,
        limit: Limit,
        clause: &'static str,
    ) -> Option<Check> {
        estimates
            .into_iter()
            .map(|estimate| self.check(estimate, limit, clause))
            .reduce(Check::worse)
    }

    fn with_unit(self, number: fmt::Arguments) -> String {
        format!("{number} {}", self.unit).trim_end().to_owned()
    }
}

/// Drops the digits that only floating point put there.
pub(super) fn tidy(value: f64) -> f64 {
    // Adding zero turns -0 into 0.
    (value * 1e6).round() / 1e6 + 0.0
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
    pub(super) fn between(min: f64, max: f64) -> Self {
        Self {
            min: Some(tidy(min)),
            max: Some(tidy(max)),
        }
    }

    pub(super) fn around(nominal: f64, tolerance: f64) -> Self {
        Self::between(nominal - tolerance, nominal + tolerance)
    }

    pub(super) const fn at_least(min: f64) -> Self {
        Self {
            min: Some(min),
            max: None,
        }
    }

    pub(super) const fn at_most(max: f64) -> Self {
        Self {
            min: None,
            max: Some(max),
        }
    }

    /// How far inside the nearer bound a value is. Outside, it is negative.
    fn margin(self, value: f64) -> f64 {
        let above = self.min.map_or(f64::INFINITY, |min| value - min);
        let below = self.max.map_or(f64::INFINITY, |max| max - value);
        tidy(above.min(below))
    }
}

impl Check {
    /// The limit with its unit.
    pub fn limit_text(&self) -> String {
        let figure = self.reading.figure;
        match (self.limit.min, self.limit.max) {
            (Some(min), Some(max)) if min == max => figure.with_unit(format_args!("{min}")),
            (Some(min), Some(max)) => figure.with_unit(format_args!("{min} to {max}")),
            (Some(min), None) => figure.with_unit(format_args!("at least {min}")),
            (None, Some(max)) => figure.with_unit(format_args!("at most {max}")),
            (None, None) => String::new(),
        }
    }

    /// The worse verdict, or else the value nearer to failing.
    pub(super) fn worse(self, other: Self) -> Self {
        let badness = |check: &Self| {
            (
                check.verdict,
                -check.limit.margin(check.reading.estimate.value),
            )
        };
        if badness(&other) > badness(&self) {
            other
        } else {
            self
        }
    }

    /// For a value that rests on what the recording doesn't hold.
    pub(super) fn undetermined(self) -> Self {
        Self {
            verdict: Verdict::Inconclusive,
            ..self
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BAUD: Figure = Figure::new("baud", "baud", "Bd", 3);

    fn check(value: f64, uncertainty: f64) -> Check {
        BAUD.check(
            Estimate::new(value, uncertainty),
            Limit::around(1200.0, 0.036),
            "",
        )
    }

    #[test]
    fn a_verdict_needs_the_whole_interval_on_one_side_of_the_limit() {
        for (value, uncertainty, verdict) in [
            (1200.026, 0.01, Verdict::Pass),
            (1200.027, 0.01, Verdict::Inconclusive),
            (1200.046, 0.01, Verdict::Inconclusive),
            (1200.047, 0.01, Verdict::Fail),
            (1199.953, 0.01, Verdict::Fail),
            (1200.0, 0.12, Verdict::Inconclusive),
            (1200.0, f64::NAN, Verdict::Inconclusive),
        ] {
            assert_eq!(
                check(value, uncertainty).verdict,
                verdict,
                "{value} ±{uncertainty}"
            );
        }
    }

    #[test]
    fn a_value_that_is_no_number_never_passes() {
        let limits = [
            Limit::at_least(5.0),
            Limit::at_most(5.0),
            Limit::around(5.0, 1.0),
        ];
        for limit in limits {
            for value in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
                let check = BAUD.check(Estimate::new(value, 0.1), limit, "");
                assert_eq!(check.verdict, Verdict::Inconclusive, "{value} in {limit:?}");
            }
        }
    }

    #[test]
    fn a_sure_failure_is_worse_than_a_wilder_doubt() {
        let (sure, doubtful) = (check(1200.1, 0.01), check(1201.0, 5.0));
        assert_eq!(doubtful.worse(sure), sure);
        assert_eq!(summary(&[doubtful]), "no failures; baud not determined");
        assert_eq!(summary(&[sure, sure]), "fails on baud");
    }
}
