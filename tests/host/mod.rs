//! The installer's side: ports, job files, the link to a unit, and their commands.

#[cfg(unix)]
mod bench;
#[cfg(unix)]
mod bring_up;
mod checklist;
#[cfg(unix)]
mod history;
mod jobs;
mod keeping;
#[cfg(unix)]
mod link;
mod marina;
mod pages;
#[cfg(unix)]
mod ports;
mod results;
#[cfg(unix)]
mod serve;
mod simulate;
#[cfg(unix)]
mod verify;
pub mod visit;

use ch70::internal::install::Job;
use ch70::internal::unit::logic::Config;

const JOB: &str = include_str!("../samples/job.toml");
const JOB_PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples/job.toml");

fn job() -> Job {
    Job::parse(JOB).unwrap()
}

fn config() -> Config {
    job().config().unwrap()
}

/// The sample job for another boat.
fn other_config() -> Config {
    Config {
        vessel: "Kittiwake".parse().unwrap(),
        ..config()
    }
}
