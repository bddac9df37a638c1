//! The record of one check, the decision rule, and the summing up of several.

use serde::Serialize;

use super::figure::{Figure, Limit, Reading};
use super::verdict::Verdict;
use crate::dsp::Estimate;

/// What a summary begins with if some checks are open, and none has failed.
pub const NO_FAILURES: &str = "no failures";

/// A measured figure has an `estimate` and a `limit`. A finding has `detail` and `expected` instead.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Check {
    #[serde(flatten)]
    pub figure: Figure,
    #[serde(flatten)]
    pub estimate: Option<Estimate>,
    pub limit: Limit,
    pub verdict: Verdict,
    /// The source of the requirement, such as `80.179(e)(4)`. It is empty for one of ch70's own.
    pub clause: &'static str,
    /// What was found, or why nothing was tried.
    #[serde(skip)]
    pub detail: String,
    #[serde(skip)]
    pub expected: String,
    /// What to do about a failure.
    #[serde(skip)]
    pub advice: Option<String>,
    /// It failed, and the work can't go on until it is put right.
    #[serde(skip)]
    pub is_fatal: bool,
}

impl Figure {
    pub(crate) fn check(self, estimate: Estimate, limit: Limit, clause: &'static str) -> Check {
        let estimate = self.reading(estimate).estimate;
        let verdict = match limit.margin(estimate.value) {
            _ if !estimate.value.is_finite() => Verdict::Inconclusive,
            margin if margin >= estimate.uncertainty => Verdict::Pass,
            margin if margin < -estimate.uncertainty => Verdict::Fail,
            _ => Verdict::Inconclusive,
        };
        Check {
            figure: self,
            estimate: Some(estimate),
            limit,
            clause,
            ..Check::finding("", verdict, "")
        }
    }

    /// With no estimate, it is inconclusive.
    pub(crate) fn check_if_measured(
        self,
        estimate: Option<Estimate>,
        limit: Limit,
        clause: &'static str,
    ) -> Check {
        let not_measured = || Check {
            figure: self,
            limit,
            clause,
            ..Check::finding("", Verdict::Inconclusive, "not measured")
        };
        estimate.map_or_else(not_measured, |it| self.check(it, limit, clause))
    }

    /// The check of the worst of several values, if there are any.
    pub(crate) fn check_worst(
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
}

impl Check {
    /// A yes-or-no finding, whose title is also its name.
    pub fn finding(title: &'static str, verdict: Verdict, detail: impl Into<String>) -> Self {
        Self {
            figure: Figure::new(title, title, "", 0),
            estimate: None,
            limit: Limit::default(),
            verdict,
            clause: "",
            detail: detail.into(),
            expected: String::new(),
            advice: None,
            is_fatal: false,
        }
    }

    /// `None` for a finding.
    pub fn reading(&self) -> Option<Reading> {
        self.estimate.map(|estimate| self.figure.reading(estimate))
    }

    /// The measured value. A finding's is not a number.
    pub fn value(&self) -> f64 {
        self.estimate.map_or(f64::NAN, |estimate| estimate.value)
    }

    /// The worse verdict, or else the value nearer to failing.
    pub(crate) fn worse(self, other: Self) -> Self {
        let badness = |check: &Self| (check.verdict, -check.limit.margin(check.value()));
        if badness(&other) > badness(&self) {
            other
        } else {
            self
        }
    }

    /// For a value that rests on what the recording doesn't hold.
    pub(crate) fn undetermined(self) -> Self {
        Self {
            verdict: Verdict::Inconclusive,
            ..self
        }
    }
}

impl Verdict {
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
    summary_by(checks, |figure| figure.label)
}

/// As [`summary`], with each figure under the title that the JSON has.
pub fn plain_summary<'a>(checks: impl IntoIterator<Item = &'a Check>) -> String {
    summary_by(checks, |figure| figure.title)
}

fn summary_by<'a>(
    checks: impl IntoIterator<Item = &'a Check>,
    title: fn(Figure) -> &'static str,
) -> String {
    let (mut failed, mut open, mut met) = (Vec::new(), Vec::new(), Vec::new());
    for check in checks {
        let titles = match check.verdict {
            Verdict::Pass | Verdict::Attested => &mut met,
            Verdict::Skipped | Verdict::Inconclusive => &mut open,
            Verdict::Fail => &mut failed,
        };
        if !titles.contains(&title(check.figure)) {
            titles.push(title(check.figure));
        }
    }
    match (failed.join(", ").as_str(), open.join(", ").as_str()) {
        ("", "") if met.is_empty() => "nothing to check".into(),
        ("", "") => "every check passes".into(),
        ("", open) => format!("{NO_FAILURES}; {open} not determined"),
        (failed, "") => format!("fails on {failed}"),
        (failed, open) => format!("fails on {failed}; {open} not determined"),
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
        assert_eq!(doubtful.clone().worse(sure.clone()), sure);
        assert_eq!(summary(&[doubtful]), "no failures; baud not determined");
        assert_eq!(summary([&sure, &sure]), "fails on baud");
    }

    #[test]
    fn a_skipped_finding_keeps_a_list_from_passing() {
        let mut checks = [
            check(1200.0, 0.01),
            Check::finding("GPS", Verdict::Pass, ""),
        ];
        assert_eq!(Verdict::of(&checks), Verdict::Pass);
        checks[1].verdict = Verdict::Skipped;
        assert_eq!(Verdict::of(&checks), Verdict::Skipped);
        assert_eq!(summary(&checks), "no failures; GPS not determined");
    }
}
