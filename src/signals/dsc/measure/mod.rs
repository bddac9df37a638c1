//! Calls and dot patterns measured against M.493.

pub mod call;
mod dots;
pub mod limits;
mod meter;

pub use meter::DscMeter;
