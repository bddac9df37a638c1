//! Brings a later part of a recording to the sample rate of its first.

use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{Fft, FixedSync, Resampler};

use super::error::Problem;
use super::source::Block;
use crate::dsp::rate::SampleRate;

const CHUNK_FRAMES: usize = 1024;

pub(super) struct Converter {
    resampler: Fft<f32>,
    from_hz: u32,
    /// Interleaved, and less than a chunk between calls.
    waiting: Vec<f32>,
    frames_taken: usize,
    /// Counts the resampler's delay, which is not passed on.
    frames_made: usize,
}

impl Converter {
    pub fn new(from: SampleRate, to: SampleRate, channels: usize) -> Result<Self, Problem> {
        let (from_hz, to_hz) = (from.hz() as usize, to.hz() as usize);
        Ok(Self {
            resampler: Fft::new(from_hz, to_hz, CHUNK_FRAMES, channels, FixedSync::Input)
                .map_err(failed)?,
            from_hz: from.hz(),
            waiting: Vec::new(),
            frames_taken: 0,
            frames_made: 0,
        })
    }

    pub fn takes(&self, block: &Block) -> bool {
        (block.rate_hz, block.channels.len()) == (self.from_hz, self.resampler.nbr_channels())
    }

    pub fn push(&mut self, channels: &[Vec<f32>]) -> Result<Vec<Vec<f32>>, Problem> {
        for index in 0..channels[0].len() {
            self.waiting
                .extend(channels.iter().map(|channel| channel[index]));
        }
        self.frames_taken += channels[0].len();
        let mut made = vec![Vec::new(); channels.len()];
        while self.waiting.len() >= CHUNK_FRAMES * channels.len() {
            self.convert_chunk(&mut made, usize::MAX)?;
        }
        Ok(made)
    }

    /// The last samples, so that what came out lasts as long as what went in.
    pub fn finish(mut self) -> Result<Vec<Vec<f32>>, Problem> {
        let length = (self.frames_taken as f64 * self.resampler.resample_ratio()).round();
        let end = self.resampler.output_delay() + length as usize;
        let mut made = vec![Vec::new(); self.resampler.nbr_channels()];
        while self.frames_made < end {
            self.waiting.resize(CHUNK_FRAMES * made.len(), 0.0);
            self.convert_chunk(&mut made, end)?;
        }
        Ok(made)
    }

    fn convert_chunk(&mut self, made: &mut [Vec<f32>], end: usize) -> Result<(), Problem> {
        let chunk =
            InterleavedSlice::new(&self.waiting, made.len(), CHUNK_FRAMES).map_err(failed)?;
        let output = self.resampler.process(&chunk, None).map_err(failed)?;
        self.waiting.drain(..CHUNK_FRAMES * made.len());
        let wanted = self.resampler.output_delay()..end;
        for frame in output.take_data().chunks_exact(made.len()) {
            if wanted.contains(&self.frames_made) {
                made.iter_mut()
                    .zip(frame)
                    .for_each(|(channel, &sample)| channel.push(sample));
            }
            self.frames_made += 1;
        }
        Ok(())
    }
}

fn failed(error: impl ToString) -> Problem {
    Problem::Io(std::io::Error::other(error.to_string()))
}
