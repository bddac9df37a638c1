//! Why IQ can't be read or tuned.

use std::path::{Path, PathBuf};

use crate::io::files::FileError;

#[derive(Debug, thiserror::Error)]
pub enum IqError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("{} {problem}", path.display())]
    Unusable { path: PathBuf, problem: Problem },
}

/// What is wrong with a capture, worded to follow its name.
#[derive(Debug, thiserror::Error)]
pub enum Problem {
    #[error("doesn't say how its IQ samples are stored; give --iq cu8, cs8, cs16, cf32 or wav")]
    NoFormat,
    #[error("doesn't say its sample rate; give --rate, or name it like capture_156.525M_250k.cu8")]
    NoRate,
    #[error("has a sample rate of {0} Hz, and IQ is taken at 8000 to 3200000; check --rate")]
    Rate(f64),
    #[error(
        "has its center at {0} Hz, which is no radio frequency; give --centre-hz in hertz, or like 156.525M"
    )]
    Center(f64),
    #[error("doesn't say its center frequency, which --tune-hz needs; give --centre-hz")]
    NoCenter,
    #[error(
        "holds the channels from {from} to {to}, and {wanted} is outside; check --tune-hz and --centre-hz"
    )]
    Outside {
        from: String,
        to: String,
        wanted: String,
    },
    #[error("is empty: it holds no IQ samples; record or copy it again")]
    Empty,
    #[error("is a file of audio, not of raw IQ; leave out --iq, or give it its own ending")]
    Audio,
    #[error("is not a WAV file; give --iq cu8, cs8, cs16 or cf32")]
    NotWav,
    #[error("has {0} where IQ needs two, I and Q; if it is audio, leave out --iq or rename it")]
    Channels(String),
    #[error("is not cf32: much of it makes no sense as floats; give its true format with --iq")]
    NotFloats,
    #[error("is a SigMF archive; unpack it with `tar -xf`, and open the .sigmf-meta file")]
    Archive,
    #[error("is not valid SigMF metadata: {0}")]
    Metadata(String),
    #[error(
        "has the datatype {0:?}; ch70 reads cu8, ci8, ci16_le and cf32_le, so convert it to one"
    )]
    Datatype(String),
}

impl Problem {
    pub(super) fn in_file(self, path: &Path) -> IqError {
        IqError::Unusable {
            path: path.to_owned(),
            problem: self,
        }
    }
}
