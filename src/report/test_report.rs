//! The technician's test report: what was measured, what was typed, and what was expected.

use serde::Serialize;
use serde_json::{Value, json};

use super::charts::{self, SweepCurve};
use super::page::{ReportError, render};
use crate::check::{Check, SoundCardClock, Verdict, rows, summary};
use crate::signals::dsc::audit::Audit;
use crate::signals::{Measurement, Message};
use crate::survey::{compare_mmsi, compare_position};

/// What audio can't show, for the technician to read off other instruments.
pub const RF_READINGS: [&str; 6] = [
    "Forward power (W)",
    "Reflected power (W)",
    "VSWR",
    "Frequency error (Hz)",
    "Deviation (kHz)",
    "Alarm modulation depth (%)",
];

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
    pub remarks: String,
    pub clock: SoundCardClock,
    pub measurements: Vec<Measurement>,
    pub rf_readings: Vec<TypedReading>,
    pub sweep: Option<SweepCurve>,
    pub audit: Option<Audit>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct TypedReading {
    pub name: String,
    pub value: String,
}

impl TestReport {
    pub fn html(&self) -> Result<String, ReportError> {
        let comparisons = self.comparisons();
        let (verdict, summary) = self.outcome(&comparisons);
        let shown = self.signals_shown();
        let values = json!({
            "fields": [
                ["Ship", self.ship], ["Call sign", self.call_sign],
                ["Radio", self.radio], ["Serial number", self.serial_number],
                ["Inspector", self.inspector], ["Date", self.date],
            ],
            "ship": self.ship,
            "remarks": self.remarks.trim(),
            "verdict": verdict,
            "summary": summary,
            "clock": self.clock.to_string(),
            "comparisons": rows(&comparisons, &[]),
            "rf_readings": self.rf_readings.iter().filter(|reading| !reading.value.trim().is_empty()).collect::<Vec<_>>(),
            "signals_left_out": self.measurements.len() - shown.len(),
            "signals": shown.into_iter().map(signal_values).collect::<Vec<_>>(),
            "sweep": self.sweep.as_ref().map(|sweep| json!({"curve": sweep, "plot": charts::sweep(sweep)})),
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

    /// A comparison with nothing expected is no part of the verdict.
    fn outcome(&self, comparisons: &[Check]) -> (Verdict, String) {
        let audited = self.audit.as_ref().map(Audit::checks).unwrap_or_default();
        let compared = comparisons
            .iter()
            .filter(|it| it.verdict != Verdict::Skipped);
        let measured = self.measurements.iter().flat_map(|it| &it.checks);
        let checks = measured.chain(&audited).chain(compared);
        (Verdict::of(checks.clone()), summary(checks))
    }

    fn signals_shown(&self) -> Vec<&Measurement> {
        let mut shown: Vec<_> = self.measurements.iter().enumerate().collect();
        shown.sort_by_key(|(_, measurement)| std::cmp::Reverse(measurement.verdict()));
        shown.truncate(MAX_SIGNALS_SHOWN);
        shown.sort_by_key(|&(index, _)| index);
        shown.into_iter().map(|(_, it)| it).collect()
    }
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
