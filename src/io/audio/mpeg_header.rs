//! The frame headers of MP3 and ADTS, by which a stream is found among other bytes.

use std::io;

use symphonia::core::codecs::audio::AudioCodecId;
use symphonia::core::codecs::audio::well_known::{CODEC_ID_AAC, CODEC_ID_MP3};

use super::input::ByteSource;

/// Every frame's first byte.
pub(super) const SYNC: u8 = 0xff;
/// Enough for the header of either kind.
pub const HEADER_BYTES: usize = 7;
/// One header can be chance, but not this many, each where the last one says.
const SURE_RUN: usize = 3;
/// What all the frames of a stream share.
#[derive(Clone, Copy, PartialEq)]
pub struct Stream {
    pub codec: AudioCodecId,
    pub rate_hz: u32,
    pub channels: u16,
    /// Samples of each channel in an MPEG frame.
    pub frames: u64,
}

pub struct Header {
    pub stream: Stream,
    /// The whole frame's length.
    pub bytes: usize,
    /// Where the packet for the decoder begins.
    pub packet_at: usize,
    /// Where an encoder's summary would begin.
    pub summary_at: usize,
}

impl Header {
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        match *bytes.first_chunk::<HEADER_BYTES>()? {
            [SYNC, kind, rates, mode, ..] if kind & 0xe6 == 0xe2 => Self::mp3(kind, rates, mode),
            header @ [SYNC, kind, ..] if kind & 0xf6 == 0xf0 => Self::adts(header),
            _ => None,
        }
    }

    /// ISO/IEC 11172-3 and 13818-3, layer III.
    fn mp3(kind: u8, rates: u8, mode: u8) -> Option<Self> {
        const MPEG_1_KBPS: [u32; 14] = [
            32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320,
        ];
        const MPEG_2_KBPS: [u32; 14] = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
        let is_mono = mode >> 6 == 3;
        let (divisor, frames, all_kbps, side_bytes) = match kind >> 3 & 3 {
            3 => (1, 1152, MPEG_1_KBPS, if is_mono { 17 } else { 32 }),
            2 => (2, 576, MPEG_2_KBPS, if is_mono { 9 } else { 17 }),
            0 => (4, 576, MPEG_2_KBPS, if is_mono { 9 } else { 17 }),
            _ => return None,
        };
        let kbps = all_kbps.get(usize::from(rates >> 4).checked_sub(1)?)?;
        let rate_hz = [44_100, 48_000, 32_000].get(usize::from(rates >> 2 & 3))? / divisor;
        Some(Self {
            stream: Stream {
                codec: CODEC_ID_MP3,
                rate_hz,
                channels: if is_mono { 1 } else { 2 },
                frames: frames.into(),
            },
            bytes: (frames * 125 * kbps / rate_hz) as usize + usize::from(rates >> 1 & 1),
            packet_at: 0,
            summary_at: 4 + side_bytes,
        })
    }

    /// ISO/IEC 13818-7 §6.2.
    fn adts([_, kind, rates, a, b, c, _]: [u8; HEADER_BYTES]) -> Option<Self> {
        const RATES_HZ: [u32; 12] = [
            96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025,
            8_000,
        ];
        let bytes = usize::from(a & 3) << 11 | usize::from(b) << 3 | usize::from(c >> 5);
        let packet_at = HEADER_BYTES + if kind & 1 == 0 { 2 } else { 0 };
        let stream = Stream {
            codec: CODEC_ID_AAC,
            rate_hz: *RATES_HZ.get(usize::from(rates >> 2 & 15))?,
            channels: u16::from((rates & 1) << 2 | a >> 6),
            frames: 1024,
        };
        (bytes > packet_at && stream.channels > 0).then_some(Self {
            stream,
            bytes,
            packet_at,
            summary_at: bytes,
        })
    }
}

/// Whether a run of frames begins this far ahead. The input's end may cut it short.
pub(super) fn begins_at(input: &mut ByteSource, mut offset: usize) -> io::Result<bool> {
    let mut stream = None;
    for count in 0..SURE_RUN {
        let next = input.peek_at(offset, HEADER_BYTES)?;
        match Header::parse(next) {
            Some(header) if *stream.get_or_insert(header.stream) == header.stream => {
                offset += header.bytes;
            }
            _ => return Ok(count > 1 && next.len() < HEADER_BYTES),
        }
    }
    Ok(true)
}
