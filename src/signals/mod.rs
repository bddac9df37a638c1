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
pub mod beacon;
#[cfg(feature = "std")]
mod decoders;
pub mod dsc;
#[cfg(feature = "std")]
mod export;
#[cfg(feature = "std")]
mod measurement;
#[cfg(feature = "std")]
mod merge;
#[cfg(feature = "std")]
mod message;
#[cfg(feature = "std")]
pub mod morse;
#[cfg(feature = "std")]
pub mod nbdp;
#[cfg(feature = "std")]
mod range;
#[cfg(feature = "std")]
pub mod rf;
#[cfg(feature = "std")]
mod signal;
#[cfg(feature = "std")]
mod snapshot;
#[cfg(feature = "std")]
pub mod tones;

#[cfg(feature = "std")]
pub use {
    analyzer::{Analyzer, merge_channels},
    annotation::{Annotation, Annotations, Row, RowKind, Style, Symbol, SymbolCopy},
    background::drop_background,
    decoders::{Decoders, Received},
    export::{Form, Printer, Stamp},
    measurement::{Chart, Measurement, Options},
    message::{Alert, Content, Message, SignalInfo, shared_noun},
    signal::{Hazard, MessageDecoder, Signal, usual_channels},
};

/// The registry. Where several signals name a hazard in one clip, the first is told.
#[cfg(feature = "std")]
pub const ALL: &[&dyn Signal] = &[
    dsc::Dsc::on(None),
    &tones::ToneSignals,
    &morse::Morse,
    &nbdp::Nbdp,
    &beacon::Beacon,
    &beacon::Homer,
];

/// The hazard in a clip, for a warning before a speaker plays it or a file is made of it.
#[cfg(feature = "std")]
pub fn hazard_in(clip: &crate::dsp::Clip) -> Option<Hazard> {
    let clip = clip.without_offset(crate::dsp::dc_offset(&clip.samples) as f32);
    ALL.iter().find_map(|signal| signal.hazard(&clip))
}
