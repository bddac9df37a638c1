//! Plain samples, converted in big blocks. Long recordings are nearly always these, so this is the
//! hot path.

use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::AudioCodecParameters;

use super::codec::Decoder;
use super::error::Problem;
use super::input::ByteSource;
use super::layout::{Encoding, Layout};
use super::source::{Block, Piece, Pieces, Source, finite};
use crate::dsp::rate::SampleRate;
use crate::dsp::vectorized;

pub(super) struct Samples {
    pub layout: Layout,
    adpcm: Option<Decoder>,
}

impl Samples {
    pub fn new(layout: Layout) -> Result<Self, Problem> {
        let mut adpcm = None;
        if let Encoding::Adpcm(codec) = layout.encoding {
            let mut parameters = AudioCodecParameters::new();
            parameters
                .for_codec(codec)
                .with_sample_rate(layout.rate_hz)
                .with_channels(Channels::Discrete(layout.channels as u16))
                .with_frames_per_block(layout.block_frames)
                .with_max_frames_per_packet(layout.block_frames);
            adpcm = Some(Decoder::new(&parameters)?);
        }
        Ok(Self { layout, adpcm })
    }

    /// Decodes all the whole blocks, and returns how many bytes they took.
    pub fn decode(&mut self, bytes: &[u8], pieces: &mut Pieces) -> usize {
        let layout = self.layout;
        let bytes = &bytes[..bytes.len() - bytes.len() % layout.block_bytes];
        match &mut self.adpcm {
            Some(decoder) => pieces.extend(
                bytes
                    .chunks(layout.block_bytes)
                    .map(|block| decoder.decode(block, Some(layout.block_frames))),
            ),
            None => pieces.push_back(Piece::Audio(convert(bytes, layout))),
        }
        bytes.len()
    }
}

/// Signed 16-bit little-endian mono with no header.
pub(super) struct Raw {
    layout: Layout,
    frames: Option<u64>,
}

impl Raw {
    pub fn new(rate: SampleRate, input: &ByteSource) -> Self {
        let layout = Layout::plain(Encoding::I16, 1, rate.hz());
        let frames = input.bytes_left().map(|bytes| layout.frames(bytes));
        Self { layout, frames }
    }
}

impl Source for Raw {
    fn frames(&self) -> Option<u64> {
        self.frames
    }

    fn read(&mut self, input: &mut ByteSource, pieces: &mut Pieces) -> Result<bool, Problem> {
        let held = input.peek(self.layout.block_bytes)?;
        let used_bytes = held.len() - held.len() % self.layout.block_bytes;
        pieces.push_back(Piece::Audio(convert(&held[..used_bytes], self.layout)));
        // At the end, half a sample may be left.
        input.consume(used_bytes.max(1));
        Ok(used_bytes > 0)
    }
}

fn convert(bytes: &[u8], layout: Layout) -> Block {
    const I16_SCALE: f32 = 1.0 / 32_768.0;
    const I32_SCALE: f32 = 1.0 / 2_147_483_648.0;
    let mut swapped;
    let mut bytes = bytes;
    if layout.is_big_endian {
        swapped = bytes.to_vec();
        let samples = swapped.chunks_exact_mut(layout.block_bytes / layout.channels);
        samples.for_each(<[u8]>::reverse);
        bytes = &swapped;
    }
    let mut all = vec![Vec::new(); layout.channels];
    let channels = &mut all;
    match layout.encoding {
        Encoding::U8 => split(bytes, channels, |[byte]| (f32::from(byte) - 128.0) / 128.0),
        Encoding::I8 => split(bytes, channels, |[byte]| {
            f32::from(byte.cast_signed()) / 128.0
        }),
        Encoding::I16 => split(bytes, channels, |b| {
            f32::from(i16::from_le_bytes(b)) * I16_SCALE
        }),
        Encoding::I24 => split(bytes, channels, |[a, b, c]| {
            i32::from_le_bytes([0, a, b, c]) as f32 * I32_SCALE
        }),
        Encoding::I32 => split(bytes, channels, |b| {
            i32::from_le_bytes(b) as f32 * I32_SCALE
        }),
        Encoding::F32 => split(bytes, channels, |b| finite(f32::from_le_bytes(b))),
        Encoding::F64 => split(bytes, channels, |b| finite(f64::from_le_bytes(b) as f32)),
        Encoding::MuLaw => split(bytes, channels, |[byte]| {
            f32::from(mu_law(byte)) * I16_SCALE
        }),
        Encoding::ALaw => split(bytes, channels, |[byte]| f32::from(a_law(byte)) * I16_SCALE),
        Encoding::Adpcm(_) => (),
    }
    Block {
        rate_hz: layout.rate_hz,
        channels: all,
    }
}

/// ITU-T G.711: a sign, a segment and a step within it, with every bit inverted.
fn mu_law(byte: u8) -> i16 {
    const BIAS: i16 = 132;
    let (segment, step) = (!byte >> 4 & 7, i16::from(!byte & 15));
    let size = ((8 * step + BIAS) << segment) - BIAS;
    if byte & 0x80 == 0 { -size } else { size }
}

/// ITU-T G.711: the same fields, with every other bit inverted and a linear first segment.
fn a_law(byte: u8) -> i16 {
    let code = byte ^ 0x55;
    let middle = 16 * i16::from(code & 15) + 8;
    let size = match code >> 4 & 7 {
        0 => middle,
        segment => (middle + 256) << (segment - 1),
    };
    if code & 0x80 == 0 { -size } else { size }
}

fn split<const BYTES: usize>(
    bytes: &[u8],
    channels: &mut [Vec<f32>],
    convert: impl Fn([u8; BYTES]) -> f32,
) {
    let (samples, _) = bytes.as_chunks::<BYTES>();
    let count = channels.len();
    for (index, channel) in channels.iter_mut().enumerate() {
        if count == 1 {
            // With no stride, the compiler vectorises the conversion.
            vectorized!({ channel.extend(samples.iter().map(|&sample| convert(sample))) });
        } else {
            let frames = samples.chunks_exact(count);
            channel.extend(frames.map(|frame| convert(frame[index])));
        }
    }
}
