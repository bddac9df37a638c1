//! The chunks of a WAV or an AIFF file.
//!
//! A recorder that is killed, or that writes to a pipe, leaves wrong lengths in them, and some
//! write many chunks of samples. The audio libraries then lose calls, so these are read here.

use std::io::{self, Read};

use super::error::Problem;
use super::flaw::Flaw;
use super::input::ByteSource;
use super::layout::{self, Layout, number};
use super::mark::{MARK_BYTES, Mark};
use super::mpeg_header;
use super::pcm::Samples;
use super::resync::tag_bytes;
use super::source::{Piece, Pieces, Source};
use super::write::GENERATED;

const HEADER_BYTES: usize = 8;
/// Lengths from here up are what recorders write when they can't know the length.
const UNKNOWN_LENGTH: u64 = 0x7f00_0000;
/// On a pipe, whose end can't be seen, a longer chunk after the samples is taken for more samples.
const MAX_TRAILING_BYTES: u64 = 16 << 20;
/// Enough of a chunk that describes the samples.
const DESCRIPTION_BYTES: usize = 40;
/// Enough of a list of tags to hold its comment.
const MOST_SEARCHED_BYTES: u64 = 4096;

#[derive(Clone, Copy)]
struct Chunk {
    name: [u8; 4],
    bytes: u64,
}

#[derive(Clone, Copy)]
struct Syntax {
    is_aiff: bool,
    is_big_endian: bool,
}

pub(super) struct Chunks {
    syntax: Syntax,
    samples: Samples,
    frames: Option<u64>,
    /// The stated length of the present chunk.
    chunk_bytes: u64,
    /// Over all the chunks of samples so far.
    stated_bytes: u64,
    read_bytes: u64,
    is_length_known: bool,
    /// Samples have been found past the stated length.
    is_overrun: bool,
}

impl Chunks {
    /// Reads up to the first sample.
    pub fn open(input: &mut ByteSource, mark: Mark) -> Result<Self, Problem> {
        let mut form = [0; 12];
        input.read_exact(&mut form)?;
        let is_aiff = mark == Mark::Aiff;
        let syntax = Syntax {
            is_aiff,
            is_big_endian: is_aiff || form.starts_with(b"RIFX"),
        };
        let (mut layout, mut long_bytes, mut early) = (None, None, None);
        let (layout, mut chunk) = loop {
            if let Some((layout, (position, chunk))) = layout.zip(early) {
                input.seek(position)?;
                break (layout, chunk);
            }
            let chunk = syntax.header(input, early.is_some())?;
            let body = input.peek(DESCRIPTION_BYTES)?;
            let body = &body[..body.len().min(chunk.bytes as usize)];
            match (&chunk.name, layout) {
                (b"data" | b"SSND", Some(layout)) => break (layout, chunk),
                (b"data" | b"SSND", None) => {
                    input.spool()?;
                    early = Some((input.position(), chunk));
                }
                (b"fmt ", _) => layout = Some(layout::of_wav(body, syntax.is_big_endian)?),
                (b"COMM", _) => layout = Some(layout::of_aiff(body, form.ends_with(b"AIFC"))?),
                (b"ds64", _) => long_bytes = body.get(8..16).map(|bytes| number(bytes, false)),
                _ => (),
            }
            syntax.skip(input, chunk)?;
        };
        let long_bytes =
            long_bytes.filter(|&bytes| bytes > 0 && chunk.bytes == u64::from(u32::MAX));
        chunk.bytes = long_bytes.unwrap_or(chunk.bytes);
        let mut chunks = Self {
            syntax,
            samples: Samples::new(layout)?,
            frames: input.bytes_left().map(|bytes| layout.frames(bytes)),
            chunk_bytes: 0,
            stated_bytes: 0,
            read_bytes: 0,
            is_length_known: long_bytes.is_some() || chunk.bytes < UNKNOWN_LENGTH,
            is_overrun: false,
        };
        chunks.enter(input, chunk)?;
        Ok(chunks)
    }

    pub const fn layout(&self) -> Layout {
        self.samples.layout
    }

    /// Goes from the header of a chunk of samples to its first sample.
    fn enter(&mut self, input: &mut ByteSource, chunk: Chunk) -> io::Result<()> {
        self.chunk_bytes = chunk.bytes;
        let mut preamble_bytes = 0;
        if self.syntax.is_aiff {
            let mut offset_and_block_size = [0; 8];
            input.read_exact(&mut offset_and_block_size)?;
            let offset = number(&offset_and_block_size[..4], true).min(chunk.bytes);
            input.skip(offset)?;
            preamble_bytes = 8 + offset;
        }
        self.stated_bytes = self
            .read_bytes
            .saturating_add(chunk.bytes.saturating_sub(preamble_bytes));
        input.trust_length(self.stated_bytes - self.read_bytes);
        Ok(())
    }

