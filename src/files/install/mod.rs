//! An installer's files: jobs, scenarios, drafts, backups, and the pages that are left behind.

mod backup;
mod checklist;
mod diff;
mod document;
mod draft;
mod findings;
mod job;
mod pages;
mod refusal;
mod scenario;
mod templates;
mod typed;
mod values;

pub use backup::back_up;
pub use checklist::{Check, Checklist, Standing, UnitFacts};
pub use diff::{Change, diff};
pub use draft::Draft;
pub use findings::{Findings, Trial, TrialCall, Visit};
pub use job::{Detail, Field, Job, JobProblem, JobSensor, MAX_DETAIL_CHARS, MAX_JOB_BYTES};
pub use pages::Commissioning;
pub use refusal::{InstallError, Refusal};
pub use scenario::{Scenario, action_name, parse_action};
pub use templates::Template;
