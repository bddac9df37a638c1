//! A scenario: what happens to a boat, and when.

use std::path::Path;

use super::document::{Entry, Table, advice};
use super::refusal::{FileRefusal, InstallError, excerpt};
use super::typed::canonical;
use crate::io::files::{input_name, read_text};
use crate::unit::logic::{Channel, Circuit, Input};
use crate::unit::simulator::Action::{self, Wire};
use crate::unit::simulator::{GpsState, Step};
use Form::{OnInput, Plain};

const FORMAT: u32 = 1;
const MAX_SCENARIO_BYTES: u64 = 4 * 1024 * 1024;
/// A leap year.
const MAX_LENGTH_S: f64 = 366.0 * 86_400.0;
/// Long enough for an alarm's five calls.
const DEFAULT_RUN_ON_MS: u64 = 3_600_000;

#[derive(Clone, Copy)]
enum Form {
    Plain(Action),
    OnInput(fn(Input) -> Action),
}

const ACTIONS: [(&str, Form); 16] = [
    ("trip", OnInput(Action::Trip)),
    ("clear", OnInput(Action::Clear)),
    ("channel-busy", Plain(Action::Channel(Channel::Busy))),
    ("channel-free", Plain(Action::Channel(Channel::Free))),
    ("channel-unknown", Plain(Action::Channel(Channel::Unknown))),
    ("power-off", Plain(Action::PowerOff)),
    ("power-on", Plain(Action::PowerOn)),
    ("reset", Plain(Action::PressReset)),
    ("moored", Plain(Action::Moored(true))),
    ("under-way", Plain(Action::Moored(false))),
    ("cut", OnInput(|input| Wire(input, Some(Circuit::Open)))),
    ("short", OnInput(|input| Wire(input, Some(Circuit::Short)))),
    ("mend", OnInput(|input| Wire(input, None))),
    ("gps-lost", Plain(Action::Gps(GpsState::Lost))),
    ("gps-jumping", Plain(Action::Gps(GpsState::Jumping))),
    ("gps-good", Plain(Action::Gps(GpsState::Good))),
];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Scenario {
    pub length_ms: u64,
    pub steps: Vec<Step>,
}

impl Scenario {
    pub fn open(path: &Path) -> Result<Self, InstallError> {
        Self::parse(&read_text(path, MAX_SCENARIO_BYTES)?)
            .map_err(|refusal| refusal.in_file(input_name(path)))
    }

    /// Its steps come out in order of time, and in the file's order within one instant.
    pub fn parse(text: &str) -> Result<Self, FileRefusal> {
        let table = Table::parse(text, FORMAT, &["event"])?;
        table.expect_keys(&["format", "length_s", "event"])?;
        let steps = table.tables("event")?.into_iter().map(read_step);
        let mut steps = steps.collect::<Result<Vec<Step>, FileRefusal>>()?;
        steps.sort_by_key(|step| step.at_ms);
        let default_ms = steps.last().map_or(0, |step| step.at_ms) + DEFAULT_RUN_ON_MS;
        let length_ms = table.value_or("length_s", default_ms, read_time_ms)?;
        Ok(Self { length_ms, steps })
    }
}

fn read_step(table: &Table) -> Result<Step, FileRefusal> {
    table.expect_keys(&["at_s", "action", "input"])?;
    let at_ms = read_time_ms(table.require("at_s", "10")?)?;
    let entry = table.require("action", "\"trip\"")?;
    let input = table.get("input").map(Entry::input).transpose()?;
    let action = named_action(entry.text()?, input).map_err(|cause| entry.refuse(cause))?;
    Ok(Step { at_ms, action })
}

fn read_time_ms(entry: &Entry) -> Result<u64, FileRefusal> {
    match entry.seconds()? {
        seconds @ ..=MAX_LENGTH_S => Ok((seconds * 1000.0).round() as u64),
        _ => Err(entry.refuse(format_args!("the limit is {MAX_LENGTH_S} s (366 days)"))),
    }
}

fn named_action(name: &str, input: Option<Input>) -> Result<Action, String> {
    let typed = canonical(name);
    let found = ACTIONS.iter().find(|(name, _)| canonical(name) == typed);
    match (found, input) {
        (Some((_, Plain(action))), None) => Ok(*action),
        (Some((_, OnInput(action))), Some(input)) => Ok(action(input)),
        (Some((name, _)), None) => Err(format!("`{name}` needs an input, from 1 to 8")),
        (Some((name, _)), Some(_)) => Err(format!("`{name}` takes no input; leave it out")),
        (None, _) => {
            let advice = advice(&typed, &ACTIONS.map(|(name, _)| name), "actions");
            Err(format!("there is no action `{}`; {advice}", excerpt(name)))
        }
    }
}

/// One action on one line: `trip 1`, or with the file's keys, `action = "trip", input = 1`.
pub fn parse_action(line: &str) -> Result<Action, String> {
    let line = line.to_lowercase();
    let words = line.split(|each: char| !each.is_alphanumeric());
    let mut words: Vec<&str> = words
        .filter(|it| !["", "action", "input"].contains(it))
        .collect();
    let number = words.pop_if(|word| word.starts_with(|first: char| first.is_ascii_digit()));
    let input = number.map(str::parse::<Input>).transpose();
    let input = input.map_err(|problem| problem.to_string())?;
    named_action(&words.join("-"), input)
}

/// The word that a scenario has for an action, and its input.
pub fn action_name(action: Action) -> Option<(&'static str, Option<Input>)> {
    ACTIONS.iter().find_map(|&(name, form)| match form {
        Plain(plain) => (plain == action).then_some((name, None)),
        OnInput(on) => {
            let input = Input::ALL.into_iter().find(|&input| on(input) == action)?;
            Some((name, Some(input)))
        }
    })
}
