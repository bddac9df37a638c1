//! The report of measured signals: what was measured, what was typed, and what was expected.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::charts;
use super::page::{ReportError, render};
use crate::check::{Check, Figure, SoundCardClock, Verdict, rows, summary};
use crate::dsp::{Estimate, decibels};
use crate::io::company::Company;
use crate::signals::dsc::Mmsi;
use crate::signals::dsc::audit::Audit;
use crate::signals::dsc::field::{self, Key};
use crate::signals::{Measurement, Message};
use crate::survey::guided::Limits;
use crate::survey::{compare_mmsi, compare_position, equipment};

/// Only so many signals are shown, failures first. All of them count towards the verdict.
const MAX_SIGNALS_SHOWN: usize = 100;

/// A text left empty prints as a blank, to fill in by pen.
#[derive(Clone, Debug, Default)]
pub struct TestReport {
    pub ship: String,
    pub call_sign: String,
    pub radio: String,
    pub serial_number: String,
    pub inspector: String,
    pub date: String,
    pub expected_mmsi: String,
    pub expected_position: String,
    /// The file, or whatever else the signals were measured in.
    pub source: String,
    /// ch70 is known to have made some of the signals itself.
    pub is_generated: bool,
    /// Its calls are no part of the verdict.
    pub bench_mmsi: String,
    pub company: Company,
    /// The workshop's own, by kind of equipment.
    pub limits: BTreeMap<String, Limits>,
    pub clock: SoundCardClock,
    pub measurements: Vec<Measurement>,
    pub rf_readings: Vec<TypedReading>,
    pub audit: Option<Audit>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TypedReading {
    pub name: String,
    pub value: String,
}

impl TestReport {
    pub fn html(&self) -> Result<String, ReportError> {
        let comparisons = self.comparisons();
        let (verdict, summary) = self.outcome(&comparisons);
        let (judged, shown) = (self.judged().count(), self.signals_shown());
        let readings = self.rf_readings.iter().map(|typed| {
            let row = self.check_of(typed).map(|check| check.row());
            json!({"name": typed.name, "value": typed.value, "row": row})
        });
        let values = json!({
            "fields": [
                ["Ship", self.ship], ["Call sign", self.call_sign],
                ["Radio", self.radio], ["Serial number", self.serial_number],
                ["Inspector", self.inspector], ["Date", self.date],
            ],
            "ship": self.ship,
            "company": self.company,
            "source": self.source,
            "is_generated": self.is_generated || self.judged().any(looks_generated),
            "others_left_out": self.measurements.len() - judged,
            "verdict": verdict,
            "summary": summary,
            "clock": self.clock.to_string(),
            "comparisons": rows(&comparisons, &[]),
            "rf_readings": readings.collect::<Vec<_>>(),
            "signals_left_out": judged - shown.len(),
            "signals": shown.into_iter().map(signal_values).collect::<Vec<_>>(),
            "audit": self.audit.as_ref().map(audit_values),
        });
        render(include_str!("test_report.html"), &values)
    }

    /// The decoded MMSI and position against those expected.
    pub fn comparisons(&self) -> [Check; 2] {
        let messages = self.measurements.iter().flat_map(|it| &it.message);
        let good: Vec<_> = messages.filter_map(Message::dsc_call).collect();
        [
            compare_mmsi(&self.expected_mmsi, &good),
            compare_position(&self.expected_position, &self.expected_mmsi, &good),
        ]
    }

    /// The typed readings that have a limit.
    pub fn reading_checks(&self) -> Vec<Check> {
        let typed = self.rf_readings.iter();
        typed.filter_map(|it| self.check_of(it)).collect()
    }

