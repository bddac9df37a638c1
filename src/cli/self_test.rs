//! `ch70 self-test`.

use super::status::{Failure, Outcome};

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Outcome {
    Err(Failure::failed("this command is not built yet"))
}
