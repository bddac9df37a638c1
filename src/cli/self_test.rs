//! `ch70 self-test`.

use serde_json::json;

use super::play::wiring::Wiring;
use super::status::{Failure, Outcome, print_line, tell};
use crate::check::Verdict;
use crate::service::equipment_tests::self_test;
use crate::service::sound::Stop;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    wiring: Wiring,
    /// Print one JSON object for each finding
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: Arguments) -> Outcome {
    let wired = arguments.wiring.resolve(None)?;
    self_test::check_destination(wired.destination)?;
    let tx_path = wired.open(true)?;
    tell(format_args!(
        "Testing the loop from {}.",
        tx_path.output.name
    ));
    let findings = self_test::run(&tx_path, &Stop::default(), |_| {})?;
    for finding in &findings {
        let (name, verdict) = (finding.figure.name, finding.verdict.name());
        let (seen, advice) = (&finding.detail, &finding.advice);
        if arguments.json {
            print_line(json!({"name": name, "verdict": verdict, "seen": seen, "advice": advice}))?;
        } else {
            print_line(format_args!("{verdict}  {name:<12}  {seen}"))?;
            advice
                .iter()
                .try_for_each(|advice| print_line(format_args!("{:20}{advice}", "")))?;
        }
    }
    let failed = findings.iter().filter(|it| it.verdict != Verdict::Pass);
    match failed.count() {
        0 => Ok(()),
        count => Err(Failure::failed(format_args!(
            "the loop failed {count} of {} checks",
            findings.len()
        ))),
    }
}
