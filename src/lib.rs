//! Marine Digital Selective Calling (DSC): calls, their audio, and a moored-vessel alarm unit.
//!
//! Only the items on this page are promised to later releases. The hidden modules serve the
//! program, the firmware, the tests and the benchmarks, and promise nothing.

#![cfg_attr(not(any(feature = "std", test)), no_std)]

// A module imports only from those listed before it.
#[doc(hidden)]
pub mod dsc;

#[doc(hidden)]
pub mod modem;

#[cfg(feature = "std")]
#[doc(hidden)]
pub mod signal;

#[doc(hidden)]
pub mod unit;

#[doc(hidden)]
pub mod link;

#[doc(hidden)]
pub mod runtime;

#[cfg(feature = "std")]
#[doc(hidden)]
pub mod measure;

#[cfg(feature = "std")]
#[doc(hidden)]
pub mod files;

#[cfg(feature = "std")]
#[doc(hidden)]
pub mod device;

#[cfg(feature = "std")]
#[doc(hidden)]
pub mod bench;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

#[cfg(feature = "gui")]
#[doc(hidden)]
pub mod gui;

pub use dsc::{Band, Call, CallError, Mmsi, MmsiError, MmsiKind};
