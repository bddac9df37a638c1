//! Checks any unit against docs/protocol.md, without making it transmit.
//!
//! No trial call is asked for, and a disarmed unit is never armed. What is written differs from
//! the unit's own configuration only in the vessel's name. A walk test and disarming do silence
//! the unit for a moment, so a run that is cut short puts it back, or says what may be left.

mod checks;
mod hardware;
mod probe;
mod subject;

use std::path::{Path, PathBuf};

use super::error::UnitError;
use super::session::Wire;
use crate::check::Check;
use crate::install::back_up;
use crate::io::serial::PortError;
use crate::unit::logic::Tuning;
use crate::unit::protocol::{Capability, ConfigDraft};
use checks::{REQUIREMENTS, judge};
use probe::{Changes, Probe};
use subject::Subject;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Verification {
    pub findings: Vec<Check>,
    pub was_interrupted: bool,
    /// Each change that could not be undone, with the way to undo it.
    pub left: Vec<String>,
}

/// Backs up the unit's configuration under `home`, runs every check, and puts the unit back. Once
/// `is_interrupted`, it goes straight to putting it back.
pub fn verify(
    wire: &mut dyn Wire,
    home: Option<&Path>,
    is_interrupted: impl Fn() -> bool,
) -> Result<Verification, UnitError> {
    let mut probe = Probe::new(wire);
    let met = Subject::handshake(&mut probe);
    if let Some(error @ (PortError::Silent(_) | PortError::Gone(_))) = &probe.lost
        && probe.answered.is_empty()
    {
        return Err(error.clone().into());
    }
    let title = "gives its hello, its status and its settings";
    let mut run = Verification::default();
    let hello = judge("hello", title, met.as_ref().err().cloned());
    run.findings.push(hello);
    let Ok(subject) = met else {
        return Ok(run);
    };
    let backup = save_backup(&subject, home)?;
    for requirement in &REQUIREMENTS {
        run.was_interrupted |= is_interrupted();
        let finding = requirement.check(&mut probe, &subject, run.was_interrupted);
        run.findings.push(finding);
    }
    run.left = describe(probe.changes, backup.as_deref());
    Ok(run)
}

fn describe(changes: Changes, backup: Option<&Path>) -> Vec<String> {
    let job = backup.map_or("its job".into(), Path::to_string_lossy);
    let settings = format!(
        "hold the test's vessel name or settings; write {job} to it with `ch70 unit write`"
    );
    let Tuning {
        ptt_lead_ms,
        trim_ppm,
    } = changes.replaced_tuning.unwrap_or_default();
    let tuning = format!(
        "have the test's lead and trim; run `ch70 unit tune --ptt-lead-ms {ptt_lead_ms} --trim-ppm {trim_ppm}`"
    );
    [
        (changes.is_disarmed, "be disarmed, and then sends no alarm; arm it with `ch70 unit arm`"),
        (
            changes.is_in_walk_test,
            "be in a walk test, and then sends no alarm for 15 min; switch it off and on to end that",
        ),
        (changes.has_other_settings, &settings),
        (changes.replaced_tuning.is_some(), &tuning),
    ]
    .into_iter()
    .filter(|(is_left, _)| *is_left)
    .map(|(_, words)| format!("the unit may still {words}"))
    .collect()
}

fn save_backup(subject: &Subject, home: Option<&Path>) -> Result<Option<PathBuf>, UnitError> {
    let mut draft = ConfigDraft::default();
    for setting in &subject.settings {
        // A job file can't hold a setting that this version doesn't know.
        let _ = draft.set(setting);
    }
    if let (Some(home), Some(config)) = (home, draft.config())
        && subject.hello.can(Capability::Config)
    {
        return back_up(home, &subject.hello.serial, config)
            .map(Some)
            .map_err(UnitError::Backup);
    }
    Ok(None)
}
