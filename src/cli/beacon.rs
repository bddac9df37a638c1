//! `ch70 beacon`.

use super::status::{Failure, Outcome, print_line};
use crate::signals::beacon::Pasted;

#[derive(clap::Args)]
pub struct Arguments {
    /// A 15-hex ID, or a message of 22, 28, 30 or 36 hex digits. Spaces and dashes don't count
    #[arg(value_name = "HEX", required = true)]
    groups: Vec<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: Arguments) -> Outcome {
    let pasted: Pasted = (arguments.groups.join(" ").parse()).map_err(Failure::bad_input)?;
    match arguments.json {
        true => print_line(pasted.json()),
        false => print_line(pasted.text()),
    }
}
