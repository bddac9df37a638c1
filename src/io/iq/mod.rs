//! Recordings of IQ: telling one from audio, reading one channel of it, and writing SigMF.
//!
//! What the user states in a [`Request`] comes first, then a file's metadata, and then its name.
//! A [`TunedFile`] gives the channel in short blocks, in constant memory.

mod describe;
mod error;
mod file;
mod format;
mod name;
mod raw;
mod recorder;
mod request;
mod sigmf;

pub use describe::{Opened, open};
pub use error::IqError;
pub use file::TunedFile;
pub use format::{Format, Kind};
pub use recorder::SigmfRecorder;
pub use request::{Request, in_words, mode_name, parse_hz, parse_mode};

/// The usual endings of the names of files that hold only IQ.
pub const EXTENSIONS: [&str; 8] = [
    "cu8",
    "cs8",
    "cs16",
    "cf32",
    "cfile",
    "raw",
    "sigmf-meta",
    "sigmf-data",
];
