//! `ch70 simulate`.

use std::path::PathBuf;

use super::status::{Failure, Outcome, print_line, tell};
use super::unit::happening_line;
use crate::install::{Job, Scenario, action_name};
use crate::io::files::is_standard_stream;
use crate::unit::logic::{Config, Input};
use crate::unit::simulator::Simulator;

#[derive(clap::Args)]
pub struct Arguments {
    /// The job file, or - for standard input
    job: PathBuf,
    /// The scenario file: what happens to the boat, and when; or - for standard input
    scenario: PathBuf,
    /// Print one JSON object for each event
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: Arguments) -> Outcome {
    if is_standard_stream(&arguments.job) && is_standard_stream(&arguments.scenario) {
        return Err(Failure::bad_input(
            "standard input can't be both the job and the scenario; name a file for one of them",
        ));
    }
    let (_, config) = Job::open_finished(&arguments.job)?;
    let scenario = Scenario::open(&arguments.scenario)?;
    warn_of_idle_steps(&scenario, &config);
    let mut simulator = Simulator::armed(&config).map_err(Failure::failed)?;
    let happenings = simulator.play(&scenario.steps, scenario.length_ms);
    happenings
        .iter()
        .filter_map(|timed| happening_line(timed, arguments.json))
        .try_for_each(print_line)
}

/// Such steps do no harm, but are more likely slips than meant.
fn warn_of_idle_steps(scenario: &Scenario, config: &Config) {
    let names = scenario
        .steps
        .iter()
        .filter_map(|it| action_name(it.action));
    let named: Vec<Input> = names.filter_map(|(_, input)| input).collect();
    for input in Input::ALL {
        if config.sensor(input).is_none() && named.contains(&input) {
            tell(format_args!(
                "warning: the job has no sensor on input {input}, so its events do nothing"
            ));
        }
    }
    let last_step = scenario.steps.last();
    if last_step.is_some_and(|step| step.at_ms > scenario.length_ms) {
        tell("warning: events after length_s are not run; raise length_s to include them");
    }
}
