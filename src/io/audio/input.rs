//! The bytes of a file or a pipe, with a view of what comes next.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::error::{AudioError, MAX_SPOOLED_BYTES, Problem};
use super::mark::{MARK_BYTES, Mark};
use crate::io::files;

/// Large enough to make system calls rare, and small enough to stay in the processor's cache.
const READ_BYTES: usize = 64 * 1024;
/// The farthest look ahead: two blocks of a WAV file, or a page of Ogg.
const MAX_PEEK_BYTES: usize = 3 * READ_BYTES;

#[derive(Default)]
enum Origin {
    File {
        file: File,
        length: u64,
    },
    Pipe(Box<dyn Read + Send>),
    #[default]
    Nothing,
}

#[derive(Default)]
pub struct ByteSource {
    name: PathBuf,
    origin: Origin,
    /// Holds the bytes from `position` on in `start..end`.
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    position: u64,
    is_drained: bool,
    /// No other file begins before this position.
    searched_to: u64,
    ignored_mark: Option<Mark>,
    /// A comment that has been passed says that ch70 computed the audio.
    pub(super) is_generated: bool,
}

impl ByteSource {
    /// Opens a file or a pipe. `-` is standard input.
    pub fn open(path: &Path) -> Result<Self, AudioError> {
        let name = files::input_name(path);
        Ok(Self {
            origin: Origin::open(path).map_err(|problem| problem.in_file(name))?,
            name: name.to_owned(),
            buffer: vec![0; MAX_PEEK_BYTES + READ_BYTES],
            ..Self::default()
        })
    }

    /// What messages call it.
    pub fn name(&self) -> &Path {
        &self.name
    }

    pub fn is_pipe(&self) -> bool {
        self.length().is_none()
    }

    /// From 0 to 1, unless it is a pipe.
    pub fn progress(&self) -> Option<f64> {
        Some((self.position as f64 / self.length()?.max(1) as f64).min(1.0))
    }

    pub(super) fn position(&self) -> u64 {
        self.position
    }

    pub(super) fn length(&self) -> Option<u64> {
        match self.origin {
            Origin::File { length, .. } => Some(length),
            _ => None,
        }
    }

    pub(in crate::io) fn bytes_left(&self) -> Option<u64> {
        Some(self.length()?.saturating_sub(self.position))
    }

    /// The next bytes: `count` or more, unless the input ends sooner. It waits for no more than
    /// that, so that a live pipe's calls come out at once.
    pub(in crate::io) fn peek(&mut self, count: usize) -> io::Result<&[u8]> {
        while self.end - self.start < count.min(MAX_PEEK_BYTES) && !self.is_drained {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
            match self.origin.read(&mut self.buffer[self.end..][..READ_BYTES]) {
                Ok(0) => self.is_drained = true,
                Ok(count) => self.end += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => (),
                Err(error) => return Err(error),
            }
        }
        Ok(&self.buffer[self.start..self.end])
    }

    /// As [`Self::peek`], but from `offset` bytes ahead.
    pub(super) fn peek_at(&mut self, offset: usize, count: usize) -> io::Result<&[u8]> {
        Ok(self.peek(offset + count)?.get(offset..).unwrap_or_default())
    }

    /// As [`Self::peek`], but the mark of another file ends the input.
    pub(super) fn peek_in_part(&mut self, count: usize) -> io::Result<&[u8]> {
        let held = self.peek(count + MARK_BYTES)?.len();
        let bytes = &self.buffer[self.start..self.end];
        let decided = held - if self.is_drained { 0 } else { MARK_BYTES };
        let mut clear = self.searched_to.saturating_sub(self.position) as usize;
        if clear < decided {
            let found = Mark::find(&bytes[clear..], self.ignored_mark);
            clear = found.map_or(decided, |at| decided.min(clear + at));
            self.searched_to = self.position + clear as u64;
        }
        Ok(&bytes[..clear.min(decided)])
    }

    /// Spares the search for marks in the next bytes, if they end just where the file does.
    pub(super) fn trust_length(&mut self, bytes: u64) {
        if self.bytes_left() == Some(bytes) {
            self.searched_to = self.position + bytes;
        }
    }

    /// The mark of the file that begins here, if it has one. That mark then ends nothing.
    pub(super) fn enter_part(&mut self) -> io::Result<Option<Mark>> {
        let mark = Mark::at_start(self.peek(MARK_BYTES)?);
        self.searched_to = self.position + 1;
        // Matroska keeps a FLAC track's header, mark and all, inside its own.
        self.ignored_mark = (mark == Some(Mark::Matroska)).then_some(Mark::Flac);
        Ok(mark)
    }

    /// Passes bytes that have been peeked at.
    pub(in crate::io) fn consume(&mut self, count: usize) {
        let count = count.min(self.end - self.start);
        self.start += count;
        self.position += count as u64;
    }

    /// Passes `count` bytes. `false` if there were fewer.
    pub(in crate::io) fn skip(&mut self, mut count: u64) -> io::Result<bool> {
        while count > 0 {
            let step = count.min(self.peek(1)?.len() as u64);
            if step == 0 {
                return Ok(false);
            }
            self.consume(step as usize);
            count -= step;
        }
        Ok(true)
    }

    /// Moves within a file. A pipe must first be given to [`Self::spool`].
    pub(super) fn seek(&mut self, position: u64) -> io::Result<()> {
        let ahead = position.checked_sub(self.position);
        if let Some(ahead) = ahead.filter(|&ahead| ahead <= (self.end - self.start) as u64) {
            self.consume(ahead as usize);
            return Ok(());
        }
        let Origin::File { file, .. } = &mut self.origin else {
            return Err(io::ErrorKind::NotSeekable.into());
        };
        file.seek(SeekFrom::Start(position))?;
        (self.start, self.end, self.is_drained) = (0, 0, false);
        (self.position, self.searched_to) = (position, position);
        Ok(())
    }

    /// Copies the rest of a pipe to a file with no name, so that it can be read out of order.
    pub(super) fn spool(&mut self) -> Result<(), Problem> {
        if !self.is_pipe() {
            return Ok(());
        }
        let position = self.position;
        let mut file = tempfile::tempfile().map_err(Problem::NotSpooled)?;
        file.seek(SeekFrom::Start(position))?;
        let copied = io::copy(&mut self.take(MAX_SPOOLED_BYTES + 1), &mut file);
        if copied.map_err(Problem::NotSpooled)? > MAX_SPOOLED_BYTES {
            return Err(Problem::TooLongForPipe);
        }
        let length = self.position;
        self.origin = Origin::File { file, length };
        Ok(self.seek(position)?)
    }
}

impl Read for ByteSource {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.peek(1)?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl Origin {
    fn open(path: &Path) -> Result<Self, Problem> {
        if files::is_standard_stream(path) {
            if io::stdin().is_terminal() {
                return Err(Problem::Keyboard);
            }
            return Ok(Self::Pipe(Box::new(io::stdin())));
        }
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        let length = metadata.len();
        Ok(if metadata.is_file() {
            Self::File { file, length }
        } else {
            Self::Pipe(Box::new(file))
        })
    }

    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::File { file, .. } => file.read(buffer),
            Self::Pipe(pipe) => pipe.read(buffer),
            Self::Nothing => Ok(0),
        }
    }
}
