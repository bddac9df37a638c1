//! A whole recording in memory.

use std::path::Path;

use super::channels::ChannelReceivers;
use super::error::{AudioError, MAX_LOADED_SAMPLES, Problem};
use super::reader::Reader;
use crate::dsp::rate::SampleRate;
use crate::signals::dsc::{Band, Heard};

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
            // Mono that is joined to stereo is on both channels.
            while channels.len() < block.len() {
                channels.push(channels.first().cloned().unwrap_or_default());
            }
            for (channel, samples) in channels.iter_mut().zip(block.iter().cycle()) {
                channel.extend(samples);
            }
        }
        Ok(Self {
            rate: reader.rate(),
            channels: distinct(channels),
            warning: reader.warning(),
        })
    }

    /// Every call on any channel, once, in order of time.
    pub fn calls(&self, band: Option<Band>) -> Vec<Heard> {
        let mut receivers = ChannelReceivers::new(self.rate, band);
        let mut calls = receivers.push(&self.channels);
        calls.extend(receivers.finish());
        calls.sort_by_key(|heard| heard.start_sample);
        calls
    }

    /// The loudest channel. A mix could cancel the signal.
    pub fn into_mono(self) -> Vec<f32> {
        let energy = |channel: &[f32]| {
            channel
                .iter()
                .map(|&sample| f64::from(sample).powi(2))
                .sum::<f64>()
        };
        self.channels
            .into_iter()
            .max_by(|one, other| energy(one).total_cmp(&energy(other)))
            .unwrap_or_default()
    }
}

fn distinct(channels: Vec<Vec<f32>>) -> Vec<Vec<f32>> {
    let is_silent = |channel: &Vec<f32>| channel.iter().all(|&sample| sample == 0.0);
    let mut kept: Vec<Vec<f32>> = Vec::new();
    for channel in channels {
        let is_copy = |other: &Vec<f32>| {
            *other == channel || other.iter().zip(&channel).all(|(a, b)| *a == -b)
        };
        if kept.is_empty() || !is_silent(&channel) && !kept.iter().any(is_copy) {
            kept.retain(|other| !is_silent(other));
            kept.push(channel);
        }
    }
    kept
}
