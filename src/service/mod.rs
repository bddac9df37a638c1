//! The running bench: threads and the transmit gate. Commands go in, events come out.

pub mod demo;
pub mod equipment_tests;
pub mod measuring;
pub mod sound;
pub mod unit;
