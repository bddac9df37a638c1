//! `ch70 check`.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::status::{Failure, Outcome, print_line};
use crate::install::{Checklist, InstallError, Job};
use crate::unit::logic::Config;

#[derive(clap::Args)]
pub struct Arguments {
    /// The job file, or - for standard input
    job: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: Arguments) -> Outcome {
    match Job::open_finished(&arguments.job) {
        Ok((job, config)) if arguments.json => print_line(json!({
            "verdict": "pass",
            "problems": [],
            "crc": format!("{:08X}", config.crc()),
            "checks": Checklist::new(&job, None).json(),
        })),
        Ok((job, config)) => print_passed(&job, &config),
        Err(error) => {
            if let (InstallError::Refused { refusals, .. }, true) = (&error, arguments.json) {
                let problems = refusals
                    .iter()
                    .map(|it| json!({"line": it.line, "cause": it.cause}));
                print_line(json!({"verdict": "fail", "problems": Value::from_iter(problems)}))?;
            }
            Err(error.into())
        }
    }
}

/// A job that the rule forbids has failed its check. Any other fault in a file is bad input.
impl From<InstallError> for Failure {
    fn from(error: InstallError) -> Self {
        match &error {
            InstallError::Refused { refusals, .. } if refusals.iter().all(|it| it.breaks_rule) => {
                Self::failed(error)
            }
            _ => Self::bad_input(error),
        }
    }
}

fn print_passed(job: &Job, config: &Config) -> Outcome {
    let (vessel, mmsi, call_to) = (&config.vessel, config.mmsi, config.call_to);
    print_line(format!("{vessel} ({mmsi}) calls {call_to}").trim_start())?;
    for (input, sensor) in job.inputs() {
        let (condition, wiring, timing) = (sensor.condition, sensor.wiring(), sensor.timing());
        let name = format!("input {input} {}", sensor.name);
        print_line(format_args!(
            "  {}: {condition}; {wiring}; {timing}",
            name.trim_end()
        ))?;
    }
    for check in Checklist::new(job, None).checks {
        let standing = Checklist::standing(&check);
        print_line(format_args!(
            "{:<13} {standing:<9} {}: {}",
            check.clause, check.figure.title, check.detail
        ))?;
    }
    print_line(format_args!(
        "pass: the job can be written (CRC {:08X}); what is open is settled on the boat",
        config.crc()
    ))
}
