//! All that is known of a unit at one moment.

use jiff::civil::DateTime;

use super::error::UnitError;
use crate::install::{Answer, JobTuning, Sighting, UnitFacts};
use crate::unit::logic::{Config, Status, Telemetry, Tuning};
use crate::unit::protocol::{Command, Hello};

/// A unit that is answering.
#[derive(Clone, Debug, PartialEq)]
pub struct Connected {
    pub hello: Hello,
    /// As read from the unit.
    pub config: Option<Config>,
    pub status: Status,
    /// `None` from firmware that has none.
    pub telemetry: Option<Telemetry>,
}

impl Connected {
    pub fn facts(&self) -> UnitFacts<'_> {
        UnitFacts {
            kind: self.hello.kind,
            status: &self.status,
            config: self.config.as_ref(),
            tuning: self.tuning(),
        }
    }

    pub fn tuning(&self) -> Option<Tuning> {
        self.telemetry?.tuning
    }

    /// `name` is its own, which the caller keeps.
    pub fn sighting<'a>(&'a self, name: &'a str, at: DateTime) -> Sighting<'a> {
        Sighting {
            at,
            unit: name,
            firmware: &self.hello.firmware,
            kind: self.hello.kind,
            config: self.config.as_ref(),
            status: &self.status,
            telemetry: self.telemetry.as_ref(),
        }
    }

    /// What to call the boat that it is programmed for.
    pub fn boat(&self) -> String {
        match &self.config {
            Some(config) if config.vessel.is_empty() => format!("MMSI {}", config.mmsi),
            Some(config) => config.vessel.to_string(),
            None => "Blank unit".to_owned(),
        }
    }

    pub fn answer(&self) -> Answer {
        Answer::new(&self.status, self.config.as_ref())
    }

    /// What to tell the unit so that it has the job's tuning, if anything.
    pub fn tune_command(&self, wanted: JobTuning) -> Result<Option<Command>, UnitError> {
        match self.tuning() {
            held if wanted.is_met_by(held) => Ok(None),
            Some(held) => Ok(Some(Command::Tune(wanted.applied_to(held)))),
            None => Err(UnitError::CannotTune),
        }
    }

    pub fn name(&self) -> String {
        format!("{} {}", self.hello.model, self.hello.serial)
    }

    /// What is left when the clocks and countdowns are ignored.
    pub(super) fn untimed(&self) -> Status {
        let mut status = self.status;
        status.uptime_ms = 0;
        status.trial_wait_ms = status.trial_wait_ms.min(1);
        status.walk_test_ms = status.walk_test_ms.map(|_| 0);
        for input in status.inputs.iter_mut().flatten() {
            input.next_call_ms = input.next_call_ms.map(|_| 0);
            if let Some(outlook) = &mut input.outlook {
                // It is shown in minutes.
                outlook.hold_ms = outlook.hold_ms.map(|ms| ms.div_ceil(60_000));
            }
        }
        status
    }

    /// The telemetry as coarsely as it is shown, so that its jitter wakes nobody.
    pub(super) fn gauges(&self) -> Option<impl PartialEq + use<>> {
        let it = self.telemetry?;
        let ohms = it.ohms.map(|ohms| Some((ohms? + 50) / 100));
        let gps = (it.is_steady, it.center, it.distance_m(), it.gps_baud);
        let has_fix = it.fix.position().is_some();
        Some((ohms, it.walk, gps, has_fix, it.tone_ms.is_some(), it.tuning))
    }
}
