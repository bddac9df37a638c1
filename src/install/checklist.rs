//! 47 CFR 80.179(e), clause by clause, for one job and the unit that it is for.

use super::job::{Job, JobField, JobProblem};
use crate::unit::logic::{Blocker, Config, Kind, Status};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Met,
    /// Met on the installer's word alone.
    Attested,
    /// It blocks nothing now, but must be seen to on the boat.
    Open,
    BlocksArming,
    /// And so arming too.
    BlocksWriting,
}

impl Standing {
    pub const fn keyword(self) -> &'static str {
        match self {
            Self::Met => "met",
            Self::Attested => "attested",
            Self::Open => "open",
            Self::BlocksArming => "blocks-arming",
            Self::BlocksWriting => "blocks-writing",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Check {
    /// Such as `80.179(e)(4)`.
    pub clause: &'static str,
    pub rule: &'static str,
    pub standing: Standing,
    /// Why it stands so, and what to do if it isn't met.
    pub reason: String,
}

/// The connected unit, as far as the checklist needs it.
#[derive(Clone, Copy, Debug)]
pub struct UnitFacts<'a> {
    pub kind: Kind,
    pub status: &'a Status,
    pub config: Option<&'a Config>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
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
        let by_design = |reason: &str| (Standing::Met, reason.to_owned());
        let rows = [
            ("80.179(e)", "Only while moored", facts.moored()),
            (
                "80.179(e)(1)",
                "DSC as in ITU-R M.493",
                by_design("the unit makes no other signal"),
            ),
            (
                "80.179(e)(2)",
                "Only the listed conditions",
                facts.sensors(),
            ),
            (
                "80.179(e)(3)",
                "Category routine",
                by_design("no setting changes it"),
            ),
            (
                "80.179(e)(4)",
                "To one station",
                facts.identity(JobField::CallTo),
            ),
            (
                "80.179(e)(5)",
                "At most 1 W",
                facts.attestation(job.attested.one_watt, "1 W"),
            ),
            (
                "80.179(e)(6)",
                "The fixed call, from the ship's own MMSI",
                facts.identity(JobField::Mmsi),
            ),
            (
                "80.179(e)(7)",
                "Channel 70 only",
                facts.attestation(job.attested.channel_70, "channel 70"),
            ),
            (
                "80.179(e)(7)",
                "Held back while the channel is busy",
                facts.inhibit(),
            ),
            (
                "80.179(e)(8)",
                "Five calls at most, spaced as the rule says",
                facts.repeats(),
            ),
            ("Job", "Complete, and held by the unit", facts.written()),
        ];
        let check = |(clause, rule, (standing, reason))| Check {
            clause,
            rule,
            standing,
            reason,
        };
        Self {
            checks: rows.into_iter().map(check).collect(),
        }
    }

    pub fn why_not_write(&self) -> Option<&str> {
        self.first(Standing::BlocksWriting)
    }

    pub fn why_not_arm(&self) -> Option<&str> {
        self.why_not_write().or(self.first(Standing::BlocksArming))
    }

    fn first(&self, standing: Standing) -> Option<&str> {
        let check = self
            .checks
            .iter()
            .find(|check| check.standing == standing)?;
        Some(&check.reason)
    }
}

type Finding = (Standing, String);

struct Facts<'a> {
    job: &'a Job,
    config: Result<Config, Vec<JobProblem>>,
    unit: Option<UnitFacts<'a>>,
}

