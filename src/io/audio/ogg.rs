//! Ogg (RFC 3533) that holds Opus, Vorbis or FLAC.
//!
//! Symphonia's reader drops a damaged page without a word, and every later call then comes early.
//! So the pages are read here, where their numbers show a gap and their positions give its length.

use std::{io, mem};

use symphonia::core::checksum::Crc32;
use symphonia::core::codecs::audio::well_known::{CODEC_ID_FLAC, CODEC_ID_OPUS, CODEC_ID_VORBIS};
use symphonia::core::codecs::audio::{AudioCodecId, AudioCodecParameters};
use symphonia::core::io::Monitor;

use super::codec::Decoder;
use super::error::Problem;
use super::flaw::Flaw;
use super::input::ByteSource;
use super::resync::skip_junk;
use super::source::{Piece, Pieces, Source};

const CAPTURE_PATTERN: &[u8] = b"OggS";
const HEADER_BYTES: usize = 27;
/// A segment of this length doesn't end its packet.
const FULL_SEGMENT: u8 = 255;
/// Only a header with a picture in it comes near this. The excess is dropped.
const MAX_PACKET_BYTES: usize = 1 << 20;
/// No codec here pads its end by more.
const MAX_PADDING_FRAMES: u64 = 8_192;

struct Page {
    is_continuation: bool,
    is_first: bool,
    is_last: bool,
    /// The count of samples at the end of the last packet that ends here, if one does.
    position: Option<u64>,
    serial: u32,
    sequence: u32,
    segment_lengths: Vec<u8>,
    body: Vec<u8>,
}

impl Page {
    /// The page that comes next, if it is whole and passes its check.
    fn peek(input: &mut ByteSource) -> io::Result<Option<Self>> {
        let header = input.peek(HEADER_BYTES)?.first_chunk::<HEADER_BYTES>();
        let Some(&header) = header.filter(|header| header.starts_with(CAPTURE_PATTERN)) else {
            return Ok(None);
        };
        let segments = usize::from(header[26]);
        let Some(lengths) = input.peek_at(HEADER_BYTES, segments)?.get(..segments) else {
            return Ok(None);
        };
        let segment_lengths = lengths.to_vec();
        let body_bytes = lengths.iter().map(|&length| usize::from(length)).sum();
        let Some(body) = input
            .peek_at(HEADER_BYTES + segments, body_bytes)?
            .get(..body_bytes)
        else {
            return Ok(None);
        };
        let mut crc = Crc32::new(0);
        for bytes in [
            &header[..22],
            &[0; 4],
            &header[26..],
            &segment_lengths,
            body,
        ] {
            crc.process_buf_bytes(bytes);
        }
        let word = |at: usize| u32::from_le_bytes([0, 1, 2, 3].map(|index| header[at + index]));
        let position = u64::from(word(10)) << 32 | u64::from(word(6));
        Ok((crc.crc() == word(22)).then(|| Self {
            is_continuation: header[5] & 1 != 0,
            is_first: header[5] & 2 != 0,
            is_last: header[5] & 4 != 0,
            position: (position.cast_signed() >= 0).then_some(position),
            serial: word(14),
            sequence: word(18),
            segment_lengths,
            body: body.to_vec(),
        }))
    }

    fn bytes(&self) -> usize {
        HEADER_BYTES + self.segment_lengths.len() + self.body.len()
    }

    /// For a stream's first page: its codec, if it is audio that can be decoded.
    fn codec(&self) -> Option<AudioCodecId> {
        let codecs: [(&[u8], _); 3] = [
            (b"OpusHead", CODEC_ID_OPUS),
            (b"\x01vorbis", CODEC_ID_VORBIS),
            (b"\x7fFLAC", CODEC_ID_FLAC),
        ];
        codecs
            .iter()
            .find(|(name, _)| self.body.starts_with(name))
            .map(|&(_, codec)| codec)
    }
}

/// One link of a chain: streams that begin together, of which the first audio is read.
#[derive(Default)]
pub(super) struct Ogg {
    stream: Option<Stream>,
    audio_streams: usize,
    is_past_first_pages: bool,
}

