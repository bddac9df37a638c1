//! Packets to samples: Opus through `rusty-opus`, and the other codecs through Symphonia.

use rusty_opus::OpusDecoder;
use symphonia::core::codecs::audio::well_known::{CODEC_ID_AAC, CODEC_ID_OPUS};
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder};
use symphonia::core::packet::Packet;
use symphonia::core::units::Timestamp;

use super::error::Problem;
use super::source::{Block, Piece, finite};
use crate::dsp::amplitude_ratio;

const OPUS_RATE_HZ: u32 = 48_000;
/// 120 ms.
const MAX_OPUS_FRAMES: usize = 5_760;

pub(super) struct Decoder {
    codec: Codec,
    rate_hz: u32,
    /// How much of the start is the encoder's delay, and no part of the recording.
    pub delay_frames: u64,
    /// All that has been decoded or lost, the delay included.
    pub frames: u64,
    last_frames: u64,
}

enum Codec {
    Opus(Box<Opus>),
    Other(Box<dyn AudioDecoder>),
}

impl Decoder {
    pub fn new(parameters: &AudioCodecParameters) -> Result<Self, Problem> {
        let (codec, rate_hz, delay_frames) = if parameters.codec == CODEC_ID_OPUS {
            let (opus, pre_skip) = Opus::new(parameters.extra_data.as_deref().unwrap_or_default())?;
            (Codec::Opus(Box::new(opus)), OPUS_RATE_HZ, pre_skip.into())
        } else {
            let decoder = symphonia::default::get_codecs()
                .make_audio_decoder(parameters, &Default::default())
                .map_err(|error| match error {
                    symphonia::core::errors::Error::DecodeError(cause) => Problem::Damaged(cause),
                    _ if parameters.codec == CODEC_ID_AAC => {
                        Problem::Unsupported("high-efficiency or surround AAC")
                    }
                    _ => Problem::Unsupported("audio in a rare codec"),
                })?;
            let rate_hz = decoder.codec_params().sample_rate.unwrap_or(0);
            (Codec::Other(decoder), rate_hz, 0)
        };
        Ok(Self {
            codec,
            rate_hz,
            delay_frames,
            frames: 0,
            last_frames: 0,
        })
    }

    pub fn seconds(&self, frames: u64) -> f64 {
        frames as f64 / f64::from(self.rate_hz.max(1))
    }

    /// A bad packet is lost for `stated_frames`, or else for as long as the last good one lasted.
    pub fn decode(&mut self, packet: &[u8], stated_frames: Option<u64>) -> Piece {
        let block = match &mut self.codec {
            Codec::Opus(opus) => opus.decode(packet),
            Codec::Other(decoder) => decode(decoder.as_mut(), packet, stated_frames),
        };
        let Some(mut block) = block else {
            return self.lose(stated_frames.unwrap_or(self.last_frames));
        };
        let delay_left = self.delay_frames.saturating_sub(self.frames);
        (self.rate_hz, self.last_frames) = (block.rate_hz, block.frames() as u64);
        self.frames += self.last_frames;
        if delay_left > 0 {
            block = block.split_off(delay_left as usize);
        }
        Piece::Audio(block)
    }

    pub fn lose(&mut self, frames: u64) -> Piece {
        let delay_left = self.delay_frames.saturating_sub(self.frames);
        self.frames = self.frames.saturating_add(frames);
        Piece::Lost {
            seconds: self.seconds(frames.saturating_sub(delay_left)),
        }
    }
}

fn decode(decoder: &mut dyn AudioDecoder, packet: &[u8], frames: Option<u64>) -> Option<Block> {
    let packet = Packet::new(0, Timestamp::ZERO, frames.unwrap_or(0).into(), packet);
    let audio = decoder.decode(&packet).ok()?;
    let mut channels: Vec<Vec<f32>> = Vec::new();
    audio.copy_to_vecs_planar(&mut channels);
    for sample in channels.iter_mut().flatten() {
        *sample = finite(*sample);
    }
    Some(Block {
        rate_hz: audio.spec().rate(),
        channels,
    })
}

struct Opus {
    decoder: OpusDecoder,
    channels: usize,
    gain: f32,
    interleaved: Vec<f32>,
}

impl Opus {
    /// From the identification header of RFC 7845 §5.1. Also gives its pre-skip.
    fn new(header: &[u8]) -> Result<(Self, u16), Problem> {
        let Some((fixed, table)) = header.split_at_checked(19) else {
            return Err(Problem::Damaged("its Opus header is not whole"));
        };
        // MP4 has its own version 0 of the header, which is big-endian.
        let number = |at: usize| match fixed[8] {
            0 => u16::from_be_bytes([fixed[at], fixed[at + 1]]),
            _ => u16::from_le_bytes([fixed[at], fixed[at + 1]]),
        };
        let (channels, family) = (usize::from(fixed[9]), fixed[18]);
        // The crate's decoder of several streams at once garbles them, so it is not used.
        let is_one_stream = family == 0 || table.first() == Some(&1);
        let decoder = OpusDecoder::new(OPUS_RATE_HZ as i32, channels)
            .ok()
            .filter(|_| is_one_stream)
            .ok_or(Problem::Unsupported("surround or multistream Opus"))?;
        let gain_db = f32::from(number(16).cast_signed()) / 256.0;
        let opus = Self {
            decoder,
            channels,
            gain: amplitude_ratio(gain_db.into()) as f32,
            interleaved: vec![0.0; MAX_OPUS_FRAMES * channels],
        };
        Ok((opus, number(10)))
    }

    fn decode(&mut self, packet: &[u8]) -> Option<Block> {
        // For an empty packet the decoder would make audio up.
        packet.first()?;
        let frames = self
            .decoder
            .decode(packet, MAX_OPUS_FRAMES, &mut self.interleaved);
        let samples = self.interleaved.get(..frames.ok()? * self.channels)?;
        let channel = |index| {
            samples
                .chunks_exact(self.channels)
                .map(|frame| finite(frame[index] * self.gain))
                .collect()
        };
        Some(Block {
            rate_hz: OPUS_RATE_HZ,
            channels: (0..self.channels).map(channel).collect(),
        })
    }
}
