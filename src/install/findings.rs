//! `findings.json`, where results were kept before they went into the job. It is only read.

use std::path::Path;

use jiff::civil::{Date, Time};
use serde::{Deserialize, Deserializer, de};
use serde_json::Value;

use super::job::{Job, Results, Stamp, Trial, TrialCall};
use super::progress::{trial_settings, walk_settings};
use super::refusal::{FileRefusal, InstallError};
use crate::io::files::read_text;
use crate::signals::dsc::Mmsi;
use crate::unit::logic::INPUT_COUNT;

const FILE_NAME: &str = "findings.json";
const FORMAT: u64 = 1;
const MAX_BYTES: u64 = 1 << 20;
/// Last season's walk test must not pass for today's.
const KEPT_DAYS: i32 = 7;

/// The findings about one unit.
#[derive(Clone, Debug, PartialEq, Deserialize)]
pub struct Visit {
    /// Its model and serial number.
    pub unit: String,
    /// The day of the first finding.
    begun: Option<Date>,
    /// What the unit held.
    #[serde(deserialize_with = "read_job")]
    held: Job,
    findings: Findings,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
struct Findings {
    seen: [bool; INPUT_COUNT],
    trial: TrialOutcome,
    radio_rang: Option<bool>,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum TrialOutcome {
    NotMade,
    SentNotHeard,
    Heard(TrialCall),
}

impl Visit {
    /// The visits in the `home` folder that still count `today`.
    pub fn load_all(home: &Path, today: Date) -> Result<Vec<Self>, InstallError> {
        let file = home.join(FILE_NAME);
        if !file.exists() {
            return Ok(Vec::new());
        }
        let mut visits = parse(&read_text(&file, MAX_BYTES)?).map_err(|cause| {
            FileRefusal::whole_file(format!("{cause}; move the file away to start afresh"))
                .in_file(&file)
        })?;
        visits.retain(|it| (it.begun).is_some_and(|day| (today - day).get_days() <= KEPT_DAYS));
        Ok(visits)
    }

    pub(super) fn is_of(&self, job: &Job) -> bool {
        (self.held.mmsi.parse::<Mmsi>()).is_ok_and(|mmsi| job.mmsi.parse() == Ok(mmsi))
    }

    pub(super) fn results(self) -> Results {
        let mut results = Results::default();
        let (Ok(from), Ok(to)) = (self.held.mmsi.parse(), self.held.call_to.parse()) else {
            return results;
        };
        let stamp = |tested| Stamp {
            at: (self.begun.unwrap_or_default()).to_datetime(Time::midnight()),
            unit: self.unit.clone(),
            tested,
            visit: 1,
        };
        for (input, sensor) in self.held.inputs() {
            results.walk[input.index()] =
                self.findings.seen[input.index()].then(|| stamp(walk_settings(from, sensor)));
        }
        let heard = match &self.findings.trial {
            TrialOutcome::NotMade => return results,
            TrialOutcome::SentNotHeard => None,
            TrialOutcome::Heard(call) => Some(call.clone()),
        };
        results.trial = Some(Trial {
            stamp: stamp(trial_settings(from, to, None)),
            heard,
            was_listening: false,
            radio_rang: self.findings.radio_rang,
        });
        results
    }
}

fn parse(text: &str) -> Result<Vec<Visit>, String> {
    let file: Value = serde_json::from_str(text).map_err(|error| error.to_string())?;
    match file["format"].as_u64() {
        Some(FORMAT) => Vec::deserialize(&file["visits"]).map_err(|error| error.to_string()),
        Some(format) if format > FORMAT => {
            Err(format!("it is from a newer ch70 (format {format})"))
        }
        _ => Err(format!("`format` should be {FORMAT}")),
    }
}

fn read_job<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Job, D::Error> {
    Job::parse(&String::deserialize(deserializer)?).map_err(de::Error::custom)
}
