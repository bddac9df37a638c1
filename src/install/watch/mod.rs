//! The harbor watch: which boat called, which call of its series that was, and who has yet to answer.
//!
//! It is event-sourced. [`Watch::judge`] turns a call into a [`Record`], and only [`Watch::apply`]
//! changes the state, so a restart is a replay of the journal. Time is always an argument, and
//! only the journal touches a file.

mod alert;
mod damaged;
mod journal;
mod record;
mod roster;
mod series;
mod state;

pub use alert::Alert;
pub use journal::{Journal, JournalError};
pub use record::{Event, Moment, Record};
pub use roster::{Boat, Roster};
pub use state::Watch;
