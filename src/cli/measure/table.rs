//! Checks in aligned columns.

use crate::check::{self, Check, Reading, Verdict};
use crate::cli::status::{Failure, Outcome};

const HEADINGS: [&str; 6] = ["figure", "value", "", "limit", "verdict", "clause"];
const VALUE_COLUMN: usize = 1;

pub fn lines(checks: &[Check], readings: &[Reading]) -> Vec<String> {
    let mut rows = vec![HEADINGS.map(str::to_owned)];
    rows.extend(check::rows(checks, readings).iter().map(|row| {
        let (limit, verdict) = row.verdict.map_or(("", ""), |it| (&row.limit, it.name()));
        [
            row.title,
            &row.value,
            &row.uncertainty,
            limit,
            verdict,
            row.clause,
        ]
        .map(str::to_owned)
    }));

    let widths: [usize; 6] = std::array::from_fn(|column| {
        let widths = rows.iter().map(|row| row[column].chars().count());
        widths.max().unwrap_or(0)
    });
    let line = |row: &[String; 6]| {
        let cell = |(column, (cell, width))| match column {
            VALUE_COLUMN => format!("{cell:>width$} "),
            _ => format!("{cell:<width$}  "),
        };
        let cells = row.iter().zip(widths).enumerate().map(cell);
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}

/// Anything but a pass ends the command with status 1.
pub fn conclude(verdict: Verdict, summary: &str) -> Outcome {
    match verdict {
        Verdict::Pass => Ok(()),
        _ => Err(Failure::failed(summary)),
    }
}
