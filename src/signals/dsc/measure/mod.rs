//! TODO

pub mod call;
mod dots;
pub mod limits;

pub use dots::DotFinder;
