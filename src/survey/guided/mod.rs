//! The guided test of any kind of equipment: a list of steps, their record, and its verdict.
//!
//! An [`Equipment`] lists its [`Step`]s. A step is a function of a [`Session`], through which alone
//! it gets the time, the messages heard and the technician's answers, so the window, the command
//! and a rehearsal run the same code. Each run leaves an [`Attempt`] in the [`Test`], which is what
//! is saved. Figures are kept as they were measured and judged only in the [`Outcome`], so a later
//! calibration or a changed limit applies without measuring again.

mod bench;
mod entry;
mod equipment;
mod figure;
mod outcome;
mod quantity;
pub mod readings;
mod record;
mod rehearsal;
mod session;
mod step;
mod virtual_sdr;

pub use bench::{Answer, Arrival, Bench, Capture, Form, Halt, Person, Question, Rehearsed, Sent};
pub use entry::{Entry, Role};
pub use equipment::{Equipment, Fault, Reach};
pub use figure::{Judged, Measured, Source};
pub use outcome::{Outcome, StepOutcome, TestVerdict};
pub use quantity::{Limits, Quantity};
pub use record::{Attempt, DataPort, Details, Evidence, Plot, Run, Test};
pub use rehearsal::{Emission, VirtualBench, VirtualEquipment};
pub use session::{Finding, Session};
pub use step::{Needs, Step};
