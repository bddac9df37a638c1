//! What was seen on the boat, kept between runs so that a flat battery doesn't undo the day.

use std::path::Path;

use jiff::civil::Date;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use serde_json::{Value, json};

use super::job::Job;
use super::refusal::{FileRefusal, InstallError};
use crate::io::files::{read_text, write_with_folder};
use crate::signals::dsc::{Heard, alarm};
use crate::unit::logic::INPUT_COUNT;

const FILE_NAME: &str = "findings.json";
const FORMAT: u64 = 1;
const MAX_BYTES: u64 = 1 << 20;
const MAX_VISITS: usize = 50;
/// Last season's walk test must not pass for today's.
const KEPT_DAYS: i32 = 7;

/// What became of the trial call.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Trial {
    #[default]
    NotMade,
    /// The unit says that it sent the call, but no audio of it was decoded.
    SentNotHeard,
    Heard(TrialCall),
}

/// The call as decoded from the audio. A symbol is `None` where it was unreadable.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TrialCall {
    pub symbols: Vec<Option<u8>>,
    pub ecc: Option<u8>,
    /// In words. `None` for a good call.
    pub damage: Option<String>,
}

impl TrialCall {
    /// Whether it is whole, and the very call that a unit with this job sends.
    pub fn is_call_of(&self, job: &Job) -> bool {
        let (Ok(to), Ok(from)) = (job.call_to.parse(), job.mmsi.parse()) else {
            return false;
        };
        self.damage.is_none() && self.values() == Some(alarm::symbols(to, from).to_vec())
    }

    /// The symbols, if every one was readable.
    pub fn values(&self) -> Option<Vec<u8>> {
        self.symbols.iter().copied().collect()
    }
}

impl From<&Heard> for TrialCall {
    fn from(Heard { call, .. }: &Heard) -> Self {
        Self {
            symbols: call.symbol_values(),
            ecc: call.ecc.value,
            damage: call.damage.map(|damage| damage.to_string()),
        }
    }
}

/// What was seen on the boat.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Findings {
    /// Which inputs the walk test saw, by [`crate::unit::logic::Input::index`].
    pub seen: [bool; INPUT_COUNT],
    pub trial: Trial,
    /// `None` if nobody has said.
    pub radio_rang: Option<bool>,
}

/// The findings about one unit.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Visit {
    /// Its model and serial number.
    pub unit: String,
    /// The day of the first finding. `None` until there is one.
    pub begun: Option<Date>,
    /// What the unit held.
    #[serde(serialize_with = "write_job", deserialize_with = "read_job")]
    pub held: Job,
    pub findings: Findings,
}

impl Visit {
    /// The visits in the `home` folder that still count `today`, the latest first.
    pub fn load_all(home: &Path, today: Date) -> Result<Vec<Self>, InstallError> {
        let file = home.join(FILE_NAME);
        if !file.exists() {
            return Ok(Vec::new());
        }
        let mut visits = parse(&read_text(&file, MAX_BYTES)?).map_err(|cause| {
            FileRefusal::whole_file(format!("{cause}; move the file away to start afresh"))
                .in_file(&file)
        })?;
        visits.retain(|visit| visit.is_current(today));
        Ok(visits)
    }

    /// Replaces this unit's visit, and leaves the others. A file that can't be read stays as it is.
    pub fn save(&self, home: &Path, today: Date) -> Result<(), InstallError> {
        let earlier = Self::load_all(home, today)?;
        let others = earlier.iter().filter(|other| other.unit != self.unit);
        let own = Some(self).filter(|own| own.is_current(today));
        let visits: Vec<&Self> = own.into_iter().chain(others).take(MAX_VISITS).collect();
        if !visits.iter().copied().eq(&earlier) {
            let file = json!({"format": FORMAT, "visits": visits});
            write_with_folder(&home.join(FILE_NAME), format!("{file}\n").as_bytes())?;
        }
        Ok(())
    }

    fn is_current(&self, today: Date) -> bool {
        self.begun
            .is_some_and(|begun| (today - begun).get_days() <= KEPT_DAYS)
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

fn write_job<S: Serializer>(job: &Job, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(job)
}

fn read_job<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Job, D::Error> {
    Job::parse(&String::deserialize(deserializer)?).map_err(de::Error::custom)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use jiff::civil::date;

    use super::*;

    const SAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples");
    const TODAY: Date = date(2026, 3, 21);

    fn sample() -> Visit {
        Visit::load_all(SAMPLES.as_ref(), TODAY).unwrap().remove(0)
    }

    #[test]
    fn the_first_format_opens_for_a_week() {
        let Visit { held, findings, .. } = sample();
        assert_eq!(held.mmsi, "338765430");
        assert_eq!(findings.seen[..2], [true, false]);
        assert_eq!(findings.radio_rang, Some(true));
        assert!(matches!(findings.trial, Trial::Heard(call) if call.ecc == Some(92)));
        let later = Visit::load_all(SAMPLES.as_ref(), date(2026, 3, 22));
        assert_eq!(later.unwrap(), []);
    }

    #[test]
    fn each_unit_keeps_its_own_latest_visit() {
        let home = tempfile::tempdir().unwrap();
        let of = |unit: &str, radio_rang| {
            let mut visit = sample();
            (visit.unit, visit.findings.radio_rang) = (unit.into(), radio_rang);
            visit
        };
        for visit in [of("a", None), of("b", None), of("a", Some(false))] {
            visit.save(home.path(), TODAY).unwrap();
        }
        assert_eq!(
            Visit::load_all(home.path(), TODAY).unwrap(),
            [of("a", Some(false)), of("b", None)]
        );
    }

    #[test]
    fn a_broken_or_newer_file_is_explained_and_never_overwritten() {
        for (text, cause) in [("{\"format\": 2}", "newer ch70"), ("[1,", "line 1")] {
            let home = tempfile::tempdir().unwrap();
            let file = home.path().join(FILE_NAME);
            fs::write(&file, text).unwrap();
            let error = sample().save(home.path(), TODAY).unwrap_err();
            assert!(error.to_string().contains(cause), "{error}");
            assert_eq!(fs::read_to_string(file).unwrap(), text);
        }
    }
}
