//! FLAC, Matroska (WebM) and MP4 (M4A), through Symphonia.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::mem;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use memchr::memmem;
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream};
use symphonia::core::packet::Packet;
use symphonia::core::units::TimeBase;
use symphonia::default::formats::{FlacReader, IsoMp4Reader, MkvReader};

use super::codec::Decoder;
use super::error::Problem;
use super::flaw::Flaw;
use super::input::ByteSource;
use super::mark::Mark;
use super::resync::skip_part;
use super::source::{Piece, Pieces, Source};

/// A file may fall this far short of its stated length through a codec's delay and padding.
const LENGTH_SLACK_S: f64 = 0.15;
/// A browser stamps its packets by the wall clock, so a shorter gap between them is no loss.
const STAMP_SLACK_S: f64 = 0.1;
/// Symphonia is given this much at a time, so that the input stands near where it stops.
const READ_BYTES: usize = 512;
/// The most that may follow the last packet of a file that states no length.
const MAX_TAIL_BYTES: u64 = 4 * READ_BYTES as u64;
/// The most of a header that is looked through.
const HEADER_BYTES: usize = 64 * 1024;
/// Begins each cluster of packets in Matroska.
const CLUSTER_ID: &[u8] = b"\x1f\x43\xb6\x75";

pub(super) struct Container {
    mark: Mark,
    format: Box<dyn FormatReader>,
    loan: Loan,
    /// Where the file ends, if it is read out of order.
    end: Option<u64>,
    track_id: u32,
    time_base: Option<TimeBase>,
    stated_frames: Option<u64>,
    stated_s: Option<f64>,
    decoder: Decoder,
    /// The stamp that the next packet should have.
    due_s: Option<f64>,
    /// How far the packets of all the tracks have come, in time and in the input.
    reached_s: f64,
    reached_position: u64,
    /// Matroska's header, with which reading can start again at any cluster.
    header: Option<Vec<u8>>,
}

impl Container {
    pub fn open(input: &mut ByteSource, mark: Mark, pieces: &mut Pieces) -> Result<Self, Problem> {
        let end = match mark {
            Mark::Mp4 => mp4_end(input)?,
            _ => None,
        };
        let header = match mark {
            Mark::Matroska => matroska_header(input)?,
            _ => None,
        };
        let loan = Loan::default();
        let format = open_format(input, &loan, mark, end, Vec::new());
        let format = format.map_err(|error| match error {
            Error::IoError(error) => Problem::Io(error),
            _ if mark == Mark::Mp4 => Problem::Damaged("its index is missing or unreadable"),
            Error::DecodeError(cause) | Error::LimitError(cause) => Problem::Damaged(cause),
            _ => Problem::Damaged("no audio was found in it"),
        })?;
        let track = format
            .default_track(TrackType::Audio)
            .ok_or(Problem::NoTrack)?;
        let codec = track
            .codec_params
            .as_ref()
            .and_then(|codec| codec.audio())
            .ok_or(Problem::Unsupported("audio in a rare codec"))?;
        let tracks = format.tracks().iter();
        if let count @ 2.. = tracks
            .filter(|it| it.track_type() == Some(TrackType::Audio))
            .count()
        {
            pieces.push_back(Piece::Flaw(Flaw::OtherTracks(count)));
        }
        let whole = format.media_info();
        let length = track
            .time_base
            .zip(track.duration)
            .or(whole.time_base.zip(whole.duration));
        Ok(Self {
            mark,
            loan,
            end,
            track_id: track.id,
            time_base: track.time_base,
            stated_frames: track.num_frames,
            stated_s: length.map(|(base, ticks)| seconds(base, ticks.get() as f64)),
            decoder: Decoder::new(codec)?,
            due_s: (mark == Mark::Flac).then_some(0.0),
            reached_s: 0.0,
            reached_position: input.position(),
            header,
            format,
        })
    }

    fn decode(&mut self, packet: &Packet, pieces: &mut Pieces) {
        let stamp_s = self
            .time_base
            .map(|base| seconds(base, packet.pts.get() as f64));
        let frame_s = self.decoder.seconds(1);
        let gap_s = stamp_s
            .zip(self.due_s)
            .map_or(0.0, |(stamp_s, due_s)| stamp_s - due_s);
        if gap_s > self.slack_s(STAMP_SLACK_S) {
            pieces.push_back(self.decoder.lose((gap_s / frame_s).round() as u64));
        }
        let before = self.decoder.frames;
        pieces.push_back(self.decoder.decode(&packet.data, None));
        let length_s = self.decoder.seconds(self.decoder.frames - before);
        self.due_s = stamp_s.map(|stamp_s| stamp_s + length_s);
    }

