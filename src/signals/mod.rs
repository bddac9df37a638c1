//! TODO

#[cfg(feature = "std")]
mod analyzer;
#[cfg(feature = "std")]
mod annotation;
#[cfg(feature = "std")]
mod background;
pub mod dsc;
#[cfg(feature = "std")]
pub mod error;
#[cfg(feature = "std")]
mod measurement;
#[cfg(feature = "std")]
mod merge;
#[cfg(feature = "std")]
mod message;
#[cfg(feature = "std")]
pub mod morse;
#[cfg(feature = "std")]
mod snapshot;
#[cfg(feature = "std")]
pub mod tones;

#[cfg(feature = "std")]
pub use analyzer::Analyzer;
#[cfg(feature = "std")]
pub use annotation::{Annotation, Annotations, Row, RowKind, Style, Symbol, SymbolCopy};
#[cfg(feature = "std")]
pub use background::drop_background;
#[cfg(feature = "std")]
pub use measurement::{MeasuredKind, Measurement, Options};
#[cfg(feature = "std")]
pub use merge::merge_channels;
#[cfg(feature = "std")]
pub use message::{Content, Marker, Message, SignalInfo};
