//! What the technician's forms take from the installer's job.

use crate::gui::shared::Shared;
use crate::install::Detail;

/// Keeps a form's vessel, call sign and MMSI in step with the job's.
#[derive(Default)]
pub struct JobFollower {
    taken: [String; 3],
}

impl JobFollower {
    /// A field where the user has typed something else is left alone.
    pub fn fill(
        &mut self,
        shared: &Shared,
        vessel: &mut String,
        call_sign: &mut String,
        mmsi: &mut String,
    ) {
        let job = shared.job();
        let fields = [
            (vessel, job.vessel.as_str()),
            (call_sign, job.detail(Detail::CallSign)),
            (mmsi, &job.mmsi),
        ];
        for ((field, of_job), taken) in fields.into_iter().zip(&mut self.taken) {
            if taken != of_job {
                if field == taken {
                    of_job.clone_into(field);
                }
                of_job.clone_into(taken);
            }
        }
    }
}
