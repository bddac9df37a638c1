//! An installer's work: jobs, scenarios, drafts, backups, and what was seen on the boat.
//!
//! A `Job` is a configuration as it is typed, so it may be unfinished or wrong, and it yields either
//! the unit's `Config` or every reason why not. The checklist holds a job and a unit's own status
//! against 80.179(e). Each file has a format version, and opens in every later release.

mod backup;
mod bring_up;
mod checklist;
mod diff;
mod document;
mod draft;
mod evidence;
mod findings;
mod job;
mod marina;
mod refusal;
mod scenario;
mod templates;
mod typed;
mod unit_history;
mod values;
pub mod watch;

pub use backup::back_up;
#[cfg(feature = "gui")]
pub use bring_up::job_blockers;
pub use bring_up::{BoardFacts, BringUp, BringUpStep, Proof};
pub use checklist::{Checklist, UnitFacts};
pub use diff::{Change, diff};
pub use draft::JobDraft;
pub use evidence::Evidence;
pub use findings::{Findings, Trial, Visit};
pub use job::{Detail, Job, JobField, JobProblem, JobSensor};
pub use marina::{BrokenJob, FolderStamp, Marina, MarinaBoat};
pub use refusal::InstallError;
pub use scenario::{Scenario, action_name, parse_action};
pub use templates::Template;
pub(crate) use unit_history::seconds;
pub use unit_history::{Span, SpanKind, UnitHistory, what_if};