    /// Where the stated length runs out, `odd_bytes` from here: goes on to any more samples.
    fn find_more(&mut self, input: &mut ByteSource, odd_bytes: usize) -> Result<bool, Problem> {
        let end = odd_bytes + self.syntax.padding_at(input, odd_bytes, self.chunk_bytes)?;
        let is_true = input.peek_in_part(end + HEADER_BYTES + 1)?.len() <= end + HEADER_BYTES
            || self.syntax.chunk_at(input, end)?.is_some()
            || tag_bytes(input.peek_at(end, 2 * MARK_BYTES)?).is_some()
            || mpeg_header::begins_at(input, end)?;
        if !is_true {
            self.is_overrun = true;
            return Ok(true);
        }
        let end = end.min(input.peek_in_part(end)?.len());
        input.consume(end);
        while let Some(chunk) = self.syntax.chunk_at(input, 0)? {
            input.consume(HEADER_BYTES);
            if matches!(&chunk.name, b"data" | b"SSND") {
                self.enter(input, chunk)?;
                return Ok(true);
            }
            self.syntax.skip(input, chunk)?;
        }
        // Too little to be a chunk or any other file.
        if let stray @ ..=HEADER_BYTES = input.peek_in_part(HEADER_BYTES + 1)?.len() {
            input.consume(stray);
        }
        Ok(false)
    }
}

impl Source for Chunks {
    fn frames(&self) -> Option<u64> {
        self.frames
    }

    fn read(&mut self, input: &mut ByteSource, pieces: &mut Pieces) -> Result<bool, Problem> {
        let layout = self.samples.layout;
        let bytes_left = match self.is_overrun {
            true => u64::MAX,
            false => self.stated_bytes - self.read_bytes,
        };
        if bytes_left < layout.block_bytes as u64 {
            return self.find_more(input, bytes_left as usize);
        }
        let held = input.peek_in_part(layout.block_bytes)?;
        let held = &held[..bytes_left.min(held.len() as u64) as usize];
        let (held_bytes, used_bytes) = (held.len(), self.samples.decode(held, pieces));
        self.read_bytes += used_bytes as u64;
        if used_bytes > 0 {
            input.consume(used_bytes);
            return Ok(true);
        }
        input.consume(held_bytes);
        // A pipe's writer can't go back to mend its header, so too short a length is no fault.
        if self.is_length_known && !(self.is_overrun && input.is_pipe()) {
            pieces.push_back(Piece::Flaw(Flaw::WrongLength {
                stated_s: layout.seconds(self.stated_bytes),
                held_s: layout.seconds(self.read_bytes),
            }));
        }
        Ok(false)
    }
}

impl Syntax {
    fn parse(self, bytes: &[u8]) -> Option<Chunk> {
        Some(Chunk {
            name: *bytes.first_chunk()?,
            bytes: number(bytes.get(4..HEADER_BYTES)?, self.is_big_endian),
        })
    }

    /// Reads the header of a chunk that must be there.
    fn header(self, input: &mut ByteSource, is_past_samples: bool) -> Result<Chunk, Problem> {
        let is_named = |chunk: &Chunk| chunk.name.iter().all(|byte| (b' '..=b'~').contains(byte));
        match self.parse(input.peek_in_part(HEADER_BYTES)?) {
            Some(chunk) if is_named(&chunk) => {
                input.consume(HEADER_BYTES);
                Ok(chunk)
            }
            _ if is_past_samples => Err(Problem::Damaged("its header gives no format")),
            Some(_) => Err(Problem::Damaged("its header leads to no audio")),
            None => Err(io::Error::from(io::ErrorKind::UnexpectedEof).into()),
        }
    }

    /// The chunk that begins this far ahead, if what is there is too like one to be samples.
    fn chunk_at(self, input: &mut ByteSource, offset: usize) -> io::Result<Option<Chunk>> {
        let room_bytes = input.bytes_left().unwrap_or(MAX_TRAILING_BYTES);
        let next = input.peek_at(offset, MARK_BYTES)?;
        let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || b" _-()".contains(byte);
        Ok(self.parse(next).filter(|chunk| {
            matches!(&chunk.name, b"data" | b"SSND")
                || chunk.name.iter().all(is_letter)
                    && chunk.bytes <= room_bytes
                    && Mark::at_start(next).is_none()
                    && !matches!(&chunk.name, [b'T', b'A', b'G', _] | b"APET" | b"OggS")
        }))
    }

    /// A chunk of odd length should be padded to an even one, but not every writer does so.
    fn padding_at(
        self,
        input: &mut ByteSource,
        offset: usize,
        chunk_bytes: u64,
    ) -> io::Result<usize> {
        let is_unpadded = chunk_bytes.is_multiple_of(2)
            || Mark::at_start(input.peek_at(offset, MARK_BYTES)?).is_some()
            || self.chunk_at(input, offset)?.is_some()
                && self.chunk_at(input, offset + 1)?.is_none();
        Ok((!is_unpadded).into())
    }

    fn skip(self, input: &mut ByteSource, chunk: Chunk) -> io::Result<()> {
        if &chunk.name == b"LIST" {
            let count = chunk.bytes.min(MOST_SEARCHED_BYTES) as usize;
            let held = input.peek(count)?;
            let comment = memchr::memmem::find(&held[..count.min(held.len())], GENERATED);
            input.is_generated |= comment.is_some();
        }
        input.skip(chunk.bytes)?;
        let padding = self.padding_at(input, 0, chunk.bytes)?;
        input.consume(padding);
        Ok(())
    }
}
