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
//! Only the items on this page are promised to later releases. One hidden module serves the
//! program, the firmware, the tests and the benchmarks, and promises nothing.

#![cfg_attr(not(any(feature = "std", test)), no_std)]
// Dead code is found with every feature on. With fewer, parts of the lower layers have no user.
#![cfg_attr(not(feature = "gui"), allow(dead_code, unused_imports))]

// A module imports only from those listed before it.
mod dsp;

#[cfg(feature = "std")]
mod check;

mod signals;

#[cfg(feature = "std")]
mod gate;

mod unit;

#[cfg(feature = "std")]
mod io;

#[cfg(feature = "std")]
mod install;

#[cfg(feature = "std")]
mod survey;

#[cfg(feature = "std")]
mod report;

#[cfg(feature = "std")]
mod service;

#[cfg(feature = "gui")]
mod gui;

#[cfg(feature = "cli")]
mod cli;

#[cfg(feature = "std")]
mod codec;

#[doc(hidden)]
pub mod internal;

#[cfg(feature = "std")]
pub use codec::{Decoded, Decoder, encode};
/// The sample rate is outside 8,000 to 384,000 Hz.
#[cfg(feature = "std")]
pub use dsp::rate::RateError;

pub use signals::dsc::{Band, Call, CallError, Mmsi, MmsiError, MmsiKind};
