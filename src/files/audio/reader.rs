//! A recording of any length, a block at a time.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use symphonia::core::io::ReadOnlySource;

use super::compressed::Compressed;
use super::pcm::{Encoding, Layout, Pcm};
use super::wav::{self, Header};
use super::{AudioError, MAX_CHANNELS, Problem, Source};
use crate::files::store;
use crate::modem::SampleRate;

/// Enough of a file's start to tell its format.
const START_BYTES: u64 = 12;

pub struct Reader {
    path: PathBuf,
    source: Box<dyn Source + Send>,
    rate: SampleRate,
    channels: Vec<Vec<f32>>,
    frames_read: u64,
}

impl Reader {
    /// Opens a file in any common format, whatever its name.
    pub fn open(path: &Path) -> Result<Self, AudioError> {
        Self::open_or_raw(path, None)
    }

    /// With `raw_rate`, a file with no header is taken as signed 16-bit little-endian mono.
    pub fn open_or_raw(path: &Path, raw_rate: Option<SampleRate>) -> Result<Self, AudioError> {
        let source = File::open(path)
            .map_err(Problem::Io)
            .and_then(|file| file_source(file, raw_rate));
        Self::new(path, source)
    }

    /// Reads standard input as [`Self::open_or_raw`] reads a file.
    pub fn standard_input(raw_rate: Option<SampleRate>) -> Result<Self, AudioError> {
        Self::new(
            Path::new("standard input"),
            stream_source(io::stdin(), raw_rate),
        )
    }

    fn new(
        path: &Path,
        source: Result<Box<dyn Source + Send>, Problem>,
    ) -> Result<Self, AudioError> {
        let source = source.map_err(|problem| problem.in_file(path))?;
        let rate = SampleRate::new(source.rate_hz())
            .map_err(|_| Problem::Rate(source.rate_hz()).in_file(path))?;
        Ok(Self {
            path: path.to_owned(),
            source,
            rate,
            channels: Vec::new(),
            frames_read: 0,
        })
    }

    pub fn rate(&self) -> SampleRate {
        self.rate
    }

    /// How many samples each channel has, if the file says.
    pub fn frames(&self) -> Option<u64> {
        self.source.frames()
    }

    pub fn frames_read(&self) -> u64 {
        self.frames_read
    }

    /// From 0 to 1, if the length is known.
    pub fn progress(&self) -> Option<f64> {
        Some((self.frames_read as f64 / self.frames()?.max(1) as f64).min(1.0))
    }

    /// The next samples of each channel, or `None` at the end.
    pub fn next_block(&mut self) -> Result<Option<&[Vec<f32>]>, AudioError> {
        let problem = match self.source.read(&mut self.channels) {
            Ok(true) if self.channels.len() > MAX_CHANNELS => {
                Problem::TooManyChannels(self.channels.len())
            }
            Ok(true) => {
                self.frames_read += self.channels.first().map_or(0, Vec::len) as u64;
                return Ok(Some(&self.channels));
            }
            Ok(false) if self.frames_read == 0 => Problem::Empty,
            Ok(false) => return Ok(None),
            Err(problem) => problem,
        };
        Err(problem.in_file(&self.path))
    }

    /// Ask at the end: what was wrong with a file that could still be read, such as a cut.
    pub fn warning(&self) -> Option<String> {
        Some(format!(
            "{} {}",
            self.path.display(),
            self.source.warning()?
        ))
    }
}

fn read_start(input: &mut impl Read) -> Result<Vec<u8>, Problem> {
    let mut start = Vec::new();
    input.take(START_BYTES).read_to_end(&mut start)?;
    if start.is_empty() {
        Err(Problem::Empty)
    } else {
        Ok(start)
    }
}

/// Whether a file begins as a compressed format does. An MP3 without a tag has no sure mark.
fn has_mark(start: &[u8]) -> bool {
    let marks: [&[u8]; 5] = [b"fLaC", b"OggS", b"ID3", b"FORM", b"\x1a\x45\xdf\xa3"];
    marks.iter().any(|mark| start.starts_with(mark)) || start.get(4..8) == Some(b"ftyp")
}

const fn raw_layout(rate: SampleRate) -> Layout {
    Layout {
        encoding: Encoding::I16,
        is_big_endian: false,
        channels: 1,
        rate_hz: rate.hz(),
    }
}

fn file_source(
    mut file: File,
    raw_rate: Option<SampleRate>,
) -> Result<Box<dyn Source + Send>, Problem> {
    let metadata = file.metadata()?;
    if !metadata.is_file() {
        return stream_source(file, raw_rate);
    }
    let start = read_start(&mut file)?;
    file.rewind()?;
    if wav::is_wav(&start) {
        if let Some(header) = Header::read(&mut file)? {
            return Ok(Box::new(header.samples(file)?));
        }
        file.rewind()?;
    } else if let Some(rate) = raw_rate.filter(|_| !has_mark(&start)) {
        return Ok(Box::new(Pcm::new(
            file,
            raw_layout(rate),
            Some(metadata.len()),
            None,
        )));
    }
    compressed(&start, Box::new(file))
}

/// A pipe can't go back to mend its header, so a WAV's stated length is not believed.
fn stream_source(
    mut input: impl Read + Send + Sync + 'static,
    raw_rate: Option<SampleRate>,
) -> Result<Box<dyn Source + Send>, Problem> {
    let start = read_start(&mut input)?;
    let mut input = Cursor::new(start.clone()).chain(input);
    let layout = if wav::is_wav(&start) {
        let header = Header::read(&mut input)?;
        Some(
            header
                .ok_or(Problem::Unsupported("compressed WAV in a pipe"))?
                .layout,
        )
    } else {
        raw_rate.filter(|_| !has_mark(&start)).map(raw_layout)
    };
    match layout {
        Some(layout) => Ok(Box::new(Pcm::new(input, layout, None, None))),
        None => compressed(&start, Box::new(ReadOnlySource::new(input))),
    }
}

/// The search for MP3 frames finds false ones in any data, so without a mark a failure means
/// "not audio".
fn compressed(
    start: &[u8],
    input: Box<dyn symphonia::core::io::MediaSource>,
) -> Result<Box<dyn Source + Send>, Problem> {
    let is_marked = has_mark(start) || wav::is_wav(start);
    let is_text = start.starts_with(b"\xff\xfe") && store::decode_text(start).is_some();
    match Compressed::open(input) {
        Ok(source) if !is_text => Ok(Box::new(source)),
        Err(Problem::NotAudio) if is_marked => Err(Problem::Damaged("no audio was found in it")),
        Err(problem) if is_marked => Err(problem),
        _ => Err(Problem::NotAudio),
    }
}
