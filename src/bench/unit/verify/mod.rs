//! Checks any unit against docs/protocol.md, without making it transmit.
//!
//! No trial call is asked for, and a disarmed unit is never armed. What is written differs from
//! the unit's own configuration only in the vessel's name, so the boat stays watched even if the
//! run is cut short.

mod checks;
mod probe;

use std::path::Path;

use super::{UnitError, Wire};
use crate::device::serial::PortError;
use crate::files::install::back_up;
use crate::link::{Capability, Draft};
use checks::{CHECKS, Subject};
use probe::Probe;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Pass,
    /// With what the unit did wrong.
    Fail(String),
    /// With why it could not be tried.
    Skipped(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub name: &'static str,
    pub requirement: &'static str,
    pub verdict: Verdict,
}

/// Backs up the unit's configuration under `home`, runs every check, and restores it.
pub fn verify(wire: &mut dyn Wire, home: Option<&Path>) -> Result<Vec<Finding>, UnitError> {
    let mut probe = Probe::new(wire);
    let met = Subject::meet(&mut probe);
    if let Some(error @ (PortError::Silent(_) | PortError::Gone(_))) = &probe.lost
        && probe.answered.is_empty()
    {
        return Err(error.clone().into());
    }
    let mut findings = vec![Finding {
        name: "hello",
        requirement: "gives its hello, its status and its settings",
        verdict: met
            .as_ref()
            .map_or_else(|fault| Verdict::Fail(fault.clone()), |_| Verdict::Pass),
    }];
    let Ok(subject) = met else {
        return Ok(findings);
    };
    save_backup(&subject, home)?;
    findings.extend(CHECKS.iter().map(|check| check.run(&mut probe, &subject)));
    Ok(findings)
}

fn save_backup(subject: &Subject, home: Option<&Path>) -> Result<(), UnitError> {
    let mut draft = Draft::default();
    for setting in &subject.settings {
        // A job file can't hold a setting that this version doesn't know.
        let _ = draft.set(setting);
    }
    if let (Some(home), Some(config)) = (home, draft.config())
        && subject.hello.capabilities.contains(Capability::Config)
    {
        back_up(home, &subject.hello.serial, config).map_err(UnitError::Backup)?;
    }
    Ok(())
}
