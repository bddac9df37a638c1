//! Plain samples, read in big blocks. Long recordings are nearly always these, so this is the hot path.

use std::io::{self, Read};

use super::{Problem, Source, finite};

/// Large enough to make system calls rare, and small enough to stay in the processor's cache.
const BLOCK_BYTES: usize = 64 * 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    U8,
    I16,
    I24,
    I32,
    F32,
    F64,
}

impl Encoding {
    const fn bytes(self) -> usize {
        match self {
            Self::U8 => 1,
            Self::I16 => 2,
            Self::I24 => 3,
            Self::I32 | Self::F32 => 4,
            Self::F64 => 8,
        }
    }
}

/// How interleaved samples are laid out.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub encoding: Encoding,
    pub is_big_endian: bool,
    pub channels: usize,
    pub rate_hz: u32,
}

impl Layout {
    pub const fn frame_bytes(&self) -> usize {
        self.channels * self.encoding.bytes()
    }
}

pub(super) struct Pcm {
    input: Box<dyn Read + Send>,
    layout: Layout,
    frames: Option<u64>,
    warning: Option<String>,
    bytes: Vec<u8>,
    /// The start of a frame that the last read left unfinished.
    kept_bytes: usize,
}

impl Pcm {
    /// Reads `length_bytes` if that is known, and otherwise to the end.
    pub fn new(
        input: impl Read + Send + 'static,
        layout: Layout,
        length_bytes: Option<u64>,
        warning: Option<String>,
    ) -> Self {
        Self {
            input: Box::new(input.take(length_bytes.unwrap_or(u64::MAX))),
            layout,
            frames: length_bytes.map(|bytes| bytes / layout.frame_bytes() as u64),
            warning,
            bytes: vec![0; BLOCK_BYTES],
            kept_bytes: 0,
        }
    }

    /// Waits for one whole frame and no more, so that a live pipe's calls come out at once.
    fn fill(&mut self) -> io::Result<usize> {
        let mut filled = self.kept_bytes;
        while filled < self.layout.frame_bytes() {
            match self.input.read(&mut self.bytes[filled..]) {
                Ok(0) => return Ok(0),
                Ok(count) => filled += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => (),
                Err(error) => return Err(error),
            }
        }
        Ok(filled)
    }
}

impl Source for Pcm {
    fn rate_hz(&self) -> u32 {
        self.layout.rate_hz
    }

    fn frames(&self) -> Option<u64> {
        self.frames
    }

    fn read(&mut self, channels: &mut Vec<Vec<f32>>) -> Result<bool, Problem> {
        let filled = self.fill()?;
        self.kept_bytes = filled % self.layout.frame_bytes();
        let whole = filled - self.kept_bytes;
        let bytes = &mut self.bytes[..whole];
        if self.layout.is_big_endian {
            bytes
                .chunks_exact_mut(self.layout.encoding.bytes())
                .for_each(<[u8]>::reverse);
        }
        channels.resize_with(self.layout.channels, Vec::new);
        const I32_SCALE: f32 = 1.0 / 2_147_483_648.0;
        match self.layout.encoding {
            Encoding::U8 => split(bytes, channels, |[byte]| (f32::from(byte) - 128.0) / 128.0),
            Encoding::I16 => split(bytes, channels, |b| {
                f32::from(i16::from_le_bytes(b)) / 32_768.0
            }),
            Encoding::I24 => split(bytes, channels, |[a, b, c]| {
                i32::from_le_bytes([0, a, b, c]) as f32 * I32_SCALE
            }),
            Encoding::I32 => split(bytes, channels, |b| {
                i32::from_le_bytes(b) as f32 * I32_SCALE
            }),
            Encoding::F32 => split(bytes, channels, |b| finite(f32::from_le_bytes(b))),
            Encoding::F64 => split(bytes, channels, |b| finite(f64::from_le_bytes(b) as f32)),
        }
        self.bytes.copy_within(whole..filled, 0);
        Ok(whole > 0)
    }

    fn warning(&self) -> Option<String> {
        self.warning.clone()
    }
}

fn split<const BYTES: usize>(
    bytes: &[u8],
    channels: &mut [Vec<f32>],
    convert: impl Fn([u8; BYTES]) -> f32,
) {
    let (samples, _) = bytes.as_chunks::<BYTES>();
    let count = channels.len();
    for (index, channel) in channels.iter_mut().enumerate() {
        channel.clear();
        if count == 1 {
            // With no stride, the compiler vectorises the conversion.
            channel.extend(samples.iter().map(|&sample| convert(sample)));
        } else {
            channel.extend(
                samples
                    .chunks_exact(count)
                    .map(|frame| convert(frame[index])),
            );
        }
    }
}
