//! Bringing a new board up, from first power to a first call into a dummy load.
//!
//! A step is done only when the unit has shown it or the builder has said so, and the list tells
//! which. Nothing is saved: a dummy load must be confirmed on each run.

use super::job::{Job, Stamp};
use crate::unit::logic::{Blocker, Channel, Config, Status, Telemetry};
use crate::unit::protocol::Hello;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BringUpStep {
    #[default]
    Power,
    Firmware,
    DummyLoad,
    Switch,
    Squelch,
    Job,
    Sensors,
    Deviation,
    Trim,
    FirstCall,
}

impl BringUpStep {
    /// The switch comes before the job, since a unit that is free to arm does so when it is moored.
    pub const ALL: [Self; 10] = [
        Self::Power,
        Self::Firmware,
        Self::DummyLoad,
        Self::Switch,
        Self::Squelch,
        Self::Job,
        Self::Sensors,
        Self::Deviation,
        Self::Trim,
        Self::FirstCall,
    ];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    /// By the unit's status, or by its audio.
    Shown,
    /// By the builder.
    Confirmed,
}

/// The connected board.
#[derive(Clone, Copy, Debug)]
pub struct BoardFacts<'a> {
    pub hello: &'a Hello,
    pub status: &'a Status,
    pub config: Option<&'a Config>,
    pub telemetry: Option<&'a Telemetry>,
}

#[derive(Debug, Default)]
pub struct BringUp {
    /// The board that all this is about, once one has answered.
    hello: Option<Hello>,
    confirmed: Vec<BringUpStep>,
    pub saw_moored: bool,
    pub saw_under_way: bool,
    pub saw_busy: bool,
    pub saw_free: bool,
    has_sounded_tone: bool,
    trim_ppm: Option<i16>,
}

impl BringUp {
    /// Another board starts a new list. Another trim needs measuring again.
    pub fn observe(&mut self, board: &BoardFacts) {
        let (hello, status) = (board.hello, board.status);
        let is_other = |it: &Hello| (&it.model, &it.serial) != (&hello.model, &hello.serial);
        if self.hello.as_ref().is_some_and(is_other) {
            *self = Self::default();
        }
        self.hello.get_or_insert_with(|| hello.clone());
        self.saw_moored |= status.moored;
        self.saw_under_way |= !status.moored;
        self.saw_busy |= status.channel == Channel::Busy;
        self.saw_free |= status.channel == Channel::Free;
        let Some(telemetry) = board.telemetry else {
            return;
        };
        self.has_sounded_tone |= telemetry.tone_ms.is_some();
        let trim_ppm = telemetry.tuning.map(|it| it.trim_ppm);
        if std::mem::replace(&mut self.trim_ppm, trim_ppm) != trim_ppm {
            self.confirm(BringUpStep::Trim, false);
        }
    }

    /// Whether the builder's word counts for this step now.
    pub fn can_confirm(&self, step: BringUpStep) -> bool {
        match step {
            BringUpStep::Power | BringUpStep::DummyLoad => true,
            BringUpStep::Deviation => self.has_sounded_tone,
            BringUpStep::Trim => self.trim_ppm.is_some(),
            _ => false,
        }
    }

    pub fn confirm(&mut self, step: BringUpStep, is_so: bool) {
        self.confirmed.retain(|&other| other != step);
        if is_so && self.can_confirm(step) {
            self.confirmed.push(step);
        }
    }

    pub fn is_confirmed(&self, step: BringUpStep) -> bool {
        self.confirmed.contains(&step)
    }

    /// What a unit showed counts only while it answers. So do the job's results, if they are its.
    pub fn proof(&self, step: BringUpStep, board: Option<&BoardFacts>, job: &Job) -> Option<Proof> {
        if self.is_confirmed(step) {
            return Some(Proof::Confirmed);
        }
        let board = board?;
        let holds_job = || job.config().is_ok_and(|it| Some(&it) == board.config);
        let is_its =
            |stamp: &Stamp| stamp.unit == format!("{} {}", board.hello.model, board.hello.serial);
        let is_shown = match step {
            BringUpStep::Firmware => !board.hello.has_older_firmware(),
            BringUpStep::Switch => self.saw_moored && self.saw_under_way,
            BringUpStep::Squelch => {
                self.saw_busy && self.saw_free && board.status.channel != Channel::Unknown
            }
            BringUpStep::Job => holds_job() && job_blockers(board.status).next().is_none(),
            BringUpStep::Sensors => {
                holds_job()
                    && job
                        .inputs()
                        .all(|(input, _)| job.walked(input).is_some_and(is_its))
            }
            BringUpStep::FirstCall => {
                let trial = job.trial().filter(|it| is_its(&it.stamp))?;
                let Some(heard) = &trial.heard else {
                    return (trial.radio_rang == Some(true)).then_some(Proof::Confirmed);
                };
                heard.is_between(&job.mmsi, &job.call_to)
            }
            _ => false,
        };
        is_shown.then_some(Proof::Shown)
    }
}

/// What in the unit's job keeps it from calling.
pub fn job_blockers(status: &Status) -> impl Iterator<Item = Blocker> {
    let of_job = [Blocker::DemoIdentity, Blocker::NotAttested];
    let blockers = status.blockers;
    of_job.into_iter().filter(move |&it| blockers.contains(it))
}
