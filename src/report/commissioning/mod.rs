//! The commissioning or service record, the cards for the owner and for whoever gets the call, and
//! the marina's roster. All are made from jobs alone, so no unit need be near.

use jiff::civil::Date;
use serde_json::{Value, json};

use super::page::{ReportError, render};
use crate::install::{Detail, Job, Marina, Stage, Stamp, diff, moment};
use crate::io::company::Company;
use crate::signals::dsc::Mmsi;
use crate::unit::logic::Keyword;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Paper {
    Record,
    OwnerCard,
    RecipientCard,
}

impl Paper {
    pub const ALL: [Self; 3] = [Self::Record, Self::OwnerCard, Self::RecipientCard];

    pub fn name(self, job: &Job) -> &'static str {
        match self {
            Self::Record if job.earlier_handover().is_some() => "service record",
            Self::Record => "commissioning record",
            Self::OwnerCard => "owner's card",
            Self::RecipientCard => "recipient's card",
        }
    }

    /// What follows the job's name in its file's. A service record replaces no earlier record.
    pub fn file_ending(self, job: &Job) -> String {
        match (self, job.earlier_handover()) {
            (Self::Record, Some(earlier)) => format!("-service-{}.html", earlier.visit),
            (Self::Record, None) => "-record.html".to_owned(),
            (Self::OwnerCard, _) => "-owner.html".to_owned(),
            (Self::RecipientCard, _) => "-recipient.html".to_owned(),
        }
    }

    pub fn html(self, job: &Job, company: &Company, today: Date) -> Result<String, ReportError> {
        let template = match self {
            Self::Record => include_str!("record.html"),
            Self::OwnerCard => include_str!("owner.html"),
            Self::RecipientCard => include_str!("recipient.html"),
        };
        let mut values = boat(job);
        values["company"] = json!(company);
        values["date"] = day(today).into();
        values["rearm_min"] = job.rearm_s.div_ceil(60).into();
        values["sensors"] = sensors(job).into();
        values["checks"] = job.record_checklist().json();
        values["outstanding"] = job.outstanding().into();
        values["trial"] = trial(job);
        values["service"] = service(job);
        render(template, &values)
    }
}

/// Every boat of a marina, for the office that gets their calls.
pub fn roster(marina: &Marina, company: &Company, today: Date) -> Result<String, ReportError> {
    let values = json!({
        "boats": Value::from_iter(marina.boats.iter().map(|it| boat(&it.job))),
        "warnings": marina.warnings(),
        "company": company,
        "date": day(today),
    });
    render(include_str!("roster.html"), &values)
}

fn day(date: Date) -> String {
    date.strftime("%-d %b %Y").to_string()
}

fn boat(job: &Job) -> Value {
    let details = Detail::ALL.iter().map(|&it| (it.keyword(), job.detail(it)));
    let unit = job.verified().map(|verified| {
        let answer = verified.answer();
        json!({
            "name": verified.unit,
            "firmware": verified.firmware,
            "at": moment(verified.at),
            "tuning": verified.tuning.map(|it| {
                format!("PTT lead {} ms, crystal trim {:+} ppm", it.ptt_lead_ms, it.trim_ppm)
            }),
            "answer": answer.headline(),
            "in_brief": verified.headline(),
            "why": answer.details().next(),
            "calls": verified.own_config().map(|it| it.call_to.to_string()),
            "is_all_well": answer.is_all_well(),
            "has_other_names": verified.config != job.config().ok(),
        })
    });
    let stage = job.stage();
    json!({
        "vessel": job.title(),
        "own": identity(&job.mmsi),
        "to": identity(&job.call_to),
        "details": Value::from_iter(details),
        "unit": unit,
        "stage": stage.title(),
        "is_commissioned": stage == Stage::Commissioned,
        "is_practice": stage == Stage::Practice,
    })
}

/// When a test was made, and whether that was at an earlier visit.
fn when(job: &Job, stamp: &Stamp) -> Value {
    json!({"at": moment(stamp.at), "is_earlier": job.is_from_earlier_visit(stamp)})
}

fn sensors(job: &Job) -> Vec<Value> {
    job.inputs()
        .map(|(input, sensor)| {
            json!({
                "input": input.number(),
                "name": sensor.name,
                "condition": sensor.condition.to_string(),
                "wiring": sensor.wiring(),
                "delays": sensor.delays(),
                "latch": sensor.latch,
                "wire_faults": sensor.wire_faults(),
                "walked": job.walked(input).map(|stamp| when(job, stamp)),
            })
        })
        .collect()
}

fn trial(job: &Job) -> Value {
    json!(job.trial().map(|trial| json!({
        "sent": when(job, &trial.stamp),
        "heard": trial.heard.as_ref().map(|heard| json!({
            "is_ours": heard.is_between(&job.mmsi, &job.call_to),
            "is_damaged": heard.damage.is_some(),
        })),
        "was_listening": trial.was_listening,
        "radio_rang": trial.radio_rang,
    })))
}

/// What has changed since the last handover, if there was one.
fn service(job: &Job) -> Value {
    let Some(earlier) = job.earlier_handover() else {
        return Value::Null;
    };
    let settings = job.config().map(|now| diff(Some(&earlier.config), &now));
    let settings = settings.unwrap_or_default().into_iter();
    let mut changes: Vec<[String; 3]> = settings
        .map(|it| [it.label(), it.before, it.after])
        .collect();
    if let Some(now) = job.verified().filter(|now| now.unit != earlier.unit) {
        changes.push(["Unit".into(), earlier.unit.clone(), now.unit.clone()]);
    }
    json!({"since": moment(earlier.at), "changes": changes})
}

fn identity(typed: &str) -> Value {
    match typed.parse::<Mmsi>() {
        Ok(mmsi) => json!({"mmsi": mmsi.to_string(), "kind": mmsi.description().to_string()}),
        Err(_) => json!({"mmsi": "not given", "kind": ""}),
    }
}
