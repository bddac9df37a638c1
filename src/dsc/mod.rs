//! Calls, symbols and bits, as ITU-R M.493 lays them out.

pub mod alarm;
mod answer;
mod band;
mod call;
mod call_type;
mod country;
mod draft;
pub mod field;
pub mod frame;
mod mmsi;
pub mod symbol;
pub mod word;

pub use band::Band;
pub use call::{Call, CallError, Category, Format};
pub use call_type::CallType;
pub use draft::{Draft, DraftError};
pub use field::{Key, Position};
pub use frame::Frame;
pub use mmsi::{Mmsi, MmsiError, MmsiKind};
