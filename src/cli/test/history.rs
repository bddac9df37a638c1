//! `ch70 tests`.

use std::path::PathBuf;

use serde_json::json;

use crate::cli::status::{Failure, Outcome, complain, print_line, tell};
use crate::cli::streams::{claim_output, unsaved};
use crate::io::files;
use crate::io::settings::Settings;
use crate::report::test_sheet;
use crate::survey::History;
use crate::survey::guided::{Test, TestVerdict};

#[derive(clap::Args)]
pub struct Arguments {
    /// List only the tests that have all of these in their ship, MMSI, date or number
    words: Vec<String>,
    /// Print one JSON object for each test
    #[arg(long)]
    json: bool,
    /// Write the report of the latest that is listed; - is standard output
    #[arg(long, value_name = "F.html")]
    report: Option<PathBuf>,
}

pub fn run(arguments: Arguments) -> Outcome {
    let home = files::home_folder().unwrap_or_default();
    let settings = Settings::load(&home).map_err(Failure::bad_input)?;
    let history = History::load(&home, &settings.clocks);
    history.problems.iter().for_each(complain);
    let query = arguments.words.join(" ");
    let mut found = history.tests.clone();
    found.retain(|(test, _)| test.matches(&query));
    if let Some(path) = &arguments.report {
        let none = || Failure::bad_input("no saved test matches, so there is nothing to report");
        let (test, _) = found.first().ok_or_else(none)?;
        claim_output(path, &[&Test::path(&home, &test.number)])?;
        let html = test_sheet(test, history.before(test), &settings.company);
        let html = html.map_err(Failure::bad_input)?;
        files::write_atomically(path, html.as_bytes()).map_err(unsaved)?;
        let (name, number) = (files::output_name(path).display(), &test.number);
        tell(format_args!("Wrote {name}, the report of {number}."));
    }
    if found.is_empty() {
        tell("No saved test was found.");
    }
    let print = |(test, verdict): &(Test, _)| print_line(line(test, *verdict, arguments.json));
    found.iter().try_for_each(print)
}

fn line(test: &Test, verdict: TestVerdict, is_json: bool) -> String {
    let (mmsi, ship) = (test.identity(), &test.details.ship);
    if is_json {
        let object = json!({
            "number": test.number, "date": test.date, "kind": test.kind, "ship": ship,
            "mmsi": mmsi, "verdict": verdict, "virtual": test.is_virtual(),
            "partial": test.is_partial(),
        });
        return object.to_string();
    }
    let (number, date, kind) = (&test.number, test.date, &test.kind);
    let (mmsi, verdict) = (mmsi.unwrap_or_default(), test.standing(verdict));
    let remark = if test.is_virtual() {
        " (rehearsal)"
    } else {
        ""
    };
    let ship = ship.replace(char::is_control, " ");
    format!("{number:<18}  {date}  {kind:<6}  {verdict:<10}  {mmsi:<9}  {ship}{remark}")
}
