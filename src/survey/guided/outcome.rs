//! The verdict of a test, worked out afresh from its record.

use serde::Serialize;
use serde_json::{Value, json};

use super::equipment::Equipment;
use super::figure::{Judged, in_sentence};
use super::record::{Attempt, Test};
use super::step::Step;
use crate::check::Verdict;

const MOST_BRIEF_FIGURES: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum TestVerdict {
    Pass,
    Fail,
    Incomplete,
}

#[derive(Clone)]
pub struct StepOutcome {
    pub step: &'static Step,
    /// A step that hasn't been run is skipped.
    pub verdict: Verdict,
    /// In words, without the figures.
    pub finding: String,
    pub figures: Vec<Judged>,
    /// What it has no figure for, as the bench can't show it.
    pub not_checked: Vec<String>,
    /// How many times it was run to a pass or a failure.
    pub tries: usize,
}

#[derive(Clone)]
pub struct Outcome {
    pub verdict: TestVerdict,
    /// Those that are part of the test, in their order.
    pub steps: Vec<StepOutcome>,
    /// The titles of the usual steps that aren't.
    pub left_out: Vec<&'static str>,
}

impl TestVerdict {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::Fail => "fail",
            Self::Incomplete => "incomplete",
        }
    }
}

impl Step {
    pub fn outcome(&'static self, test: &Test) -> StepOutcome {
        let attempts = test.attempts_at(self.name);
        let mut outcome = StepOutcome {
            step: self,
            verdict: Verdict::Skipped,
            finding: "not run".into(),
            figures: Vec::new(),
            not_checked: Vec::new(),
            tries: attempts.iter().filter(|it| test.is_decisive(it)).count(),
        };
        if let Some(attempt) = test.counted(self.name) {
            if let Some(what) = test
                .changed_since(attempt)
                .or(self.new_basis(test, attempt))
            {
                outcome.verdict = Verdict::Inconclusive;
                outcome.finding = format!("{what} has changed since; run it again");
            } else {
                outcome.figures = attempt.figures.iter().map(|it| test.judge(it)).collect();
                outcome.verdict = attempt.verdict.max(of_figures(&outcome.figures));
                outcome.finding.clone_from(&attempt.detail);
                outcome.not_checked.clone_from(&attempt.not_checked);
            }
        }
        if let Some(open) = test.unconfirmed.as_ref().filter(|it| it.step == self.name) {
            outcome.verdict = outcome.verdict.max(Verdict::Inconclusive);
            outcome.finding = format!("not yet confirmed that {}", open.statement);
        }
        outcome
    }

    /// Whether the step that it rests on has been run since this attempt.
    fn new_basis(&self, test: &Test, attempt: &Attempt) -> Option<&'static str> {
        let basis = test.counted(self.rests_on?)?;
        let mut later = (test.attempts.iter()).skip_while(|it| !std::ptr::eq(*it, attempt));
        let is_new = test.is_decisive(basis) && later.any(|it| std::ptr::eq(it, basis));
        is_new.then_some("what was heard")
    }
}

/// A figure that can't be determined doesn't count, so long as another can.
fn of_figures(figures: &[Judged]) -> Verdict {
    let has = |verdict| figures.iter().any(|it| it.verdict == Some(verdict));
    if has(Verdict::Fail) {
        Verdict::Fail
    } else if has(Verdict::Inconclusive) && !has(Verdict::Pass) {
        Verdict::Inconclusive
    } else {
        Verdict::Pass
    }
}

impl StepOutcome {
    /// The finding and the figures, in one line.
    pub fn detail(&self) -> String {
        self.with_figures(self.figures.iter().map(Judged::brief).collect())
    }

