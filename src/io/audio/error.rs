//! Why a recording can't be read or written.

use std::io;
use std::path::{Path, PathBuf};

use crate::dsp::rate::{MAX_RATE_HZ, MIN_RATE_HZ};
use crate::io::files::FileError;
use crate::io::iq::IqError;

#[derive(Debug, thiserror::Error)]
pub enum AudioError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Iq(#[from] IqError),
    #[error(
        "{} is not audio in a known format; use WAV, FLAC, MP3, Ogg, Opus, WebM, M4A or AIFF",
        .0.display()
    )]
    NotAudio(PathBuf),
    #[error("{} {problem}", path.display())]
    Unusable { path: PathBuf, problem: Problem },
}

/// What is wrong with a file, worded to follow its name.
#[derive(Debug, thiserror::Error)]
pub enum Problem {
    #[error("can't be read: {0}")]
    Io(#[from] io::Error),
    #[error("is not audio")]
    NotAudio,
    #[error("is the keyboard; pipe audio in, or name a file")]
    Keyboard,
    #[error("has no sound track; check that it is the right file")]
    NoTrack,
    #[error(
        "can't be read in order, and no temporary copy could be made ({0}); save it as a file first"
    )]
    NotSpooled(io::Error),
    #[error(
        "can't be read in order, and is over the {} GiB that is copied from a pipe; save it as a file first",
        MAX_SPOOLED_BYTES >> 30
    )]
    TooLongForPipe,
    #[error("is empty: it holds no audio; record or copy it again")]
    Empty,
    #[error("is cut off before its audio begins; record or copy it again")]
    CutOff,
    #[error("is damaged or cut off ({0}); record or copy it again")]
    Damaged(&'static str),
    #[error("holds {0}, which ch70 can't decode; convert it to WAV or FLAC")]
    Unsupported(&'static str),
    #[error(
        "has a sample rate of {0} Hz, outside {MIN_RATE_HZ} to {MAX_RATE_HZ} Hz; \
         resample it, as with `sox IN -r 48000 OUT.wav`, or give --iq if it is IQ"
    )]
    Rate(u32),
    #[error("has {0} channels; the limit is {MAX_CHANNELS}, so export those that matter")]
    TooManyChannels(usize),
    #[error(
        "is too long to hold in memory: the limit is {} million samples, or {} min of mono at 48 kHz; \
         cut out the part that matters (`ch70 decode` reads any length)",
        MAX_LOADED_SAMPLES / 1_000_000,
        MAX_LOADED_SAMPLES / 48_000 / 60
    )]
    TooLong,
    #[error("is the terminal, which can't show audio; pipe it to a program, or name a file")]
    Terminal,
    #[error("has reached the 4 GiB that a WAV file can hold; go on in a new file")]
    Full,
}

impl Problem {
    pub(super) fn in_file(self, path: &Path) -> AudioError {
        let path = path.to_owned();
        match self {
            Self::Io(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                Self::CutOff.in_file(&path)
            }
            Self::Io(source) => FileError::Read { path, source }.into(),
            Self::NotAudio => AudioError::NotAudio(path),
            problem => AudioError::Unusable { path, problem },
        }
    }
}

/// Each channel has a receiver of its own, so their number bounds the memory.
pub const MAX_CHANNELS: usize = 32;

/// The most of a pipe that is copied to disk, for a format that can't be read in order.
pub(super) const MAX_SPOOLED_BYTES: u64 = 2 << 30;

/// Over all channels: 720 MB, or an hour of mono at 48 kHz with a little to spare.
pub const MAX_LOADED_SAMPLES: u64 = 180_000_000;
