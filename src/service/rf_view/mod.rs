//! The job behind the RF page: a capture's waterfall, with one of its channels decoded and measured.
//!
//! It has a tuner of its own, so that choosing a channel moves nobody else who shares the SDR.

mod board;
mod job;
mod live;

pub use board::{View, Wishes};
pub use job::RfView;
