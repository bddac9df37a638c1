//! TODO

pub mod logic;
pub mod protocol;
pub mod runtime;
#[cfg(feature = "std")]
pub mod simulator;
pub mod store;
