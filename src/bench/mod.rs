//! The running bench: threads and the transmit gate. Commands go in, events come out.

pub mod booth;
pub mod procedures;
pub mod sound;
pub mod unit;
