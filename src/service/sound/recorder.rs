//! Recording a live input, with silence for what was lost so that later calls keep their times.

use std::path::Path;

use super::input::Block;
use crate::dsp::rate::SampleRate;
use crate::io::audio::{AudioError, WavRecorder};

/// A longer outage, such as a night's sleep, would only fill the disk.
const LONGEST_FILL_S: f64 = 3600.0;

pub struct LiveRecorder {
    file: WavRecorder,
    rate: SampleRate,
}

#[derive(Debug, thiserror::Error)]
pub enum RecordError {
    #[error(transparent)]
    File(#[from] AudioError),
    #[error("the input came back at another sample rate; start a new recording")]
    RateChanged,
}

impl LiveRecorder {
    pub fn create(path: &Path, rate: SampleRate) -> Result<Self, RecordError> {
        let file = WavRecorder::create(path, rate)?;
        Ok(Self { file, rate })
    }

    pub fn push(&mut self, block: &Block) -> Result<(), RecordError> {
        if block.clip.rate != self.rate {
            return Err(RecordError::RateChanged);
        }
        let mut missing = self
            .rate
            .samples(block.lost_s.unwrap_or(0.0).min(LONGEST_FILL_S));
        while missing > 0 {
            let count = missing.min(self.rate.samples(1.0));
            self.file.push(&vec![0.0; count])?;
            missing -= count;
        }
        Ok(self.file.push(&block.clip.samples)?)
    }

    pub fn finish(self) -> Result<(), RecordError> {
        Ok(self.file.finish()?)
    }
}
