//! The message of C/S T.001 Annex A: its bits, its two BCH codes, and what each protocol says.
//!
//! Bits count from 1, most significant first, as in the standard.

pub mod bch;
mod bits;
mod details;
mod location;
mod message;
mod paste;
mod user;

pub use bits::{Bits, FrameSync, LONG_BITS, SHORT_BITS, SYNC_BITS};
pub use details::{Details, Homing, Position};
pub use message::{BeaconMessage, Extent};
pub use paste::{PasteError, Pasted};