    /// FLAC counts its samples exactly.
    fn slack_s(&self, usual_s: f64) -> f64 {
        match self.mark {
            Mark::Flac => self.decoder.seconds(1) / 2.0,
            _ => usual_s,
        }
    }

    fn note_reach(&mut self, packet: &Packet, position: u64) {
        let mut tracks = self.format.tracks().iter();
        let track = tracks.find(|track| track.id == packet.track_id);
        let end_ticks = packet.pts.get() as f64 + packet.dur.get() as f64;
        let end_s = track.and_then(|track| Some(seconds(track.time_base?, end_ticks)));
        let ends_s = end_s.into_iter().chain(self.due_s);
        self.reached_s = ends_s.fold(self.reached_s, f64::max);
        self.reached_position = position;
    }

    /// Whether the packets ran out where they should.
    fn is_whole(&self, position: u64) -> bool {
        match self.stated_s.filter(|&stated_s| stated_s > 0.0) {
            Some(stated_s) => self.reached_s + self.slack_s(LENGTH_SLACK_S) >= stated_s,
            // What is written as it is recorded states no length, and just stops.
            None => self.end.is_some() || position <= self.reached_position + MAX_TAIL_BYTES,
        }
    }

    /// Starts again at the next cluster, if there is one. Its stamps will show what was lost.
    fn resume(&mut self, input: &mut ByteSource) -> io::Result<bool> {
        let Some(header) = &self.header else {
            return Ok(false);
        };
        loop {
            let ahead = input.peek_in_part(CLUSTER_ID.len())?;
            let step = match memmem::find(ahead, CLUSTER_ID) {
                None if ahead.len() < CLUSTER_ID.len() => return Ok(false),
                None => ahead.len() + 1 - CLUSTER_ID.len(),
                Some(0) => {
                    let start = input.position();
                    let format = open_format(input, &self.loan, self.mark, None, header.clone());
                    if let Some(format) = format.ok().filter(|_| input.position() > start) {
                        self.format = format;
                        return Ok(true);
                    }
                    1
                }
                Some(step) => step,
            };
            input.consume(step);
        }
    }
}

impl Source for Container {
    fn frames(&self) -> Option<u64> {
        self.stated_frames
    }

    fn read(&mut self, input: &mut ByteSource, pieces: &mut Pieces) -> Result<bool, Problem> {
        let is_whole = match self.loan.during(input, || self.format.next_packet()) {
            Ok(Some(packet)) => {
                if packet.track_id == self.track_id {
                    self.decode(&packet, pieces);
                }
                self.note_reach(&packet, input.position());
                return Ok(true);
            }
            Err(Error::IoError(error)) if error.kind() != io::ErrorKind::UnexpectedEof => {
                return Err(error.into());
            }
            Err(Error::IoError(_)) if self.end.is_none() => self.is_whole(input.position()),
            Ok(None) => self.is_whole(input.position()),
            Err(_) => false,
        };
        if !is_whole && self.resume(input)? {
            pieces.push_back(Piece::Lost { seconds: 0.0 });
            return Ok(true);
        }
        if !is_whole {
            pieces.push_back(Piece::Flaw(Flaw::CutOff));
        }
        match self.end {
            Some(end) => input.seek(end)?,
            None if !is_whole => skip_part(input)?,
            None => (),
        }
        Ok(false)
    }
}

fn open_format(
    input: &mut ByteSource,
    loan: &Loan,
    mark: Mark,
    end: Option<u64>,
    header: Vec<u8>,
) -> Result<Box<dyn FormatReader>, Error> {
    let part = Part {
        loan: loan.clone(),
        header: Cursor::new(header),
        start: input.position(),
        end,
    };
    let stream = MediaSourceStream::new(Box::new(part), Default::default());
    loan.during(input, || {
        Ok(match mark {
            Mark::Flac => {
                Box::new(FlacReader::try_new(stream, Default::default())?) as Box<dyn FormatReader>
            }
            Mark::Matroska => Box::new(MkvReader::try_new(stream, Default::default())?) as _,
            _ => Box::new(IsoMp4Reader::try_new(stream, Default::default())?) as _,
        })
    })
}

