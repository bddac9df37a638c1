//! What the technician's forms take from the installer's job.

use crate::gui::shared::Shared;
use crate::install::Detail;

/// Keeps a form's vessel, call sign and MMSI in step with the job's.
#[derive(Default)]
pub struct JobFollower {
    taken: [String; 3],
}

impl JobFollower {
    /// `fields` are in that order. One where the user has typed something else is left alone.
    pub fn fill(&mut self, shared: &Shared, fields: [&mut String; 3]) {
        let job = &shared.job;
        let values = [job.vessel.as_str(), job.detail(Detail::CallSign), &job.mmsi];
        for ((field, of_job), taken) in fields.into_iter().zip(values).zip(&mut self.taken) {
            if taken != of_job {
                if field == taken {
                    of_job.clone_into(field);
                }
                of_job.clone_into(taken);
            }
        }
    }
}