    /// As [`Self::detail`], but of many figures it only counts those that pass.
    pub fn brief(&self) -> String {
        if self.figures.len() <= MOST_BRIEF_FIGURES {
            return self.detail();
        }
        let judged = self.figures.iter().filter(|it| it.verdict.is_some());
        let (passed, others): (Vec<_>, Vec<_>) =
            judged.partition(|it| it.verdict == Some(Verdict::Pass));
        let count = format!(
            "{} of {} figures pass",
            passed.len(),
            passed.len() + others.len()
        );
        self.with_figures(
            others
                .into_iter()
                .map(Judged::brief)
                .chain([count])
                .collect(),
        )
    }

    fn with_figures(&self, figures: Vec<String>) -> String {
        let mut parts = vec![self.finding.clone(), figures.join(", ")];
        if !self.not_checked.is_empty() {
            parts.push(format!("not checked: {}", self.not_checked.join(", ")));
        }
        parts.retain(|part| !part.is_empty());
        parts.join("; ")
    }

    /// What `test --json` prints.
    pub fn json(&self) -> Value {
        let name = self.step.name;
        let mut line = json!({"step": name, "verdict": self.verdict, "detail": self.detail()});
        if !self.figures.is_empty() {
            line["figures"] = json!(self.figures);
        }
        line
    }
}

impl Outcome {
    pub(in crate::survey) fn of(equipment: &Equipment, test: &Test) -> Self {
        let (mut steps, mut left_out) = (Vec::new(), Vec::new());
        for step in equipment.steps {
            let outcome = step.outcome(test);
            // A failure can't be made to go away by leaving its step out.
            if test.includes(step.name) || outcome.verdict == Verdict::Fail {
                steps.push(outcome);
            } else if !step.is_optional {
                left_out.push(step.title);
            }
        }
        let verdict = match steps.iter().map(|step| step.verdict).max() {
            Some(Verdict::Fail) => TestVerdict::Fail,
            Some(Verdict::Pass) if test.unconfirmed.is_none() => TestVerdict::Pass,
            _ => TestVerdict::Incomplete,
        };
        Self {
            verdict,
            steps,
            left_out,
        }
    }

    pub fn figures(&self) -> impl Iterator<Item = &Judged> {
        self.steps.iter().flat_map(|step| &step.figures)
    }

    pub fn figure(&self, name: &str) -> Option<&Judged> {
        self.figures().find(|figure| figure.name == name)
    }

    /// The figures that ch70's own equipment couldn't determine.
    pub fn not_checked(&self) -> Vec<String> {
        let is_open = |it: &&Judged| it.verdict == Some(Verdict::Inconclusive);
        let open = self.figures().filter(is_open);
        let others = self.steps.iter().flat_map(|it| it.not_checked.clone());
        open.map(|it| in_sentence(&it.title))
            .chain(others)
            .collect()
    }

    /// The reason for the verdict.
    pub fn summary(&self) -> String {
        let titles = |holds: fn(Verdict) -> bool| -> Vec<String> {
            let steps = self.steps.iter().filter(|it| holds(it.verdict));
            steps.map(|it| in_sentence(it.step.title)).collect()
        };
        let (count, left_out) = (self.steps.len(), self.left_out.len());
        let open = titles(|it| it != Verdict::Pass);
        match self.verdict {
            TestVerdict::Fail => {
                format!("fails on {}", titles(|it| it == Verdict::Fail).join(", "))
            }
            TestVerdict::Pass if left_out == 0 => format!("all {count} steps pass"),
            TestVerdict::Pass => {
                format!("a partial test, of {count} of {} steps", count + left_out)
            }
            TestVerdict::Incomplete if (1..=3).contains(&open.len()) => {
                format!("still open: {}", open.join(", "))
            }
            TestVerdict::Incomplete => format!("{} of {count} steps done", count - open.len()),
        }
    }

    /// The last line of `test --json`.
    pub fn json(&self, test: &Test) -> Value {
        json!({
            "verdict": self.verdict,
            "summary": self.summary(),
            "not_checked": self.not_checked(),
            "number": test.number,
            "virtual": test.is_virtual(),
        })
    }
}
