//! Splits an input into the files that were joined to make it, and reads each in turn.

use std::io;

use super::chunks::Chunks;
use super::container::Container;
use super::error::{AudioError, Problem};
use super::flaw::Flaw;
use super::input::ByteSource;
use super::mark::{MARK_BYTES, Mark};
use super::mpeg::Mpeg;
use super::mpeg_header;
use super::ogg::Ogg;
use super::pcm::Raw;
use super::resync::{Junk, skip_junk, skip_part, skip_tags};
use super::source::{Piece, Pieces, Source};
use crate::dsp::rate::SampleRate;
use crate::io::files;

/// An input with no audio this far in is taken to have none.
const MAX_LEADING_JUNK_BYTES: u64 = 1 << 20;

pub(super) struct Parts {
    pub input: ByteSource,
    source: Option<Box<dyn Source>>,
    pieces: Pieces,
    has_audio: bool,
    /// Why the first part gave no audio. It is the error if no other part gives any.
    refusal: Option<Problem>,
}

impl Parts {
    /// With `raw_rate`, an input with no mark is taken as signed 16-bit little-endian mono.
    pub fn new(mut input: ByteSource, raw_rate: Option<SampleRate>) -> Result<Self, Problem> {
        let start = input.peek(MARK_BYTES)?;
        let (is_marked, is_hinted) = (Mark::at_start(start).is_some(), Mark::is_hinted(start));
        let refusal = match start.len() {
            _ if is_marked || !is_hinted => None,
            ..MARK_BYTES => Some(Problem::CutOff),
            _ => Some(Problem::Damaged("its header is not whole")),
        };
        let raw = raw_rate.filter(|_| !is_marked);
        Ok(Self {
            source: raw.map(|rate| Box::new(Raw::new(rate, &input)) as _),
            input,
            pieces: Pieces::new(),
            has_audio: false,
            refusal,
        })
    }

    /// About how many samples each channel of the present part has, if it says.
    pub fn frames(&self) -> Option<u64> {
        self.source.as_ref()?.frames()
    }

    /// `None` at the end of an input that held audio.
    pub fn next(&mut self) -> Result<Option<Piece>, Problem> {
        loop {
            match self.pieces.pop_front() {
                Some(Piece::Audio(block)) if block.frames() == 0 => continue,
                Some(Piece::Audio(block)) => {
                    if let Err(problem) = block.usable_rate() {
                        self.pieces.clear();
                        self.pass_over(problem)?;
                        continue;
                    }
                    self.has_audio = true;
                    return Ok(Some(Piece::Audio(block)));
                }
                Some(piece) => {
                    self.note_refusal(&piece);
                    return Ok(Some(piece));
                }
                None => (),
            }
            match self.advance() {
                Ok(true) => (),
                Ok(false) if self.has_audio => return Ok(None),
                Ok(false) => return Err(self.refusal.take().unwrap_or(Problem::Empty)),
                Err(problem) => self.pass_over(problem)?,
            }
        }
    }

    fn note_refusal(&mut self, piece: &Piece) {
        self.refusal.get_or_insert(match piece {
            Piece::Flaw(Flaw::Junk { .. }) => Problem::NotAudio,
            Piece::Flaw(Flaw::CutOff | Flaw::WrongLength { .. }) => Problem::CutOff,
            _ => Problem::Damaged("none of its audio could be decoded"),
        });
    }

    /// `false` at the end of the input.
    fn advance(&mut self) -> Result<bool, Problem> {
        let input = &mut self.input;
        if let Some(source) = &mut self.source {
            if !source.read(input, &mut self.pieces)? {
                self.source = None;
            }
            return Ok(true);
        }
        skip_tags(input)?;
        if input.peek(1)?.is_empty() {
            return Ok(false);
        }
        self.source = Some(match input.enter_part()? {
            Some(mark @ (Mark::Wav | Mark::Aiff)) => Box::new(Chunks::open(input, mark)?),
            Some(Mark::Ogg) => Box::new(Ogg::default()),
            Some(mark) => Box::new(Container::open(input, mark, &mut self.pieces)?),
            None if mpeg_header::begins_at(input, 0)? => Box::new(Mpeg::default()),
            None => return self.skip_junk(),
        });
        Ok(true)
    }

    fn skip_junk(&mut self) -> Result<bool, Problem> {
        let limit_bytes = (!self.has_audio).then_some(MAX_LEADING_JUNK_BYTES);
        let Junk { bytes, is_blank } = skip_junk(&mut self.input, None, limit_bytes)?;
        let is_hopeless = limit_bytes.is_some_and(|limit| bytes >= limit);
        if !self.has_audio {
            self.refusal.get_or_insert(Problem::NotAudio);
        }
        if !is_blank {
            self.pieces.push_back(Piece::Flaw(Flaw::Junk { bytes }));
        }
        Ok(!is_hopeless)
    }

    /// Goes on to the next part, if this one's problem is no fault of the disk or the pipe.
    fn pass_over(&mut self, problem: Problem) -> Result<(), Problem> {
        let problem = match problem {
            Problem::Io(error) if error.kind() == io::ErrorKind::UnexpectedEof => Problem::CutOff,
            Problem::Io(_) | Problem::NotSpooled(_) | Problem::TooLongForPipe => {
                return Err(problem);
            }
            problem if !self.has_audio => return Err(problem),
            problem => problem,
        };
        self.source = None;
        skip_part(&mut self.input)?;
        if !self.has_audio {
            self.refusal.get_or_insert(Problem::CutOff);
        }
        self.pieces.push_back(Piece::Flaw(Flaw::Unread(problem)));
        Ok(())
    }
}

impl ByteSource {
    /// Whether it begins as text does. Nothing is used up.
    pub fn is_text(&mut self) -> Result<bool, AudioError> {
        let mut look = || {
            let start = self.peek(4 * MARK_BYTES)?;
            let is_text = Mark::at_start(start).is_none()
                && files::decode_text(&start[..start.len().min(512)]).is_some();
            Ok(is_text && !mpeg_header::begins_at(self, 0)?)
        };
        look().map_err(|error| Problem::Io(error).in_file(self.name()))
    }
}
