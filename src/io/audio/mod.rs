//! Recordings: reading every common format, and writing WAV. Full scale is ±1.
//!
//! Bytes come from a `ByteSource`, which `parts` splits into the files that were joined to make it.
//! A `Source` for each turns it into `Piece`s, and the `Reader` lays those on one time base.

mod chunks;
mod codec;
mod container;
mod error;
mod flaw;
mod input;
mod layout;
mod mark;
mod mpeg;
mod mpeg_header;
mod ogg;
mod parts;
mod pcm;
mod reader;
mod recording;
mod resync;
mod source;
mod stereo_wav;
mod write;

pub use error::AudioError;
pub use input::ByteSource;
pub use reader::Reader;
pub use recording::Recording;
pub use stereo_wav::{Start, StereoWav};
pub use write::{WavRecorder, write_generated_wav, write_wav};

/// The usual endings of the names of files that can be read.
pub const EXTENSIONS: [&str; 11] = [
    "wav", "flac", "mp3", "ogg", "oga", "opus", "webm", "m4a", "aac", "aif", "aiff",
];
