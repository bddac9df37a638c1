//! Calls, symbols and bits, as ITU-R M.493 lays them out.

pub mod alarm;
mod band;
mod country;
pub mod frame;
mod mmsi;
pub mod word;

pub use band::Band;
pub use frame::Frame;
pub use mmsi::{Mmsi, MmsiError, MmsiKind};
