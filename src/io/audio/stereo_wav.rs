//! A WAV file whose two channels are I and Q, at rates beyond those of audio.

use memchr::memmem;
use num_complex::Complex32;

use super::chunks::Chunks;
use super::error::{AudioError, Problem};
use super::flaw::Flaws;
use super::input::ByteSource;
use super::layout::{Encoding, number};
use super::mark::{MARK_BYTES, Mark};
use super::source::{Block, Piece, Pieces, Source};

/// An `auxi` chunk comes within this much of a file's start.
const HEADER_BYTES: usize = 1024;

/// What the first bytes of a file say.
#[derive(Clone, Copy)]
pub enum Start {
    /// The center is that of a two-channel file's `auxi` chunk.
    Wav {
        iq_center_hz: Option<f64>,
    },
    OtherAudio,
    Unknown,
}

pub struct StereoWav {
    input: ByteSource,
    chunks: Chunks,
    pieces: Pieces,
    has_ended: bool,
    frames_read: u64,
    flaws: Flaws,
}

impl ByteSource {
    /// Nothing is used up, and a pipe is not waited on for more than a mark.
    pub fn start(&mut self) -> Result<Start, AudioError> {
        let name = self.name().to_owned();
        let bytes = self.peek(MARK_BYTES);
        let bytes = bytes.map_err(|error| Problem::Io(error).in_file(&name))?;
        Ok(match Mark::at_start(bytes) {
            Some(Mark::Wav) => Start::Wav {
                iq_center_hz: iq_center_hz(&bytes[..bytes.len().min(HEADER_BYTES)]),
            },
            Some(_) => Start::OtherAudio,
            None => Start::Unknown,
        })
    }
}

/// The binary `auxi` has two times, each beginning with its year, and then the center.
fn iq_center_hz(header: &[u8]) -> Option<f64> {
    let header = &header[..memmem::find(header, b"data").unwrap_or(header.len())];
    let field = |chunk: &[u8], at: usize, bytes: usize| {
        let body = &header[memmem::find(header, chunk)? + chunk.len()..];
        Some(number(body.get(4 + at..4 + at + bytes)?, false))
    };
    let is_binary = field(b"auxi", 0, 2)? < 3000;
    let center_hz = field(b"auxi", 32, 4)?;
    (is_binary && center_hz > 0 && field(b"fmt ", 2, 2)? == 2).then_some(center_hz as f64)
}

impl StereoWav {
    pub fn open(mut input: ByteSource) -> Result<Self, AudioError> {
        let entered = input.enter_part().map_err(Problem::from);
        let chunks = entered.and_then(|_| Chunks::open(&mut input, Mark::Wav));
        Ok(Self {
            chunks: chunks.map_err(|problem| problem.in_file(input.name()))?,
            input,
            pieces: Pieces::new(),
            has_ended: false,
            frames_read: 0,
            flaws: Flaws::default(),
        })
    }

    pub const fn input(&self) -> &ByteSource {
        &self.input
    }

    pub const fn rate_hz(&self) -> u32 {
        self.chunks.layout().rate_hz
    }

    pub const fn channels(&self) -> usize {
        self.chunks.layout().channels
    }

    /// Replaces `samples` with up to `most` more, or with none at the end. Returns how many were clipped.
    pub fn read(&mut self, most: usize, samples: &mut Vec<Complex32>) -> Result<u64, AudioError> {
        samples.clear();
        let Some(mut block) = self.next_block()? else {
            return Ok(0);
        };
        self.pieces.push_front(Piece::Audio(block.split_off(most)));
        if let [i, q] = &block.channels[..] {
            samples.extend(i.iter().zip(q).map(|(&i, &q)| Complex32::new(i, q)));
        }
        self.frames_read += samples.len() as u64;
        let top = match self.chunks.layout().encoding {
            Encoding::F32 | Encoding::F64 => return Ok(0),
            Encoding::U8 => 127.0 / 128.0,
            _ => 32_767.0 / 32_768.0,
        };
        let is_clipped = |z: &&Complex32| z.re.max(z.im) >= top || z.re.min(z.im) <= -1.0;
        Ok(samples.iter().filter(is_clipped).count() as u64)
    }

    /// Ask at the end. Worded to follow the file's name.
    pub fn flaws(&self) -> Option<String> {
        self.flaws.message()
    }

    fn next_block(&mut self) -> Result<Option<Block>, AudioError> {
        loop {
            match self.pieces.pop_front() {
                Some(Piece::Audio(block)) if block.frames() > 0 => return Ok(Some(block)),
                Some(Piece::Flaw(flaw)) => {
                    let at_s = self.frames_read as f64 / f64::from(self.rate_hz());
                    self.flaws.add(&flaw, at_s);
                }
                Some(_) => {}
                None if self.has_ended => return Ok(None),
                None => {
                    let more = self.chunks.read(&mut self.input, &mut self.pieces);
                    self.has_ended = !more.map_err(|it| it.in_file(self.input.name()))?;
                }
            }
        }
    }
}