/// All that comes before the first cluster, unless that is a great deal.
fn matroska_header(input: &mut ByteSource) -> io::Result<Option<Vec<u8>>> {
    for count in (READ_BYTES..=HEADER_BYTES).step_by(READ_BYTES) {
        let start = input.peek(count)?;
        // An index at the start names the cluster too, as the four bytes of a seek ID.
        let is_cluster = |&at: &usize| !start[..at].ends_with(b"\x53\xab\x84");
        if let Some(at) = memmem::find_iter(start, CLUSTER_ID).find(is_cluster) {
            return Ok(Some(start[..at].to_vec()));
        }
    }
    Ok(None)
}

fn seconds(base: TimeBase, ticks: f64) -> f64 {
    ticks * f64::from(base.numer.get()) / f64::from(base.denom.get())
}

/// Where an MP4 file's boxes end. `None` for fragments on a pipe, which may be live.
fn mp4_end(input: &mut ByteSource) -> Result<Option<u64>, Problem> {
    let first_bytes = box_bytes(input.peek(16)?).unwrap_or(0) as usize;
    if input.is_pipe() && input.peek_at(first_bytes + 4, 4)?.starts_with(b"moov") {
        let index_bytes = box_bytes(input.peek_at(first_bytes, 16)?).unwrap_or(0);
        let index = input.peek_at(first_bytes, HEADER_BYTES.min(index_bytes as usize))?;
        if memmem::find(index, b"mvex").is_some() {
            return Ok(None);
        }
    }
    input.spool()?;
    let (start, length) = (input.position(), input.length().unwrap_or(0));
    let mut end = start;
    while end < length {
        input.seek(end)?;
        let header = input.peek(16)?;
        match box_bytes(header).filter(|_| end == start || Mark::at_start(header).is_none()) {
            Some(bytes) => end = end.saturating_add(bytes).min(length),
            None => break,
        }
    }
    input.seek(start)?;
    input.enter_part()?;
    Ok(Some(end))
}

/// The length of the box that begins here, if one does (ISO/IEC 14496-12 §4.2).
fn box_bytes(header: &[u8]) -> Option<u64> {
    let is_named = header.get(4..8)?.iter().all(u8::is_ascii_alphanumeric);
    let bytes = match u32::from_be_bytes(*header.first_chunk()?) {
        0 => u64::MAX,
        1 => u64::from_be_bytes(*header.get(8..)?.first_chunk()?),
        bytes => bytes.into(),
    };
    (is_named && bytes >= 8).then_some(bytes)
}

/// Symphonia must own what it reads, so the input is lent to it for each call.
#[derive(Clone, Default)]
struct Loan(Arc<Mutex<ByteSource>>);

impl Loan {
    fn input(&self) -> MutexGuard<'_, ByteSource> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn during<T>(&self, input: &mut ByteSource, work: impl FnOnce() -> T) -> T {
        mem::swap(input, &mut self.input());
        let result = work();
        mem::swap(input, &mut self.input());
        result
    }
}

/// One file within the input. With no `end` it is read in order, up to the mark of another.
struct Part {
    loan: Loan,
    /// What is given before the input's own bytes.
    header: Cursor<Vec<u8>>,
    start: u64,
    end: Option<u64>,
}

impl Read for Part {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let count @ 1.. = self.header.read(buffer)? {
            return Ok(count);
        }
        let mut input = self.loan.input();
        let count = match self.end {
            Some(end) => {
                let bytes_left = end.saturating_sub(input.position());
                input.peek(1)?.take(bytes_left).read(buffer)?
            }
            None => input
                .peek_in_part(1)?
                .take(READ_BYTES as u64)
                .read(buffer)?,
        };
        input.consume(count);
        Ok(count)
    }
}

impl Seek for Part {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let mut input = self.loan.input();
        let end = self.end.ok_or(io::ErrorKind::NotSeekable)?;
        let position = match to {
            SeekFrom::Start(bytes) => self.start.saturating_add(bytes),
            SeekFrom::Current(bytes) => input.position().saturating_add_signed(bytes),
            SeekFrom::End(bytes) => end.saturating_add_signed(bytes),
        };
        if !(self.start..=end).contains(&position) {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        input.seek(position)?;
        Ok(position - self.start)
    }
}

impl MediaSource for Part {
    fn is_seekable(&self) -> bool {
        self.end.is_some()
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.end? - self.start)
    }
}
