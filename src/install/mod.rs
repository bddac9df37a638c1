//! An installer's work: jobs, scenarios, drafts, backups, and what was seen on the boat.
//!
//! A `Job` is a configuration as it is typed, so it may be unfinished or wrong, and it yields either
//! the unit's `Config` or every reason why not. The checklist holds a job and a unit's own status
//! against 80.179(e), and `Answer` says from that status alone whether the boat will call. `Evidence`
//! takes what a connected unit shows into the job's results, from which the papers are made anywhere.
//! Each file has a format version, and opens in every later release.

mod answer;
mod backup;
mod bring_up;
mod checklist;
mod dated_log;
mod diff;
mod document;
mod draft;
mod evidence;
mod findings;
mod import;
mod job;
mod later;
mod marina;
mod news;
mod progress;
mod refusal;
mod scenario;
mod templates;
mod typed;
mod unit_history;
mod values;
pub mod watch;
mod words;

pub use answer::{Answer, Prospect};
pub use backup::{Backup, back_up, backups};
#[cfg(feature = "gui")]
pub use bring_up::job_blockers;
pub use bring_up::{BoardFacts, BringUp, BringUpStep, Proof};
pub use checklist::{Checklist, UnitFacts};
pub use dated_log::{DatedEntry, Episode, EpisodeKind, date_log, episodes};
pub use diff::{Change, diff, tuning_diff};
pub use draft::JobDraft;
pub use evidence::{Evidence, Sighting};
pub use findings::Visit;
pub use import::Import;
pub use job::{Detail, Job, JobField, JobProblem, JobSensor, JobTuning, Results, Stamp};
pub use marina::{BrokenJob, FolderStamp, Marina, MarinaBoat};
pub use news::news;
pub use progress::Stage;
pub use refusal::InstallError;
pub use scenario::{Scenario, action_name, parse_action};
pub use templates::Template;
pub(crate) use unit_history::seconds;
pub use unit_history::{Span, SpanKind, UnitHistory, what_if};
pub use values::{parse_meters, parse_minutes, parse_seconds};
pub use words::{count, duration, local_now, moment};