impl Facts<'_> {
    fn problem(&self, is_about: impl Fn(JobField) -> bool) -> Option<Finding> {
        let problems = self.config.as_ref().err()?;
        let problem = problems.iter().find(|problem| is_about(problem.field))?;
        let place = match (problem.field, problem.field.input()) {
            (_, Some(input)) => format!("input {input}: "),
            (JobField::Vessel, _) => "vessel: ".to_owned(),
            (JobField::Mmsi, _) => "the boat's MMSI: ".to_owned(),
            (JobField::CallTo, _) => "the recipient's MMSI: ".to_owned(),
            (JobField::Detail(detail), _) => format!("{}: ", detail.label()),
            _ => String::new(),
        };
        Some((Standing::BlocksWriting, place + &problem.cause))
    }

    fn blocker(&self, among: &[Blocker]) -> Option<Finding> {
        let blocker = self
            .unit?
            .status
            .blockers
            .iter()
            .find(|it| among.contains(it))?;
        Some((Standing::BlocksArming, blocker.to_string()))
    }

    /// For what stops a real unit only.
    fn on_air_standing(&self) -> Standing {
        match self.unit.map(|unit| unit.kind) {
            Some(Kind::Real) => Standing::BlocksArming,
            Some(Kind::Virtual) | None => Standing::Open,
        }
    }

    fn seen_by_unit(&self, blockers: &[Blocker], met: &str, open: &str) -> Finding {
        self.blocker(blockers).unwrap_or_else(|| match self.unit {
            Some(_) => (Standing::Met, met.to_owned()),
            None => (Standing::Open, open.to_owned()),
        })
    }

    fn moored(&self) -> Finding {
        let open = "the unit arms only with its switch at moored";
        self.seen_by_unit(&[Blocker::UnderWay], "the unit's switch is at moored", open)
    }

    fn inhibit(&self) -> Finding {
        self.seen_by_unit(
            &[Blocker::ChannelUnknown, Blocker::ChannelUnproven],
            "the unit has seen the channel busy, then free",
            "the unit arms only once it has seen the channel busy, then free",
        )
    }

    fn sensors(&self) -> Finding {
        let problem = self.problem(|field| field == JobField::Sensors || field.input().is_some());
        problem.unwrap_or_else(|| match self.job.inputs().count() {
            1 => (Standing::Met, "1 sensor, for a listed condition".to_owned()),
            count => (
                Standing::Met,
                format!("{count} sensors, each for a listed condition"),
            ),
        })
    }

    fn identity(&self, field: JobField) -> Finding {
        let typed = if field == JobField::Mmsi {
            &self.job.mmsi
        } else {
            &self.job.call_to
        };
        let mmsi = typed.parse::<crate::signals::dsc::Mmsi>();
        self.problem(|it| it == field)
            .unwrap_or_else(|| match mmsi {
                Ok(mmsi) if mmsi.is_demo() => (
                    self.on_air_standing(),
                    format!(
                        "{mmsi} is a demo identity; a real unit won't arm until it is replaced"
                    ),
                ),
                Ok(mmsi) => (Standing::Met, format!("{mmsi}: {}", mmsi.description())),
                Err(error) => (Standing::BlocksWriting, error.to_string()),
            })
    }

    fn attestation(&self, is_attested: bool, setting: &str) -> Finding {
        if is_attested {
            let reason = format!("the installer attests that the radio is set to {setting}");
            (Standing::Attested, reason)
        } else {
            let reason = format!(
                "a real unit won't arm until you attest that the radio is set to {setting}"
            );
            (self.on_air_standing(), reason)
        }
    }

    fn repeats(&self) -> Finding {
        self.problem(|field| field == JobField::Rearm)
            .unwrap_or_else(|| {
                let minutes = self.job.rearm_s / 60;
                let reason =
                    format!("the unit counts them; an input re-arms after {minutes} min clear");
                (Standing::Met, reason)
            })
    }

    fn written(&self) -> Finding {
        let problem = self.problem(|field| matches!(field, JobField::Vessel | JobField::Detail(_)));
        let (standing, reason) = match (&self.config, self.unit) {
            (Err(_), _) => (Standing::Open, "finish the job first"),
            (Ok(_), None) => (Standing::Open, "write the job to a unit"),
            (Ok(config), Some(unit)) if unit.config == Some(config) => {
                (Standing::Met, "read back from the unit, and the same")
            }
            (Ok(_), Some(_)) => (
                Standing::BlocksArming,
                "the unit doesn't hold this job; write it",
            ),
        };
        problem
            .or_else(|| self.blocker(&[Blocker::Other]))
            .unwrap_or_else(|| (standing, reason.to_owned()))
    }
}
