//! The call log: every message heard or read, in bounded memory and on disk.
//!
//! A new message is held against those shortly before it from the same source, to find the call
//! that it acknowledges or repeats. That link is saved with it, so opening the log decodes nothing.

mod entry;
mod filter;
mod keeper;
mod list;
mod navtex_list;
mod stations;

pub use entry::{Entry, Id, Recorder, Source};
pub use filter::{Filter, Kind};
pub use keeper::Keeper;
pub use list::MessageLog;
pub use navtex_list::{NavtexList, NavtexRow};
pub use stations::Stations;
