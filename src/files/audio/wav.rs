//! The header of a WAV file.
//!
//! A recorder that is killed, or that writes to a pipe, leaves a wrong length there. The audio
//! libraries believe it and lose calls, so plain WAV is read here.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use super::pcm::{Encoding, Layout, Pcm};
use super::{MAX_CHANNELS, Problem};

const INTEGER: u32 = 1;
const FLOAT: u32 = 3;
const EXTENSIBLE: u32 = 0xfffe;
/// Lengths from here up are what recorders write when they can't know the length.
const UNKNOWN_LENGTH: u64 = 0x7fff_0000;

pub(super) struct Header {
    pub layout: Layout,
    stated_bytes: u64,
}

pub(super) fn is_wav(start: &[u8]) -> bool {
    [b"RIFF", b"RIFX", b"RF64", b"BW64"]
        .iter()
        .any(|magic| start.starts_with(*magic))
        && b"WAVE".starts_with(start.get(8..).unwrap_or_default())
}

impl Header {
    /// Reads up to the first sample. `None` if the samples are compressed.
    pub fn read(input: &mut impl Read) -> Result<Option<Self>, Problem> {
        let mut riff = [0; 12];
        input.read_exact(&mut riff)?;
        let is_big_endian = riff.starts_with(b"RIFX");
        let mut layout = None;
        loop {
            let mut chunk = [0; 8];
            input.read_exact(&mut chunk)?;
            let length = u64::from(number(&chunk[4..], is_big_endian));
            if chunk.starts_with(b"data") {
                let layout = layout.ok_or(Problem::Damaged("its header gives no format"))?;
                return Ok(Some(Self {
                    layout,
                    stated_bytes: length,
                }));
            }
            if !is_chunk_name(&chunk[..4]) {
                return Err(Problem::Damaged("its header leads to no audio"));
            }
            let mut body = input.take(length.next_multiple_of(2));
            if chunk.starts_with(b"fmt ") {
                let mut format = Vec::new();
                body.by_ref().take(40).read_to_end(&mut format)?;
                let Some(plain) = read_format(&format, is_big_endian)? else {
                    return Ok(None);
                };
                layout = Some(plain);
            }
            io::copy(&mut body, &mut io::sink())?;
        }
    }

    /// The samples of a file that stands at its first sample, however many are really there.
    pub fn samples(self, mut file: File) -> Result<Pcm, Problem> {
        let start = file.stream_position()?;
        let (stated, present) = (
            self.stated_bytes,
            file.metadata()?.len().saturating_sub(start),
        );
        if present == 0 && stated > 0 {
            return Err(Problem::CutOff);
        }
        let is_true = stated == present
            || stated < present && self.ends_at(&mut file, start + stated, present - stated)?;
        file.seek(SeekFrom::Start(start))?;
        let seconds = |bytes: u64| {
            bytes as f64 / self.layout.frame_bytes() as f64 / f64::from(self.layout.rate_hz)
        };
        let warning = (!is_true && stated < UNKNOWN_LENGTH).then(|| {
            let cause = if stated > present {
                "is cut off, or its header is wrong"
            } else {
                "has a wrong length in its header"
            };
            format!(
                "{cause}: it states {:.2} s and holds {:.2} s, all of which was read",
                seconds(stated),
                seconds(present)
            )
        });
        let length_bytes = if is_true { stated } else { present };
        Ok(Pcm::new(file, self.layout, Some(length_bytes), warning))
    }

    /// Whether what follows `end` is padding, a tag or another chunk, and so not more samples.
    fn ends_at(&self, file: &mut File, end: u64, bytes_after: u64) -> io::Result<bool> {
        let mut next = [0; 8];
        if bytes_after <= next.len() as u64 {
            return Ok(true);
        }
        file.seek(SeekFrom::Start(end + self.stated_bytes % 2))?;
        file.read_exact(&mut next)?;
        let length = u64::from(number(&next[4..], self.layout.is_big_endian));
        let is_tag = next.starts_with(b"ID3") || next.starts_with(b"TAG");
        Ok(is_tag || is_chunk_name(&next[..4]) && length <= bytes_after)
    }
}

fn is_chunk_name(name: &[u8]) -> bool {
    name.iter()
        .all(|&byte| byte.is_ascii_graphic() || byte == b' ')
}

fn number(bytes: &[u8], is_big_endian: bool) -> u32 {
    let append = |number, &byte| number << 8 | u32::from(byte);
    if is_big_endian {
        bytes.iter().fold(0, append)
    } else {
        bytes.iter().rev().fold(0, append)
    }
}

fn read_format(format: &[u8], is_big_endian: bool) -> Result<Option<Layout>, Problem> {
    let field = |at: usize, bytes: usize| {
        let bytes = format.get(at..at + bytes).ok_or(Problem::CutOff)?;
        Ok::<_, Problem>(number(bytes, is_big_endian))
    };
    let tag = match field(0, 2)? {
        EXTENSIBLE => field(24, 2)?,
        tag => tag,
    };
    let (channels, rate_hz, frame_bytes, bits) =
        (field(2, 2)?, field(4, 4)?, field(12, 2)?, field(14, 2)?);
    match channels as usize {
        0 => return Err(Problem::Damaged("its header gives no channels")),
        many if many > MAX_CHANNELS => return Err(Problem::TooManyChannels(many)),
        _ => (),
    }
    let encoding = match (tag, (frame_bytes / channels).max(bits.div_ceil(8))) {
        (INTEGER, 1) => Encoding::U8,
        (INTEGER, 2) => Encoding::I16,
        (INTEGER, 3) => Encoding::I24,
        (INTEGER, 4) => Encoding::I32,
        (FLOAT, 4) => Encoding::F32,
        (FLOAT, 8) => Encoding::F64,
        (INTEGER | FLOAT, _) => return Err(Problem::Unsupported("samples of an unusual size")),
        _ => return Ok(None),
    };
    Ok(Some(Layout {
        encoding,
        is_big_endian,
        channels: channels as usize,
        rate_hz,
    }))
}
