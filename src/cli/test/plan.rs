//! The options that say which test to make or resume, and which of its steps to run.

use std::collections::BTreeMap;
use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::subject::Subject;
use crate::check::Verdict;
use crate::cli::status::{Failure, Outcome, complain, print_line};
use crate::io::settings::Settings;
use crate::signals::dsc::Mmsi;
use crate::survey::guided::{Equipment, Needs, Reach, Step, Test};
use crate::survey::{KINDS, equipment};

#[derive(clap::Args)]
pub struct Choices {
    /// The kind of equipment
    #[arg(value_parser = kinds(), ignore_case = true)]
    kind: &'static Equipment,
    /// Run and judge only these steps
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    steps: Vec<String>,
    /// Rehearse on virtual equipment, with no hardware and no questions
    #[arg(long = "virtual", conflicts_with_all = ["device", "into", "ptt", "input", "resume", "sdr"])]
    is_virtual: bool,
    /// Give the virtual equipment this fault
    #[arg(
        long,
        value_name = "NAME",
        requires = "is_virtual",
        value_delimiter = ','
    )]
    fault: Vec<String>,
    /// Go on with a saved test: run its open steps, or those of --steps, and judge all of it
    #[arg(long, value_name = "NUMBER")]
    resume: Option<String>,
    /// A reading from another instrument, like "forward power=24 W"; give it once for each
    #[arg(long, value_name = "NAME=VALUE")]
    reading: Vec<String>,
    /// How long to wait for each answer, from 0.5 to 600 [default: as suits the step]
    #[arg(long, value_name = "S", value_parser = wait_s)]
    wait_s: Option<f64>,
    #[command(flatten)]
    subject: Subject,
}

pub struct Plan {
    pub test: Test,
    /// Those to run now.
    pub steps: Vec<&'static Step>,
    pub are_steps_named: bool,
    pub readings: BTreeMap<String, f64>,
}