    /// By the limits of the guided test of a radio on the signals' band.
    fn check_of(&self, typed: &TypedReading) -> Option<Check> {
        let band = self.judged().find_map(|it| it.signal.band);
        let kind = equipment(band.unwrap_or("vhf"))?;
        let quantity = kind.readings.iter().find(|it| it.is_named(&typed.name))?;
        let own = self.limits.get(kind.name);
        let limit = own.map_or(quantity.limit, |it| quantity.limit_in(it));
        let clause = if limit == quantity.limit {
            quantity.clause
        } else {
            "own limit"
        };
        let value = quantity.parse(&typed.value).unwrap_or(f64::NAN);
        let figure = Figure::new(
            quantity.name,
            quantity.title,
            quantity.unit,
            quantity.decimals,
        );
        Some(figure.check(Estimate::exact(value), limit, clause))
    }

    /// All but the calls of the bench, and of other stations than the one expected if that was heard.
    fn judged(&self) -> impl Iterator<Item = &Measurement> + Clone {
        let [bench, expected] = [&self.bench_mmsi, &self.expected_mmsi].map(|it| it.parse().ok());
        let was_heard = |mmsi: &Mmsi| self.measurements.iter().any(|it| sender(it) == Some(*mmsi));
        let radio = expected.filter(was_heard);
        self.measurements.iter().filter(move |it| {
            sender(it).is_none_or(|from| radio.map_or(Some(from) != bench, |radio| from == radio))
        })
    }

    /// A comparison with nothing expected is no part of the verdict.
    fn outcome(&self, comparisons: &[Check]) -> (Verdict, String) {
        let audited = self.audit.as_ref().map(Audit::checks).unwrap_or_default();
        let compared = comparisons
            .iter()
            .filter(|it| it.verdict != Verdict::Skipped);
        let (measured, typed) = (
            self.judged().flat_map(|it| &it.checks),
            self.reading_checks(),
        );
        let checks = measured.chain(&audited).chain(compared).chain(&typed);
        // Good readings say nothing of a radio whose signal wasn't found.
        match Verdict::of(checks.clone()) {
            Verdict::Pass if audited.is_empty() && self.judged().next().is_none() => {
                (Verdict::Inconclusive, "no signal was measured".into())
            }
            verdict => (verdict, summary(checks)),
        }
    }

    fn signals_shown(&self) -> Vec<&Measurement> {
        let mut shown: Vec<_> = self.judged().enumerate().collect();
        shown.sort_by_key(|(_, measurement)| std::cmp::Reverse(measurement.verdict()));
        shown.truncate(MAX_SIGNALS_SHOWN);
        shown.sort_by_key(|&(index, _)| index);
        shown.into_iter().map(|(_, it)| it).collect()
    }
}

/// Also of a damaged call, if that much of it was read.
fn sender(measurement: &Measurement) -> Option<Mmsi> {
    let symbols = measurement.message.as_ref()?.dsc()?.call.symbol_values();
    field::find(&symbols, Key::From)?.mmsi()
}

/// ch70 marks a file, or writes it at just half of full scale with level tones, which no analog path keeps.
fn looks_generated(measurement: &Measurement) -> bool {
    let is_at = |name, db: f64| Some((measurement.reading(name)?.estimate.value - db).abs() < 0.01);
    let is_at_own_level = is_at("level_dbfs", decibels(0.25)) == Some(true);
    measurement.is_generated || (is_at_own_level && is_at("tilt_db", 0.0) != Some(false))
}

/// What `measure --json` prints, and what only a page has.
fn signal_values(measurement: &Measurement) -> Value {
    let mut values = measurement.json();
    values["title"] = measurement.signal.title.into();
    values["time"] = format!("{:.2} to {:.2} s", measurement.start_s, measurement.end_s).into();
    values["rows"] = json!(rows(&measurement.checks, &measurement.readings));
    values["plots"] = json!(charts::signal(measurement));
    values
}

/// What `audit --json` prints, and what only a page has.
fn audit_values(audit: &Audit) -> Value {
    let mut values = audit.json();
    for (index, sender) in audit.senders.iter().enumerate() {
        values["senders"][index]["summary"] = sender.summary().into();
        values["senders"][index]["rows"] = json!(rows(&sender.checks, &[]));
    }
    values
}
