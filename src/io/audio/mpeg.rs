//! MPEG audio with no container: MP3, and AAC in ADTS frames.
//!
//! Symphonia's reader of these trims a file to a length that it guesses, and passes over damage
//! without a word. So the frames are found here, and no stated length ends the audio.

use std::io;

use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known::CODEC_ID_MP3;

use super::codec::Decoder;
use super::error::Problem;
use super::flaw::Flaw;
use super::input::ByteSource;
use super::mpeg_header::{HEADER_BYTES, Header, Stream, begins_at};
use super::resync::{skip_junk, skip_tags};
use super::source::{Piece, Pieces, Source};

/// What the MP3 decoder adds to the delay that an encoder states.
const DECODER_DELAY_FRAMES: u64 = 529;
/// Padding lies within this much of the end.
const MAX_PADDING_FRAMES: u64 = 4_095;

/// The silent frame in which an encoder describes the file that it begins.
#[derive(Default)]
struct Summary {
    packets: Option<u64>,
    delay_frames: u64,
    padding_frames: u64,
}

impl Summary {
    /// Xing's, with LAME's extension, or Fraunhofer's.
    fn parse(frame: &[u8], header: &Header) -> Option<Self> {
        if header.stream.codec == CODEC_ID_MP3 && frame.get(36..40) == Some(b"VBRI") {
            return Some(Self::default());
        }
        let rest = frame.get(header.summary_at..)?;
        let rest = rest.strip_prefix(b"Xing").or(rest.strip_prefix(b"Info"))?;
        let number = |at: usize| Some(u32::from_be_bytes(*rest.get(at..)?.first_chunk()?));
        let flags = number(0)?;
        let field_bytes = |bit: usize| [4, 4, 100, 4][bit] * (flags as usize >> bit & 1);
        let extension_at = 4 + (0..4).map(field_bytes).sum::<usize>();
        let has_extension = matches!(
            rest.get(extension_at..extension_at + 4),
            Some(b"LAME" | b"Lavf" | b"Lavc")
        );
        let trims = number(extension_at + 20)
            .filter(|_| has_extension)
            .map(u64::from);
        Some(Self {
            packets: number(4).filter(|_| flags & 1 == 1).map(u64::from),
            delay_frames: trims.map_or(0, |trims| (trims >> 12 & 0xfff) + DECODER_DELAY_FRAMES),
            padding_frames: (trims.unwrap_or(0) & 0xfff).saturating_sub(DECODER_DELAY_FRAMES),
        })
    }
}

#[derive(Default)]
pub(super) struct Mpeg {
    opened: Option<(Stream, Decoder)>,
    summary: Summary,
    packets: u64,
    packet_bytes: u64,
    /// What the summary calls padding. It is audio after all if more frames follow it.
    padding: Pieces,
}

impl Source for Mpeg {
    fn frames(&self) -> Option<u64> {
        Some(self.summary.packets? * self.opened.as_ref()?.0.frames)
    }

    fn read(&mut self, input: &mut ByteSource, pieces: &mut Pieces) -> Result<bool, Problem> {
        skip_tags(input)?;
        let Some(header) = self.next_header(input, pieces)? else {
            return Ok(self.end(pieces, false));
        };
        let held = input.peek_in_part(header.bytes)?;
        let Some(frame) = held.get(..header.bytes).map(<[u8]>::to_vec) else {
            let count = held.len();
            input.consume(count);
            return Ok(self.end(pieces, true));
        };
        match Summary::parse(&frame, &header) {
            Some(summary) if self.opened.is_none() => {
                self.summary = summary;
                self.open(header.stream)?;
            }
            // Another file begins. But an encoder that can't go back leaves its summary at the end.
            Some(_) if self.summary.packets.is_some() && begins_at(input, 0)? => {
                return Ok(self.end(pieces, false));
            }
            _ => {
                let frames = header.stream.frames;
                let decoder = self.open(header.stream)?;
                let piece = decoder.decode(&frame[header.packet_at..], Some(frames));
                self.packets += 1;
                self.packet_bytes += header.bytes as u64;
                self.pass_on(piece, frames, pieces);
            }
        }
        input.consume(header.bytes);
        Ok(true)
    }
}

impl Mpeg {
    fn open(&mut self, stream: Stream) -> Result<&mut Decoder, Problem> {
        let opened = match self.opened.take() {
            Some(opened) => opened,
            None => {
                let mut parameters = AudioCodecParameters::new();
                parameters
                    .for_codec(stream.codec)
                    .with_sample_rate(stream.rate_hz)
                    .with_channels(Channels::Discrete(stream.channels));
                let mut decoder = Decoder::new(&parameters)?;
                decoder.delay_frames = self.summary.delay_frames;
                (stream, decoder)
            }
        };
        Ok(&mut self.opened.insert(opened).1)
    }

    /// The header of this stream's next frame, past any damage. `None` where the stream ends.
    fn next_header(
        &mut self,
        input: &mut ByteSource,
        pieces: &mut Pieces,
    ) -> io::Result<Option<Header>> {
        let header = Header::parse(input.peek_in_part(HEADER_BYTES)?);
        let Some((stream, decoder)) = &mut self.opened else {
            // A byte is passed if no frame can begin here, so that reading goes on.
            input.consume(header.is_none().into());
            return Ok(header);
        };
        let is_ours = |header: &Header| header.stream == *stream;
        if let Some(header) = header.filter(is_ours) {
            return Ok(Some(header));
        }
        if begins_at(input, 0)? {
            return Ok(None);
        }
        let junk = skip_junk(input, None, None)?;
        let header = Header::parse(input.peek_in_part(HEADER_BYTES)?).filter(is_ours);
        let is_resumed = match &header {
            Some(header) => Summary::parse(input.peek(header.bytes)?, header).is_none(),
            None => false,
        };
        if is_resumed && self.packets > 0 {
            // The frames have no time stamps, so the mean bit rate must say how many are gone.
            let packets = junk.bytes as f64 * self.packets as f64 / self.packet_bytes as f64;
            let packets = packets.round().max(1.0) as u64;
            pieces.append(&mut self.padding);
            pieces.push_back(decoder.lose(packets * stream.frames));
            self.packets += packets;
            self.packet_bytes += junk.bytes;
        } else if !junk.is_blank {
            pieces.push_back(Piece::Flaw(Flaw::Junk { bytes: junk.bytes }));
        }
        Ok(header)
    }

    /// Holds back what would be padding, if the file ended where its summary says.
    fn pass_on(&mut self, mut piece: Piece, packet_frames: u64, pieces: &mut Pieces) {
        let packets_left = self
            .summary
            .packets
            .and_then(|all| all.checked_sub(self.packets));
        let frames_left = packets_left.map_or(MAX_PADDING_FRAMES, |left| left * packet_frames);
        let padding_frames = self.summary.padding_frames.saturating_sub(frames_left) as usize;
        if let (Piece::Audio(block), 1..) = (&mut piece, padding_frames) {
            let padding = block.split_off(block.frames().saturating_sub(padding_frames));
            self.padding.push_back(Piece::Audio(padding));
        } else {
            pieces.append(&mut self.padding);
        }
        pieces.push_back(piece);
    }

    fn end(&self, pieces: &mut Pieces, is_within_frame: bool) -> bool {
        // Some encoders count the summary's own frame.
        let is_short = self
            .summary
            .packets
            .is_some_and(|stated| self.packets + 1 < stated);
        if is_within_frame || is_short {
            pieces.push_back(Piece::Flaw(Flaw::CutOff));
        }
        false
    }
}
