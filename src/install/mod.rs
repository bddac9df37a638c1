//! An installer's files: jobs, scenarios, drafts, backups, and the pages that are left behind.

mod backup;
mod checklist;
mod diff;
mod document;
mod draft;
mod findings;
mod job;
mod refusal;
mod scenario;
mod templates;
mod typed;
mod values;

pub use backup::back_up;
pub use checklist::{Checklist, UnitFacts};
pub use diff::{Change, diff};
pub use draft::JobDraft;
pub use findings::{Findings, Trial, TrialCall, Visit};
pub use job::{Detail, Job, JobField, JobProblem, JobSensor};
pub use refusal::InstallError;
pub use scenario::{Scenario, action_name, parse_action};
pub use templates::Template;
