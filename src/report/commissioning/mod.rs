//! The commissioning record, and the cards for the owner and for whoever gets the call.

use serde_json::{Value, json};

use super::page::{ReportError, render};
use crate::check::Verdict;
use crate::install::{Checklist, Detail, Findings, Job, Trial, UnitFacts};
use crate::signals::dsc::Mmsi;
use crate::unit::logic::{Hindrance, Keyword, Kind};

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
        for (input, _) in self.job.inputs() {
            if !self.findings.seen[input.index()] {
                items.push(format!("Input {input} was not seen in the walk test"));
            }
        }
        if let Some(UnitFacts { status, .. }) = self.unit {
            use Hindrance::{NoCallsLeft, NoCenter, Waiting, WalkTest};
            for fault in status.faults.iter() {
                items.push(format!("The unit reports a fault: {fault}"));
            }
            // The faults and the checklist have told of the rest.
            for why in status.hindrances() {
                if matches!(why, NoCenter(_) | NoCallsLeft(..) | Waiting(..) | WalkTest) {
                    items.push(format!("The unit is not ready: {why}"));
                }
            }
        }
        match &self.findings.trial {
            Trial::NotMade => items.push("No trial call was made".into()),
            Trial::Heard(heard) if !heard.is_call_of(self.job) => {
                items.push("The trial call that was heard is not this job's".into());
            }
            _ => {}
        }
        match self.findings.radio_rang {
            None => items.push("Nobody has confirmed that the recipient's radio rang".into()),
            Some(false) => items.push("The recipient's radio did not ring".into()),
            Some(true) => {}
        }
        if self.unit.is_some_and(|unit| unit.kind == Kind::Virtual) {
            items.push("The unit is virtual: nothing was installed".into());
        }
        items
    }

    fn values(&self) -> Value {
        let job = self.job;
        let details = Detail::ALL.iter().map(|&it| (it.keyword(), job.detail(it)));
        json!({
            "vessel": if job.vessel.trim().is_empty() { "Unnamed vessel" } else { &job.vessel },
            "own": identity(&job.mmsi),
            "to": identity(&job.call_to),
            "details": Value::from_iter(details),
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
            "as_expected": heard.is_call_of(self.job),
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
