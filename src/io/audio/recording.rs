//! A whole recording in memory.

use std::path::Path;

use super::error::{AudioError, MAX_LOADED_SAMPLES, Problem};
use super::reader::Reader;
use crate::dsp::channels::{self, fan_out, is_copy};
use crate::dsp::rate::SampleRate;

#[derive(Clone, Debug)]
pub struct Recording {
    pub rate: SampleRate,
    /// At least one. Silent channels, and copies of another either way up, are left out.
    pub channels: Vec<Vec<f32>>,
    /// What was wrong with a file that could still be read, such as a cut.
    pub warning: Option<String>,
}

impl Recording {
    pub fn load(path: &Path) -> Result<Self, AudioError> {
        let mut reader = Reader::open(path)?;
        let stated_frames = reader.frames().unwrap_or(0);
        let mut channels: Vec<Vec<f32>> = Vec::new();
        while let Some(block) = reader.next_block()? {
            let so_far = channels.first().map_or(0, Vec::len);
            let frames = stated_frames.max((so_far + block[0].len()) as u64);
            if frames.saturating_mul(channels.len().max(block.len()) as u64) > MAX_LOADED_SAMPLES {
                return Err(Problem::TooLong.in_file(reader.name()));
            }
            Self::append(&mut channels, block, usize::MAX);
        }
        Ok(Self {
            rate: reader.rate(),
            channels: distinct(channels),
            warning: reader.warning(),
        })
    }

    /// Adds a block, up to a length. Mono that is joined to stereo is on both channels.
    pub fn append(channels: &mut Vec<Vec<f32>>, block: &[Vec<f32>], most_frames: usize) {
        let start = |so_far: &[Vec<f32>]| so_far.first().cloned().unwrap_or_default();
        for (channel, samples) in fan_out(channels, block, start) {
            let room = most_frames.saturating_sub(channel.len());
            channel.extend(samples.iter().take(room));
        }
    }

    /// The loudest channel.
    pub fn into_mono(self) -> Vec<f32> {
        channels::into_loudest(self.channels)
    }
}

fn distinct(channels: Vec<Vec<f32>>) -> Vec<Vec<f32>> {
    let is_silent = |channel: &Vec<f32>| channel.iter().all(|&sample| sample == 0.0);
    let mut kept: Vec<Vec<f32>> = Vec::new();
    for channel in channels {
        if kept.is_empty()
            || !is_silent(&channel) && !kept.iter().any(|other| is_copy(other, &channel))
        {
            kept.retain(|other| !is_silent(other));
            kept.push(channel);
        }
    }
    kept
}
