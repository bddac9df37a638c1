//! 47 CFR 80.179(e), clause by clause, for one job and the unit that it is for.

use serde_json::{Value, json};

use super::job::{Job, JobField, JobProblem};
use crate::check::{Check, Figure, Verdict};
use crate::signals::dsc::Mmsi;
use crate::unit::logic::{Blocker, Config, Kind, Status, Tuning};

/// The connected unit, as far as the checklist needs it.
#[derive(Clone, Copy, Debug)]
pub struct UnitFacts<'a> {
    pub kind: Kind,
    pub status: &'a Status,
    pub config: Option<&'a Config>,
    /// `None` from firmware that has none.
    pub tuning: Option<Tuning>,
}

/// A failed check blocks arming, and a fatal one writing too. A skipped one blocks nothing, but must
/// be seen to on the boat. Each detail says why it stands so, and what to do if it isn't met.
#[derive(Clone, Debug, PartialEq)]
pub struct Checklist {
    pub checks: Vec<Check>,
}

impl Checklist {
    pub fn new(job: &Job, unit: Option<UnitFacts<'_>>) -> Self {
        let facts = Facts {
            job,
            config: job.config(),
            unit,
        };
        let by_design = |reason| finding(Verdict::Pass, reason);
        #[rustfmt::skip]
        let rows = [
            ("80.179(e)", "Only while moored", facts.moored()),
            ("80.179(e)(1)", "DSC as in ITU-R M.493", by_design("the unit makes no other signal")),
            ("80.179(e)(2)", "Only the listed conditions", facts.sensors()),
            ("80.179(e)(3)", "Category routine", by_design("no setting changes it")),
            ("80.179(e)(4)", "To one station", facts.identity(JobField::CallTo, &job.call_to)),
            ("80.179(e)(5)", "At most 1 W", facts.attestation(job.attested.one_watt, "1 W")),
            ("80.179(e)(6)", "The fixed call, from the ship's own MMSI", facts.identity(JobField::Mmsi, &job.mmsi)),
            ("80.179(e)(7)", "Channel 70 only", facts.attestation(job.attested.channel_70, "channel 70")),
            ("80.179(e)(7)", "Held back while the channel is busy", facts.inhibit()),
            ("80.179(e)(8)", "Five calls at most, spaced as the rule says", facts.repeats()),
            ("Job", "Complete, and held by the unit", facts.written()),
        ];
        let named = |(clause, rule, found)| Check {
            figure: Figure::new(rule, rule, "", 0),
            clause,
            ..found
        };
        Self {
            checks: rows.map(named).into(),
        }
    }

    /// For the window and the papers. `ch70 check` keeps the word that scripts know.
    #[must_use]
    pub fn in_trade_words(mut self) -> Self {
        for check in &mut self.checks {
            check.detail = check.detail.replace(" attest", " confirm");
        }
        self
    }

    pub fn why_not_write(&self) -> Option<&str> {
        self.first(|check| check.is_fatal)
    }

    pub fn why_not_arm(&self) -> Option<&str> {
        self.why_not_write()
            .or(self.first(|check| check.verdict == Verdict::Fail))
    }

    /// The word for one of the checks that users and scripts see.
    pub fn standing(check: &Check) -> &'static str {
        match check.verdict {
            Verdict::Pass => "met",
            Verdict::Attested => "attested",
            Verdict::Skipped | Verdict::Inconclusive => "open",
            Verdict::Fail if check.is_fatal => "blocks-writing",
            Verdict::Fail => "blocks-arming",
        }
    }

    pub fn json(&self) -> Value {
        Value::from_iter(self.checks.iter().map(|check| {
            json!({
                "clause": check.clause,
                "rule": check.figure.title,
                "standing": Self::standing(check),
                "reason": check.detail,
            })
        }))
    }

    fn first(&self, is_wanted: fn(&&Check) -> bool) -> Option<&str> {
        Some(&self.checks.iter().find(is_wanted)?.detail)
    }
}

fn finding(verdict: Verdict, reason: impl Into<String>) -> Check {
    Check::finding("", verdict, reason)
}

fn blocks_writing(reason: String) -> Check {
    Check {
        is_fatal: true,
        ..finding(Verdict::Fail, reason)
    }
}

struct Facts<'a> {
    job: &'a Job,
    config: Result<Config, Vec<JobProblem>>,
    unit: Option<UnitFacts<'a>>,
}