impl Choices {
    pub fn plan(&self, home: Option<&Path>, settings: &Settings) -> Result<Plan, Failure> {
        let kind = self.kind;
        let names: Vec<_> = kind.steps.iter().map(|step| step.name).collect();
        let named = among(&self.steps, &names, "step")?;
        let mut test = match &self.resume {
            Some(number) => self.resumed(home, number)?,
            None => self.new_test(home, settings)?,
        };
        if self.resume.is_none() && !named.is_empty() {
            test.steps.clear();
        }
        let added: Vec<_> = named.iter().filter(|it| !test.includes(it)).collect();
        test.steps.extend(added.into_iter().cloned());
        self.subject.fill(&mut test)?;
        test.details.wait_s = self.wait_s;
        let is_open = |step: &'static Step| {
            let verdict = step.outcome(&test).verdict;
            test.includes(step.name) && !matches!(verdict, Verdict::Pass | Verdict::Fail)
        };
        let steps = kind.steps.iter().filter(|step| match named.is_empty() {
            true => is_open(step),
            false => named.iter().any(|it| it == step.name),
        });
        let (steps, readings): (Vec<_>, _) = (steps.collect(), self.readings()?);
        if kind.reach == Reach::Calls && steps.iter().any(|step| !step.is_silent) {
            self.keep_bench_mmsi(&test, home, settings)?;
        }
        Ok(Plan {
            steps,
            readings,
            are_steps_named: !named.is_empty(),
            test,
        })
    }

    fn new_test(&self, home: Option<&Path>, settings: &Settings) -> Result<Test, Failure> {
        let names: Vec<_> = self.kind.faults.iter().map(|fault| fault.name).collect();
        let faults = among(&self.fault, &names, "fault")?;
        let now = jiff::ZonedDateTime::now();
        let mut test = (self.kind).new_test(&now, self.is_virtual.then_some(faults), settings);
        test.take_free_number(|number| home.is_some_and(|it| Test::path(it, number).exists()));
        // One of a rehearsal's two identities may have been given the other's usual value.
        if self.is_virtual && self.kind.reach == Reach::Calls {
            let (details, given) = (&mut test.details, &self.subject);
            let is =
                |given: Option<Mmsi>, usual: &str| given.is_some_and(|it| it.to_string() == usual);
            if is(given.radio_mmsi, &details.bench_mmsi) || is(given.bench_mmsi, &details.mmsi) {
                std::mem::swap(&mut details.mmsi, &mut details.bench_mmsi);
            }
        }
        Ok(test)
    }

    fn resumed(&self, home: Option<&Path>, number: &str) -> Result<Test, Failure> {
        let number = number.trim().to_uppercase();
        let path = Test::path(home.unwrap_or(Path::new("")), &number);
        let test = Test::load(&path).map_err(|error| {
            Failure::bad_input(format_args!("{error}; `ch70 tests` lists the saved tests"))
        })?;
        if test.kind != self.kind.name {
            let kind = &test.kind;
            let advice = format!("{number} is of another kind; use `ch70 test {kind}`");
            return Err(Failure::bad_input(advice));
        }
        Ok(test)
    }

    fn keep_bench_mmsi(&self, test: &Test, home: Option<&Path>, kept: &Settings) -> Outcome {
        let Ok(bench) = test.details.bench_mmsi.parse::<Mmsi>() else {
            let advice = "the bench needs an MMSI of its own; give it once with --bench-mmsi";
            return Err(Failure::bad_input(advice));
        };
        if test.details.mmsi.parse() == Ok(bench) {
            let advice = "the radio and the bench need different MMSIs";
            return Err(Failure::bad_input(advice));
        }
        let is_new = self.subject.bench_mmsi.is_some() && kept.bench_mmsi.parse() != Ok(bench);
        if let Some(home) = home.filter(|_| is_new && !test.is_virtual()) {
            Settings::update(home, |it| it.bench_mmsi = bench.to_string()).unwrap_or_else(complain);
        }
        Ok(())
    }

    fn readings(&self) -> Result<BTreeMap<String, f64>, Failure> {
        let quantities = self.kind.readings;
        let read = |text: &String| {
            let (name, value) = text.split_once('=').unwrap_or_default();
            let Some(quantity) = quantities.iter().find(|it| it.is_named(name)) else {
                let names: Vec<_> = quantities.iter().map(|it| it.name).collect();
                return Err(match &*names.join(", ") {
                    "" => format!("`ch70 test {}` takes none", self.kind.name),
                    names => format!("write {text:?} as NAME=VALUE, with one of {names}"),
                });
            };
            Ok((quantity.name.into(), quantity.parse(value)?))
        };
        let readings = self.reading.iter().map(read).collect::<Result<_, String>>();
        readings.map_err(|cause| Failure::bad_input(format_args!("--reading: {cause}")))
    }

    pub fn list(&self) -> Outcome {
        let row = |name: &str, text: &str| format!("  {name:<24} {text}");
        let mut lines = vec!["Steps:".to_owned()];
        lines.extend(self.kind.steps.iter().map(|step| {
            let remark = match step.needs {
                _ if step.is_optional => " (only if named)",
                Needs::Nobody => "",
                Needs::Hands => " (needs a person, unless named)",
                Needs::Answers => " (needs a person)",
            };
            row(step.name, &format!("{}{remark}", step.title))
        }));
        lines.extend((!self.kind.readings.is_empty()).then(|| "Readings:".into()));
        let readings = self.kind.readings.iter();
        lines.extend(readings.map(|it| row(it.name, &it.label())));
        lines.push("Virtual faults:".into());
        lines.extend(self.kind.faults.iter().map(|it| row(it.name, it.title)));
        print_line(lines.join("\n"))
    }
}

/// The `typed` names as they are spelled among those `known`.
fn among(typed: &[String], known: &[&str], what: &str) -> Result<Vec<String>, Failure> {
    let mut found = Vec::new();
    for word in typed {
        let name = word.trim().to_lowercase().replace(['_', ' '], "-");
        if !known.contains(&&*name) {
            let known = known.join(", ");
            let advice = format!("there is no {what} {word:?}; the {what}s are {known}");
            return Err(Failure::bad_input(advice));
        }
        found.extend((!found.contains(&name)).then_some(name));
    }
    Ok(found)
}

fn kinds() -> impl TypedValueParser<Value = &'static Equipment> {
    PossibleValuesParser::new(KINDS.iter().map(|kind| kind.name))
        .try_map(|name| equipment(&name.to_lowercase()).ok_or("there is no such kind"))
}

fn wait_s(text: &str) -> Result<f64, &'static str> {
    let seconds = text.trim().parse().ok();
    let seconds = seconds.filter(|it| (0.5..=600.0).contains(it));
    seconds.ok_or("give from 0.5 to 600 seconds")
}
