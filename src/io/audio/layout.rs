//! How a WAV or an AIFF file says that its samples are laid out.

use symphonia::core::codecs::audio::AudioCodecId;
use symphonia::core::codecs::audio::well_known::{
    CODEC_ID_ADPCM_IMA_QT, CODEC_ID_ADPCM_IMA_WAV, CODEC_ID_ADPCM_MS,
};

use super::error::{MAX_CHANNELS, Problem};

const INTEGER: u64 = 1;
const MS_ADPCM: u64 = 2;
const FLOAT: u64 = 3;
const A_LAW: u64 = 6;
const MU_LAW: u64 = 7;
const IMA_ADPCM: u64 = 0x11;
const GSM: u64 = 0x31;
const MP3: u64 = 0x55;
const EXTENSIBLE: u64 = 0xfffe;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    U8,
    I8,
    I16,
    I24,
    I32,
    F32,
    F64,
    MuLaw,
    ALaw,
    Adpcm(AudioCodecId),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub encoding: Encoding,
    pub is_big_endian: bool,
    pub channels: usize,
    pub rate_hz: u32,
    /// The least that can be decoded, which but for ADPCM is a sample of each channel.
    pub block_bytes: usize,
    pub block_frames: u64,
}

impl Layout {
    /// Little-endian samples, interleaved one at a time.
    pub fn plain(encoding: Encoding, channels: usize, rate_hz: u32) -> Self {
        let sample_bytes = match encoding {
            Encoding::I16 => 2,
            Encoding::I24 => 3,
            Encoding::I32 | Encoding::F32 => 4,
            Encoding::F64 => 8,
            _ => 1,
        };
        Self {
            encoding,
            is_big_endian: false,
            channels,
            rate_hz,
            block_bytes: channels * sample_bytes,
            block_frames: 1,
        }
    }

    pub fn frames(&self, bytes: u64) -> u64 {
        (bytes / self.block_bytes as u64).saturating_mul(self.block_frames)
    }

    pub fn seconds(&self, bytes: u64) -> f64 {
        self.frames(bytes) as f64 / f64::from(self.rate_hz)
    }
}

pub(super) fn number(bytes: &[u8], is_big_endian: bool) -> u64 {
    let append = |number, &byte| number << 8 | u64::from(byte);
    if is_big_endian {
        bytes.iter().fold(0, append)
    } else {
        bytes.iter().rev().fold(0, append)
    }
}

fn field(body: &[u8], at: usize, bytes: usize, is_big_endian: bool) -> Result<u64, Problem> {
    let bytes = body.get(at..at + bytes).ok_or(Problem::CutOff)?;
    Ok(number(bytes, is_big_endian))
}

fn channel_count(stated: u64) -> Result<usize, Problem> {
    match stated as usize {
        0 => Err(Problem::Damaged("its header gives no channels")),
        many if many > MAX_CHANNELS => Err(Problem::TooManyChannels(many)),
        count => Ok(count),
    }
}

fn integer(sample_bytes: u64, narrowest: Encoding) -> Result<Encoding, Problem> {
    match sample_bytes {
        1 => Ok(narrowest),
        2 => Ok(Encoding::I16),
        3 => Ok(Encoding::I24),
        4 => Ok(Encoding::I32),
        _ => Err(Problem::Unsupported("samples of an unusual size")),
    }
}

/// From the `fmt ` chunk.
pub(super) fn of_wav(body: &[u8], is_big_endian: bool) -> Result<Layout, Problem> {
    let field = |at, bytes| field(body, at, bytes, is_big_endian);
    let tag = match field(0, 2)? {
        EXTENSIBLE => field(24, 2)?,
        tag => tag,
    };
    let (channels, block_bytes) = (channel_count(field(2, 2)?)?, field(12, 2)?);
    let channel_bytes = block_bytes / channels as u64;
    let sample_bytes = channel_bytes.max(field(14, 2)?.div_ceil(8));
    // An ADPCM block begins with whole samples, and then has two to a byte.
    let adpcm = |codec, frames| (Encoding::Adpcm(codec), Some(frames));
    let (encoding, block_frames) = match (tag, sample_bytes) {
        (INTEGER, bytes) => (integer(bytes, Encoding::U8)?, None),
        (FLOAT, 4) => (Encoding::F32, None),
        (FLOAT, 8) => (Encoding::F64, None),
        (FLOAT, _) => return Err(Problem::Unsupported("samples of an unusual size")),
        (A_LAW, _) => (Encoding::ALaw, None),
        (MU_LAW, _) => (Encoding::MuLaw, None),
        (MS_ADPCM, _) if channel_bytes > 7 => adpcm(CODEC_ID_ADPCM_MS, 2 * (channel_bytes - 7) + 2),
        (IMA_ADPCM, _)
            if channel_bytes > 4 && channel_bytes.is_multiple_of(4) && field(14, 2)? == 4 =>
        {
            adpcm(CODEC_ID_ADPCM_IMA_WAV, 2 * (channel_bytes - 4) + 1)
        }
        (GSM, _) => return Err(Problem::Unsupported("GSM telephone audio")),
        (MP3, _) => return Err(Problem::Unsupported("MP3 inside WAV")),
        _ => return Err(Problem::Unsupported("audio in a rare codec")),
    };
    let plain = Layout {
        is_big_endian,
        ..Layout::plain(encoding, channels, field(4, 4)? as u32)
    };
    Ok(block_frames.map_or(plain, |block_frames| Layout {
        block_bytes: block_bytes as usize,
        block_frames,
        ..plain
    }))
}

/// From the `COMM` chunk. Only AIFF-C names an encoding.
pub(super) fn of_aiff(body: &[u8], is_aiff_c: bool) -> Result<Layout, Problem> {
    let field = |at, bytes| field(body, at, bytes, true);
    let channels = channel_count(field(0, 2)?)?;
    let integer = integer(field(6, 2)?.div_ceil(8), Encoding::I8);
    // An 80-bit float: a biased exponent, and a mantissa whose first bit is the units.
    let rate_hz = field(10, 8)? as f64 * (field(8, 2)? as f64 - 16_383.0 - 63.0).exp2();
    let name = match is_aiff_c {
        true => (field(18, 4)? as u32)
            .to_be_bytes()
            .map(|byte| byte.to_ascii_lowercase()),
        false => *b"none",
    };
    let encoding = match &name {
        b"none" | b"twos" | b"sowt" => integer?,
        b"raw " => Encoding::U8,
        b"in24" => Encoding::I24,
        b"in32" | b"23ni" => Encoding::I32,
        b"fl32" => Encoding::F32,
        b"fl64" => Encoding::F64,
        b"ulaw" => Encoding::MuLaw,
        b"alaw" => Encoding::ALaw,
        b"ima4" => Encoding::Adpcm(CODEC_ID_ADPCM_IMA_QT),
        b"gsm " => return Err(Problem::Unsupported("GSM telephone audio")),
        _ => return Err(Problem::Unsupported("audio in a rare codec")),
    };
    let plain = Layout {
        is_big_endian: !matches!(&name, b"sowt" | b"23ni"),
        ..Layout::plain(encoding, channels, rate_hz.round() as u32)
    };
    Ok(match encoding {
        Encoding::Adpcm(_) => Layout {
            block_bytes: 34 * channels,
            block_frames: 64,
            ..plain
        },
        _ => plain,
    })
}
