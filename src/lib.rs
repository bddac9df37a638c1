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

#[doc(hidden)]
pub mod dsp;

#[cfg(feature = "std")]
#[doc(hidden)]
pub mod check;

#[doc(hidden)]
pub mod signals;

#[cfg(feature = "std")]
#[doc(hidden)]
pub mod gate;

#[doc(hidden)]
pub mod unit;

#[cfg(feature = "std")]
#[doc(hidden)]
pub mod io;

#[cfg(feature = "std")]
#[doc(hidden)]
pub mod install;

#[cfg(feature = "std")]
#[doc(hidden)]
pub mod survey;

#[cfg(feature = "std")]
#[doc(hidden)]
pub mod report;

#[cfg(feature = "std")]
#[doc(hidden)]
pub mod service;

#[cfg(feature = "gui")]
#[doc(hidden)]
pub mod gui;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

#[cfg(feature = "std")]
mod codec;

// A module imports only from those listed before it.

#[cfg(feature = "std")]
pub use codec::{Decoded, Decoder, encode};
/// The sample rate is outside 8,000 to 384,000 Hz.
#[cfg(feature = "std")]
pub use dsp::rate::RateError;

pub use signals::dsc::{Band, Call, CallError, Mmsi, MmsiError, MmsiKind};
