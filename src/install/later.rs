//! What has become of a job's unit since the job was saved, as far as other files tell.

use std::collections::BTreeMap;
use std::path::Path;

use super::backup::last_written;
use super::job::{Job, Verified};
use crate::unit::logic::Kind;

/// The latest reading of each real unit, among some jobs.
pub(super) struct LastSeen(BTreeMap<String, Verified>);

impl LastSeen {
    pub fn among<'a>(jobs: impl Iterator<Item = &'a Job>) -> Self {
        let mut latest: BTreeMap<String, Verified> = BTreeMap::new();
        let seen = jobs.filter_map(Job::verified);
        for seen in seen.filter(|it| it.kind == Kind::Real) {
            if latest.get(&seen.unit).is_none_or(|it| it.at < seen.at) {
                latest.insert(seen.unit.clone(), seen.clone());
            }
        }
        Self(latest)
    }

    /// A unit that was since read for another boat no longer calls for this one, whatever its job says.
    pub fn correct(&self, job: &mut Job) {
        if let Some(own) = &mut job.results.verified
            && let Some(last) = self.0.get(&own.unit)
            && last.mmsi != own.mmsi
            && last.at >= own.at
        {
            *own = Verified {
                mmsi: own.mmsi,
                ..last.clone()
            };
        }
    }
}

impl Job {
    /// Each write that changes a unit leaves a backup under `home`, whichever job it was for.
    pub fn follow_backups(&mut self, home: Option<&Path>) {
        let real = self.results.verified.as_mut();
        if let Some((own, home)) = real.filter(|it| it.kind == Kind::Real).zip(home) {
            let serial_number = own.unit.rsplit(' ').next().unwrap_or_default();
            own.written_since = last_written(home, serial_number).filter(|&at| at > own.at);
        }
    }
}
