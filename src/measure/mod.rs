//! Measurements of audio against the rules' limits.

mod check;
mod clock;
mod level;
mod spectrum;

pub use check::{Check, Estimate, Figure, Limit, Reading, Verdict, summary};
pub use clock::{Clock, ClockError};
pub use level::{FLOOR_DBFS, Level, Rating};
pub use spectrum::{Peak, Spectrum};
