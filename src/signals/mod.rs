//! The signals, a folder each, and what is common to them all.
//!
//! A signal's folder holds all that is its own, and gives the rest of the program one [`Signal`],
//! which is listed in [`ALL`]. [`Decoders`] runs the signals' decoders over a stream's channels and
//! yields [`Message`]s; the [`Analyzer`] runs their meters and yields [`Measurement`]s. The log, the
//! exports, the reports and the scope see only those two types. A signal must state its [`Hazard`]s,
//! and can only add them: what a radio may carry is the gate's table alone. Nothing here has I/O,
//! threads or clocks, and only DSC's calls and transmitter are there without `std`.

#[cfg(feature = "std")]
mod analyzer;
#[cfg(feature = "std")]
mod annotation;
#[cfg(feature = "std")]
mod background;
#[cfg(feature = "std")]
mod decoders;
pub mod dsc;
#[cfg(feature = "std")]
pub mod error;
#[cfg(feature = "std")]
mod export;
#[cfg(feature = "std")]
mod measured_merge;
#[cfg(feature = "std")]
mod measurement;
#[cfg(feature = "std")]
mod merge;
#[cfg(feature = "std")]
mod message;
#[cfg(feature = "std")]
pub mod morse;
#[cfg(feature = "std")]
mod signal;
#[cfg(feature = "std")]
mod snapshot;
#[cfg(feature = "std")]
pub mod tones;

#[cfg(feature = "std")]
pub use {
    analyzer::Analyzer,
    annotation::{Annotation, Annotations, Row, RowKind, Style, Symbol, SymbolCopy},
    background::drop_background,
    decoders::{Decoders, Received},
    export::Form,
    measured_merge::merge_channels,
    measurement::{MeasuredKind, Measurement, Options},
    message::{Content, Marker, Message, SignalInfo},
    signal::{MessageDecoder, Signal},
};

/// The registry. Where several signals name a hazard in one clip, the first is told.
#[cfg(feature = "std")]
pub const ALL: &[&dyn Signal] = &[dsc::Dsc::on(None)];