impl Source for Ogg {
    fn read(&mut self, input: &mut ByteSource, pieces: &mut Pieces) -> Result<bool, Problem> {
        let mut page = Page::peek(input)?;
        let is_open = self.stream.as_ref().is_none_or(|stream| !stream.has_ended);
        while page.is_none() && is_open && skip_junk(input, Some(CAPTURE_PATTERN), None)?.bytes > 0
        {
            let next = input.peek(CAPTURE_PATTERN.len())?;
            if !next.starts_with(CAPTURE_PATTERN) {
                break;
            }
            self.is_past_first_pages = true;
            page = Page::peek(input)?;
        }
        let Some(page) = page.filter(|page| !(page.is_first && self.is_past_first_pages)) else {
            if is_open {
                pieces.push_back(Piece::Flaw(Flaw::CutOff));
            }
            return Ok(false);
        };
        input.consume(page.bytes());
        if let Some(codec) = page.codec().filter(|_| page.is_first) {
            self.audio_streams += 1;
            self.stream.get_or_insert_with(|| Stream::new(codec, &page));
        }
        if !page.is_first
            && !mem::replace(&mut self.is_past_first_pages, true)
            && self.audio_streams > 1
        {
            pieces.push_back(Piece::Flaw(Flaw::OtherTracks(self.audio_streams)));
        }
        match &mut self.stream {
            Some(stream) if stream.serial == page.serial => stream.take(&page, pieces)?,
            None if !page.is_first => {
                return Err(Problem::Unsupported(
                    "Ogg in a codec other than Opus, Vorbis and FLAC",
                ));
            }
            _ => (),
        }
        Ok(true)
    }
}

#[derive(Default)]
struct Stream {
    codec: AudioCodecId,
    serial: u32,
    next_sequence: u32,
    /// The packet so far. `None` if its start was lost.
    packet: Option<Vec<u8>>,
    /// What the decoder needs of the header packets.
    headers: Vec<u8>,
    decoder: Option<Decoder>,
    /// The last position that a page stated, and the decoder's count at that point.
    anchor: (u64, u64),
    has_gap: bool,
    has_ended: bool,
}

impl Stream {
    fn new(codec: AudioCodecId, first: &Page) -> Self {
        Self {
            codec,
            serial: first.serial,
            next_sequence: first.sequence,
            ..Self::default()
        }
    }

    fn take(&mut self, page: &Page, pieces: &mut Pieces) -> Result<(), Problem> {
        if page.sequence != self.next_sequence {
            (self.has_gap, self.packet) = (true, None);
        }
        (self.next_sequence, self.has_ended) = (page.sequence.wrapping_add(1), page.is_last);
        if !page.is_continuation {
            self.packet = Some(Vec::new());
        }
        let (mut body, mut decoded) = (&page.body[..], Pieces::new());
        for &length in &page.segment_lengths {
            let segment;
            (segment, body) = body.split_at(length.into());
            if let Some(packet) = &mut self.packet
                && packet.len() < MAX_PACKET_BYTES
            {
                packet.extend(segment);
            }
            if length < FULL_SEGMENT
                && let Some(packet) = self.packet.replace(Vec::new())
            {
                decoded.extend(self.decode(&packet)?);
            }
        }
        if let Some(position) = page.position {
            self.align(position, &mut decoded);
        }
        pieces.append(&mut decoded);
        Ok(())
    }

    /// `None` for a header.
    fn decode(&mut self, packet: &[u8]) -> Result<Option<Piece>, Problem> {
        let is_header = match self.codec {
            CODEC_ID_OPUS => packet.starts_with(b"OpusTags"),
            CODEC_ID_VORBIS => packet.first().is_none_or(|kind| kind & 1 == 1),
            _ => !packet.starts_with(&[0xff]),
        };
        if self.headers.is_empty() {
            // FLAC's stream information follows the mapping's own header.
            let start = if self.codec == CODEC_ID_FLAC { 17 } else { 0 };
            self.headers.extend(packet.iter().skip(start));
            return Ok(None);
        }
        if is_header {
            if packet.starts_with(b"\x05vorbis") && self.headers.len() < MAX_PACKET_BYTES {
                self.headers.extend(packet);
            }
            return Ok(None);
        }
        let decoder = match &mut self.decoder {
            Some(decoder) => decoder,
            None => {
                let mut parameters = AudioCodecParameters::new();
                parameters
                    .for_codec(self.codec)
                    .with_extra_data(self.headers[..].into());
                self.decoder.insert(Decoder::new(&parameters)?)
            }
        };
        Ok(Some(decoder.decode(packet, None)))
    }

    /// Fills a gap before a page's audio, or takes the padding from the last page's.
    fn align(&mut self, position: u64, decoded: &mut Pieces) {
        let Some(decoder) = self.decoder.as_mut().filter(|_| !decoded.is_empty()) else {
            return;
        };
        let stated_frames = position.saturating_sub(self.anchor.0);
        let frames = decoder.frames - self.anchor.1;
        if mem::take(&mut self.has_gap) {
            decoded.push_front(decoder.lose(stated_frames.saturating_sub(frames)));
        } else if self.has_ended
            && let padding @ 1..=MAX_PADDING_FRAMES = frames.saturating_sub(stated_frames)
        {
            let mut padding = padding as usize;
            for piece in decoded.iter_mut().rev() {
                if let Piece::Audio(block) = piece {
                    padding -= block
                        .split_off(block.frames().saturating_sub(padding))
                        .frames();
                }
            }
        }
        self.anchor = (position, decoder.frames);
    }
}
