//! A guided test's report: one page to sign, and an appendix of plots and calls.

use serde_json::{Value, json};

use super::charts;
use super::page::{ReportError, render};
use crate::check::Verdict;
use crate::io::company::Company;
use crate::survey::guided::{Attempt, Judged, Outcome, StepOutcome, Test, TestVerdict};

/// Longer remarks would push the signature off the page, and go to the appendix.
const MOST_REMARK_CHARS: usize = 240;
const MOST_REMARK_LINES: usize = 2;

/// `before` is an earlier test of the same equipment, whose figures stand beside this one's.
pub fn test_sheet(
    test: &Test,
    before: Option<&Test>,
    company: &Company,
) -> Result<String, ReportError> {
    let (outcome, earlier) = (test.outcome(), before.map(Test::outcome));
    let figures = outcome.figures();
    let figures = figures.map(|figure| figure_values(figure, earlier.as_ref()));
    let remarks = test.details.remarks.trim();
    let is_short = remarks.chars().count() <= MOST_REMARK_CHARS
        && remarks.lines().count() <= MOST_REMARK_LINES;
    let values = json!({
        "company": company,
        "title": test.equipment().title,
        "number": test.number,
        "details": test.details,
        "is_virtual": test.is_virtual(),
        "fields": fields(test, outcome.verdict),
        "verdict": outcome.verdict,
        "summary": outcome.summary(),
        "steps": outcome.steps.iter().map(step_values).collect::<Vec<_>>(),
        "figures": figures.collect::<Vec<_>>(),
        "before": before.map(|it| it.date),
        "not_checked": outcome.not_checked(),
        "caveat": test.equipment().caveat,
        "left_out": outcome.left_out,
        "calibration": test.calibration_in_words(),
        "remarks": remarks,
        "are_remarks_short": is_short,
        "plots": plots(test, &outcome),
        "attempts": test.attempts.iter().map(|it| attempt_values(test, it)).collect::<Vec<_>>(),
    });
    render(include_str!("test_sheet.html"), &values)
}

fn fields(test: &Test, verdict: TestVerdict) -> Value {
    let details = &test.details;
    let next_due = match verdict {
        TestVerdict::Pass => &details.next_due,
        TestVerdict::Fail => "after repair",
        TestVerdict::Incomplete => "complete this test",
    };
    let mmsi = Some(details.plain_mmsi()).filter(|it| !it.is_empty());
    let usual = json!([
        ["Ship", details.ship],
        ["Equipment", details.model],
        ["Call sign", details.call_sign],
        ["Serial number", details.serial_number],
        ["MMSI", mmsi.or(test.identity()).unwrap_or_default()],
        ["Technician", details.technician],
        ["Date of test", test.date],
        ["Next test due", next_due],
    ]);
    let entries = test.equipment().entries.iter();
    let entries = entries.map(|it| json!([it.title, it.plain(details.entry(it.name))]));
    let usual = usual.as_array().into_iter().flatten().cloned();
    usual.chain(entries).collect()
}

fn step_values(outcome: &StepOutcome) -> Value {
    let failed = outcome.figures.iter();
    let failed = failed.filter(|it| it.verdict == Some(Verdict::Fail));
    let failed: Vec<&str> = failed.map(|it| &*it.title).collect();
    json!({
        "title": outcome.step.title,
        "verdict": outcome.verdict,
        "finding": outcome.finding,
        "failed": failed,
        "tries": outcome.tries,
    })
}

fn figure_values(figure: &Judged, earlier: Option<&Outcome>) -> Value {
    let mut values = json!(figure);
    let before = earlier.and_then(|it| it.figure(&figure.name));
    values["before"] = json!(before.map(|it| &it.value_text));
    values
}

fn plots(test: &Test, outcome: &Outcome) -> Vec<Value> {
    let counted = outcome
        .steps
        .iter()
        .filter_map(|it| test.counted(it.step.name));
    let current = counted.filter(|it| test.changed_since(it).is_none());
    current.flat_map(|it| &it.plots).map(charts::kept).collect()
}

fn attempt_values(test: &Test, attempt: &Attempt) -> Value {
    let step = test.equipment().step(&attempt.step);
    let figures = attempt.figures.iter().map(|it| test.judge(it).brief());
    let found = [attempt.detail.clone()].into_iter().chain(figures);
    json!({
        "at": attempt.at.strftime("%Y-%m-%d %H:%M").to_string(),
        "title": step.map(|it| it.title),
        "found": found.filter(|it| !it.is_empty()).collect::<Vec<_>>(),
        "capture": attempt.capture,
        "heard": attempt.heard.iter().map(|it| &it.summary).collect::<Vec<_>>(),
    })
}