impl Facts<'_> {
    fn problem(&self, is_about: impl Fn(JobField) -> bool) -> Option<Check> {
        let problems = self.config.as_ref().err()?;
        let problem = problems.iter().find(|problem| is_about(problem.field))?;
        let place = match (problem.field, problem.field.input()) {
            (_, Some(input)) => format!("input {input}: "),
            (JobField::Vessel, _) => "vessel: ".to_owned(),
            (JobField::Mmsi, _) => "the boat's MMSI: ".to_owned(),
            (JobField::CallTo, _) => "the recipient's MMSI: ".to_owned(),
            (JobField::Detail(detail), _) => format!("{detail}: "),
            (JobField::PttLead, _) => "PTT lead: ".to_owned(),
            (JobField::Trim, _) => "crystal trim: ".to_owned(),
            _ => String::new(),
        };
        Some(blocks_writing(place + &problem.cause))
    }

    fn blocker(&self, among: &[Blocker]) -> Option<Check> {
        let blockers = self.unit?.status.blockers;
        let blocker = blockers.iter().find(|it| among.contains(it))?;
        Some(finding(Verdict::Fail, blocker.to_string()))
    }

    /// For what stops a real unit only.
    fn on_air_verdict(&self) -> Verdict {
        match self.unit.map(|unit| unit.kind) {
            Some(Kind::Real) => Verdict::Fail,
            Some(Kind::Virtual) | None => Verdict::Skipped,
        }
    }

    fn seen_by_unit(&self, blockers: &[Blocker], met: &str, open: &str) -> Check {
        self.blocker(blockers).unwrap_or_else(|| match self.unit {
            Some(_) => finding(Verdict::Pass, met),
            None => finding(Verdict::Skipped, open),
        })
    }

    fn moored(&self) -> Check {
        let open = "the unit arms only with its switch at moored";
        self.seen_by_unit(&[Blocker::UnderWay], "the unit's switch is at moored", open)
    }

    fn inhibit(&self) -> Check {
        let met = match self.unit.map(|unit| unit.kind) {
            Some(Kind::Virtual) => "a virtual unit has no squelch line to prove",
            _ => "the unit has seen the channel busy, then free",
        };
        self.seen_by_unit(
            &[Blocker::ChannelUnknown, Blocker::ChannelUnproven],
            met,
            "the unit arms only once it has seen the channel busy, then free",
        )
    }

    fn sensors(&self) -> Check {
        let problem = self.problem(|field| field == JobField::Sensors || field.input().is_some());
        let reason = match self.job.inputs().count() {
            1 => "1 sensor, for a listed condition".to_owned(),
            count => format!("{count} sensors, each for a listed condition"),
        };
        problem.unwrap_or_else(|| finding(Verdict::Pass, reason))
    }

    fn identity(&self, field: JobField, typed: &str) -> Check {
        let found = match typed.parse::<Mmsi>() {
            Ok(mmsi) if mmsi.is_demo() => finding(
                self.on_air_verdict(),
                format!("{mmsi} is a demo identity; a real unit won't arm until it is replaced"),
            ),
            Ok(mmsi) => finding(Verdict::Pass, format!("{mmsi}: {}", mmsi.description())),
            Err(error) => blocks_writing(error.to_string()),
        };
        self.problem(|it| it == field).unwrap_or(found)
    }

    fn attestation(&self, is_attested: bool, setting: &str) -> Check {
        if is_attested {
            let reason = format!("the installer attests that the radio is set to {setting}");
            finding(Verdict::Attested, reason)
        } else {
            let reason = format!(
                "a real unit won't arm until you attest that the radio is set to {setting}"
            );
            finding(self.on_air_verdict(), reason)
        }
    }

    fn repeats(&self) -> Check {
        let minutes = self.job.rearm_s / 60;
        let reason = format!("the unit counts them; an input re-arms after {minutes} min clear");
        self.problem(|field| field == JobField::Rearm)
            .unwrap_or_else(|| finding(Verdict::Pass, reason))
    }

    fn written(&self) -> Check {
        use JobField::{Detail, PttLead, Trim, Vessel};
        let problem = self.problem(|field| matches!(field, Vessel | Detail(_) | PttLead | Trim));
        let (verdict, reason) = match (&self.config, self.unit) {
            (Err(_), _) => (Verdict::Skipped, "finish the job first"),
            (Ok(_), None) => (Verdict::Skipped, "write the job to a unit"),
            (Ok(config), Some(unit)) if unit.config != Some(config) => {
                (Verdict::Fail, "the unit doesn't hold this job; write it")
            }
            (Ok(_), Some(unit)) if !self.job.tuning.is_met_by(unit.tuning) => (
                Verdict::Fail,
                "the unit's PTT lead or crystal trim is not this job's; write it",
            ),
            (Ok(_), Some(_)) => (Verdict::Pass, "read back from the unit, and the same"),
        };
        problem
            .or_else(|| self.blocker(&[Blocker::Other]))
            .unwrap_or_else(|| finding(verdict, reason))
    }
}
