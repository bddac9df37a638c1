//! Checks in aligned columns.

use crate::check::{Check, Reading};

const HEADINGS: [&str; 6] = ["figure", "value", "", "limit", "verdict", "clause"];
const VALUE_COLUMN: usize = 1;

pub fn lines(checks: &[Check], readings: &[Reading]) -> Vec<String> {
    let row = |reading: &Reading, [limit, verdict, clause]: [&str; 3]| {
        [
            reading.figure.title,
            &reading.value_text(),
            &reading.uncertainty_text(),
            limit,
            verdict,
            clause,
        ]
        .map(str::to_owned)
    };
    let mut rows = vec![HEADINGS.map(str::to_owned)];
    rows.extend(checks.iter().map(|check| {
        row(
            &check.reading,
            [&check.limit_text(), check.verdict.name(), check.clause],
        )
    }));
    rows.extend(readings.iter().map(|reading| row(reading, [""; 3])));

    let widths: [usize; 6] = std::array::from_fn(|column| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    });
    let line = |row: &[String; 6]| {
        let cells =
            row.iter()
                .zip(widths)
                .enumerate()
                .map(|(column, (cell, width))| match column {
                    VALUE_COLUMN => format!("{cell:>width$} "),
                    _ => format!("{cell:<width$}  "),
                });
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}
