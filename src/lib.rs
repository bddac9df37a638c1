//! Marine Digital Selective Calling (DSC): calls, their audio, and a moored-vessel alarm unit.
//!
//! ```
//! # #[cfg(feature = "std")] {
//! use ch70::{Call, Decoder, encode};
//!
//! let call = Call::moored_alarm("366 123 450".parse()?, "338 765 430".parse()?);
//! let samples = encode(&call, 8_000)?;
//!
//! let mut decoder = Decoder::new(8_000)?;
//! let mut heard = decoder.push(&samples);
//! heard.extend(decoder.finish());
//! assert_eq!(heard[0].call, call);
//! assert_eq!(call.to_string(), "Moored-vessel alarm from 338765430 to 366123450");
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Turn the default features off to leave out the window and the command line. Encoding and
//! decoding need the feature `std`. With no feature the crate is `no_std`, and uses no heap.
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

#[cfg(feature = "std")]
mod codec;

#[cfg(feature = "std")]
pub use codec::{Decoded, Decoder, encode};
/// The sample rate is outside 8,000 to 384,000 Hz.
#[cfg(feature = "std")]
pub use modem::RateError;

pub use dsc::{Band, Call, CallError, Mmsi, MmsiError, MmsiKind};
