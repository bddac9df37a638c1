//! The commissioning record, and the cards for the owner and for whoever gets the call.

use serde_json::{Value, json};

use super::page::{ReportError, render};
use crate::check::Verdict;
use crate::install::{Checklist, Detail, Findings, Job, Trial, UnitFacts};
use crate::signals::dsc::Mmsi;
use crate::unit::logic::{Hindrance, Kind};

/// All that the three pages are made from.
#[derive(Clone, Copy, Debug)]
pub struct Commissioning<'a> {
    pub job: &'a Job,
    pub findings: &'a Findings,
    pub unit: Option<UnitFacts<'a>>,
    /// The unit's model and serial number.
    pub unit_name: &'a str,
    pub date: jiff::civil::Date,
}

impl Commissioning<'_> {
    pub fn record(&self) -> Result<String, ReportError> {
        render(include_str!("record.html"), &self.values())
    }

    pub fn owner_card(&self) -> Result<String, ReportError> {
        render(include_str!("owner.html"), &self.values())
    }

    pub fn recipient_card(&self) -> Result<String, ReportError> {
        render(include_str!("recipient.html"), &self.values())
    }

    /// What is still to do before the boat counts as commissioned.
    pub fn outstanding(&self) -> Vec<String> {
        let checks = Checklist::new(self.job, self.unit).checks.into_iter();
        let unmet = checks.filter(|it| !matches!(it.verdict, Verdict::Pass | Verdict::Attested));
        let mut items: Vec<String> = unmet
            .map(|it| format!("{}: {}", it.clause, it.detail))
            .collect();
        let unseen = self
            .job
            .inputs()
            .filter(|(input, _)| !self.findings.seen[input.index()]);
        items.extend(
            unseen.map(|(input, _)| format!("Input {input} was not seen in the walk test")),
        );
        let faults = self
            .unit
            .into_iter()
            .flat_map(|unit| unit.status.faults.iter());
        items.extend(faults.map(|fault| format!("The unit reports a fault: {fault}")));
        let hindrances = self
            .unit
            .into_iter()
            .flat_map(|unit| unit.status.hindrances());
        // The faults and the checklist have told of the rest.
        let untold = hindrances.filter(|it| {
            matches!(
                it,
                Hindrance::NoCenter(_)
                    | Hindrance::NoCallsLeft(..)
                    | Hindrance::Waiting(..)
                    | Hindrance::WalkTest
            )
        });
        items.extend(untold.map(|why| format!("The unit is not ready: {why}")));
        let others = [
            (
                self.findings.trial == Trial::NotMade,
                "No trial call was made",
            ),
            (
                self.is_trial_as_expected() == Some(false),
                "The trial call that was heard is not this job's",
            ),
            (
                self.findings.radio_rang.is_none(),
                "Nobody has confirmed that the recipient's radio rang",
            ),
            (
                self.findings.radio_rang == Some(false),
                "The recipient's radio did not ring",
            ),
            (
                self.is_virtual(),
                "The unit is virtual: nothing was installed",
            ),
        ];
        items.extend(
            others
                .into_iter()
                .filter(|it| it.0)
                .map(|it| it.1.to_owned()),
        );
        items
    }

    fn is_virtual(&self) -> bool {
        self.unit.is_some_and(|unit| unit.kind == Kind::Virtual)
    }

    /// `None` if no call was heard.
    fn is_trial_as_expected(&self) -> Option<bool> {
        let Trial::Heard(heard) = &self.findings.trial else {
            return None;
        };
        Some(heard.is_call_of(self.job))
    }

    fn values(&self) -> Value {
        let job = self.job;
        let details = Detail::ALL.map(|it| (it.key().to_owned(), job.detail(it).into()));
        json!({
            "vessel": if job.vessel.trim().is_empty() { "Unnamed vessel" } else { &job.vessel },
            "own": identity(&job.mmsi),
            "to": identity(&job.call_to),
            "details": Value::Object(details.into_iter().collect()),
            "rearm_min": job.rearm_s.div_ceil(60),
            "sensors": self.sensors(),
            "checks": Checklist::new(job, self.unit).json(),
            "outstanding": self.outstanding(),
            "trial": self.trial(),
            "radio_rang": self.findings.radio_rang,
            "unit": self.unit.map(|unit| json!({
                "name": self.unit_name,
                "crc": unit.status.config_crc.map(|crc| format!("{crc:08X}")),
                "armed": unit.status.armed,
                "ready": unit.status.is_ready(),
            })),
            "date": self.date.to_string(),
        })
    }

    fn sensors(&self) -> Vec<Value> {
        self.job
            .inputs()
            .map(|(input, sensor)| {
                json!({
                    "input": input.number(),
                    "name": sensor.name,
                    "condition": sensor.condition.to_string(),
                    "wiring": sensor.wiring(),
                    "timing": sensor.timing(),
                    "latch": sensor.latch,
                    "seen": self.findings.seen[input.index()],
                })
            })
            .collect()
    }

    fn trial(&self) -> Value {
        let heard = match &self.findings.trial {
            Trial::NotMade => return json!({"state": "not-made"}),
            Trial::SentNotHeard => return json!({"state": "not-heard"}),
            Trial::Heard(heard) => heard,
        };
        let text = |value: Option<u8>| value.map_or("?".to_owned(), |value| value.to_string());
        let symbols: Vec<String> = heard.symbols.iter().copied().map(text).collect();
        let values = heard.values().unwrap_or_default();
        let mmsi = |at: usize| Some(Mmsi::from_symbols(values.get(at..at + 5)?)?.to_string());
        json!({
            "state": "heard",
            "as_expected": self.is_trial_as_expected(),
            "damage": heard.damage,
            "to": mmsi(2),
            "from": mmsi(8),
            "symbols": symbols.join(" "),
            "ecc": text(heard.ecc),
        })
    }
}

fn identity(typed: &str) -> Value {
    match typed.parse::<Mmsi>() {
        Ok(mmsi) => json!({"mmsi": mmsi.to_string(), "kind": mmsi.description().to_string()}),
        Err(_) => json!({"mmsi": "not given", "kind": ""}),
    }
}
