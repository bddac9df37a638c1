//! Checks as rows of text, for a front end to lay out.

use serde::Serialize;

use super::figure::Reading;
use super::record::Check;
use super::verdict::Verdict;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Row {
    pub title: &'static str,
    pub value: String,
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
        Row {
            title: self.figure.title,
            value: self.value_text(),
            uncertainty: self.uncertainty_text(),
            limit: "none".into(),
            ..Row::default()
        }
    }
}

impl Check {
    pub fn row(&self) -> Row {
        let (value, uncertainty, limit) = match self.reading() {
            Some(it) => (
                it.value_text(),
                it.uncertainty_text(),
                self.limit.text(self.figure),
            ),
            None => (self.detail.clone(), String::new(), self.expected.clone()),
        };
        Row {
            title: self.figure.title,
            value,
            uncertainty,
            limit,
            verdict: Some(self.verdict),
            clause: self.clause,
        }
    }
}
