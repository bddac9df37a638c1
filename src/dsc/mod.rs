//! Calls, symbols and bits, as ITU-R M.493 lays them out.

mod band;
pub mod frame;
pub mod word;

pub use band::Band;
pub use frame::Frame;
