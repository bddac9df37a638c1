//! Sample-rate conversion of a stream, by FFT, with the filter's delay taken out.

use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{Fft, FixedSync, Resampler as _};

use super::rate::SampleRate;

const CHUNK_FRAMES: usize = 1024;

pub struct Resampler {
    fft: Fft<f32>,
    from: SampleRate,
    /// Interleaved, and less than a chunk between calls.
    waiting: Vec<f32>,
    frames_taken: usize,
    /// Counts the filter's delay, which is not passed on.
    frames_made: usize,
}

impl Resampler {
    pub fn new(from: SampleRate, to: SampleRate, channels: usize) -> Self {
        let (from_hz, to_hz) = (from.hz() as usize, to.hz() as usize);
        Self {
            fft: Fft::new(from_hz, to_hz, CHUNK_FRAMES, channels, FixedSync::Input)
                .expect("no sample rate is zero"),
            from,
            waiting: Vec::new(),
            frames_taken: 0,
            frames_made: 0,
        }
    }

    pub fn takes(&self, rate_hz: u32, channels: usize) -> bool {
        (rate_hz, channels) == (self.from.hz(), self.fft.nbr_channels())
    }

    pub fn push(&mut self, channels: &[impl AsRef<[f32]>]) -> Vec<Vec<f32>> {
        let mut made = vec![Vec::new(); channels.len()];
        for index in 0..channels[0].as_ref().len() {
            let frame = channels.iter().map(|channel| channel.as_ref()[index]);
            self.waiting.extend(frame);
            self.frames_taken += 1;
            if self.frames_taken.is_multiple_of(CHUNK_FRAMES) {
                self.convert_chunk(&mut made, usize::MAX);
            }
        }
        made
    }

    /// The last samples, so that what came out lasts as long as what went in.
    pub fn finish(mut self) -> Vec<Vec<f32>> {
        let length = (self.frames_taken as f64 * self.fft.resample_ratio()).round();
        let end = self.fft.output_delay() + length as usize;
        let mut made = vec![Vec::new(); self.fft.nbr_channels()];
        while self.frames_made < end {
            self.convert_chunk(&mut made, end);
        }
        made
    }

    fn convert_chunk(&mut self, made: &mut [Vec<f32>], end: usize) {
        self.waiting.resize(CHUNK_FRAMES * made.len(), 0.0);
        let chunk = InterleavedSlice::new(&self.waiting, made.len(), CHUNK_FRAMES);
        let output = self.fft.process(&chunk.expect("a whole chunk"), None);
        let output = output.expect("the chunk has the size that it was made for");
        self.waiting.clear();
        let wanted = self.fft.output_delay()..end;
        for frame in output.take_data().chunks_exact(made.len()) {
            if wanted.contains(&self.frames_made) {
                made.iter_mut()
                    .zip(frame)
                    .for_each(|(channel, &sample)| channel.push(sample));
            }
            self.frames_made += 1;
        }
    }
}
