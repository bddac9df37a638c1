//! Recording a live input: its audio, with silence for what was lost so that later calls keep their
//! times, or an SDR's whole capture.

use std::path::Path;

use super::input::Block;
use crate::dsp::rate::SampleRate;
use crate::io::audio::{AudioError, WavRecorder};
use crate::io::files::FileError;
use crate::io::iq::SigmfRecorder;

/// A longer outage, such as a night's sleep, would only fill the disk.
const LONGEST_FILL_S: f64 = 3600.0;

pub enum LiveRecorder {
    Audio(WavRecorder, SampleRate),
    Iq(Box<SigmfRecorder>),
}

#[derive(Debug, thiserror::Error)]
pub enum RecordError {
    #[error(transparent)]
    Audio(#[from] AudioError),
    #[error(transparent)]
    Iq(#[from] FileError),
    #[error("the input came back at another sample rate; start a new recording")]
    RateChanged,
    #[error("only an SDR can be recorded as SigMF; give --sdr, or name a .wav file")]
    NoIq,
}

impl LiveRecorder {
    /// The name chooses between WAV and SigMF. `first` has yet to be pushed.
    pub fn create(path: &Path, first: &Block) -> Result<Self, RecordError> {
        if !SigmfRecorder::takes(path) {
            let rate = first.clip.rate;
            return Ok(Self::Audio(WavRecorder::create(path, rate)?, rate));
        }
        let radio = first.radio.as_ref().ok_or(RecordError::NoIq)?;
        let file = SigmfRecorder::create(path, radio.channel.tuning, &radio.dongle)?;
        Ok(Self::Iq(file.into()))
    }

    pub fn push(&mut self, block: &Block) -> Result<(), RecordError> {
        let (file, rate) = match self {
            Self::Audio(file, rate) if *rate == block.clip.rate => (file, *rate),
            Self::Audio(..) => return Err(RecordError::RateChanged),
            Self::Iq(file) => {
                let radio = block.radio.as_ref().ok_or(RecordError::NoIq)?;
                return Ok(file.push(&radio.captured, block.lost_s.is_some())?);
            }
        };
        let mut missing = rate.samples(block.lost_s.unwrap_or(0.0).min(LONGEST_FILL_S));
        while missing > 0 {
            let count = missing.min(rate.samples(1.0));
            file.push(&vec![0.0; count])?;
            missing -= count;
        }
        Ok(file.push(&block.clip.samples)?)
    }

    pub fn finish(self) -> Result<(), RecordError> {
        match self {
            Self::Audio(file, _) => Ok(file.finish()?),
            Self::Iq(file) => Ok(file.finish()?),
        }
    }
}
