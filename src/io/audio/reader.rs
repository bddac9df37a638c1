//! A recording of any length, a block at a time, at one sample rate. One of IQ reads as the audio of
//! one of its channels, with that channel's IQ beside it.

use std::path::Path;

use super::error::{AudioError, Problem};
use super::flaw::{Flaw, Flaws};
use super::input::ByteSource;
use super::parts::Parts;
use super::source::{Block, Piece};
use crate::dsp::rate::SampleRate;
use crate::dsp::{Resampler, Samples, Stream};
use crate::io::iq::{self, Opened, Request, TunedFile};
use crate::signals::{self, Signal, usual_channels};

/// A longer gap is more likely a damaged time stamp than lost audio.
const MAX_GAP_S: f64 = 600.0;
/// The longest block of silence, so that a gap needs no more memory than audio does.
const SILENT_FRAMES: usize = 32 * 1024;

enum Origin {
    Audio(Box<Parts>),
    Iq(Box<TunedFile>),
}

pub struct Reader {
    origin: Origin,
    rate: SampleRate,
    stated_frames: Option<u64>,
    /// What was read early, and comes after any silence that is owed.
    waiting: Option<Piece>,
    owed_silence_s: f64,
    /// For a part whose rate is not the first part's.
    resampler: Option<Resampler>,
    channels: Vec<Vec<f32>>,
    frames_read: u64,
    flaws: Flaws,
    follows_loss: bool,
}

impl Reader {
    /// Opens a file in any common format, whatever its name. `-` is standard input.
    pub fn open(path: &Path) -> Result<Self, AudioError> {
        Self::open_as(path, Request::default(), signals::ALL)
    }

    /// IQ is tuned by default to where the `signals` are. For what is not IQ, a rate is `raw_rate`.
    pub fn open_as(
        path: &Path,
        stated: Request,
        signals: &[&dyn Signal],
    ) -> Result<Self, AudioError> {
        match iq::open(path, stated, &usual_channels(signals))? {
            Opened::Iq(file) => Ok(Self::at_start(Origin::Iq(file), crate::dsp::iq::RATE)),
            Opened::Other(input) => {
                let rate = |hz: f64| {
                    let hz = hz.round() as u32;
                    SampleRate::new(hz).map_err(|_| Problem::Rate(hz).in_file(input.name()))
                };
                let raw_rate = stated.rate_hz.map(rate).transpose()?;
                Self::new(input, raw_rate)
            }
        }
    }

    /// With `raw_rate`, an input with no header is taken as signed 16-bit little-endian mono.
    pub fn new(input: ByteSource, raw_rate: Option<SampleRate>) -> Result<Self, AudioError> {
        let name = input.name().to_owned();
        Self::begin(input, raw_rate).map_err(|problem| problem.in_file(&name))
    }

    fn at_start(origin: Origin, rate: SampleRate) -> Self {
        Self {
            origin,
            rate,
            stated_frames: None,
            waiting: None,
            owed_silence_s: 0.0,
            resampler: None,
            channels: Vec::new(),
            frames_read: 0,
            flaws: Flaws::default(),
            follows_loss: false,
        }
    }

    /// Reads as far as the first audio, which sets the rate.
    fn begin(input: ByteSource, raw_rate: Option<SampleRate>) -> Result<Self, Problem> {
        let parts = Parts::new(input, raw_rate)?;
        let mut reader = Self::at_start(Origin::Audio(parts.into()), SampleRate::DEFAULT);
        let first = loop {
            let piece = reader.next_piece()?.ok_or(Problem::Empty)?;
            if let Some(block) = reader.account_for(piece) {
                break block;
            }
        };
        reader.rate = first.usable_rate()?;
        if let Origin::Audio(parts) = &reader.origin {
            reader.stated_frames = parts.frames();
        }
        reader.channels.resize(first.channels.len(), Vec::new());
        reader.waiting = Some(Piece::Audio(first));
        Ok(reader)
    }

    /// What messages call the recording.
    pub fn name(&self) -> &Path {
        self.input().name()
    }

    pub fn stream(&self) -> Stream {
        match &self.origin {
            Origin::Audio(_) => Stream::Audio(self.rate),
            Origin::Iq(file) => Stream::Iq(file.tuning()),
        }
    }

    /// Gives IQ the wide view that measuring needs. Call before the first block.
    pub fn widen(&mut self) {
        if let Origin::Iq(file) = &mut self.origin {
            file.widen();
        }
    }

    pub fn rate(&self) -> SampleRate {
        self.rate
    }

    /// About how many samples each channel has, if the file says.
    pub fn frames(&self) -> Option<u64> {
        self.stated_frames
    }

    pub fn frames_read(&self) -> u64 {
        self.frames_read
    }

    /// From 0 to 1, unless it is a pipe.
    pub fn progress(&self) -> Option<f64> {
        self.input().progress()
    }

    /// The next samples of each channel, or `None` at the end. Where files were joined, the number
    /// of channels may change.
    pub fn next_block(&mut self) -> Result<Option<&[Vec<f32>]>, AudioError> {
        self.follows_loss = false;
        loop {
            let next = if let Origin::Iq(file) = &mut self.origin {
                let has_more = file.advance()?;
                self.follows_loss = file.follows_loss();
                has_more.then(|| vec![file.block().audio.clone()])
            } else {
                let next = self.next_channels();
                next.map_err(|problem| problem.in_file(self.name()))?
            };
            let Some(channels) = next else {
                return Ok(None);
            };
            if let Some(frames @ 1..) = channels.first().map(Vec::len) {
                self.frames_read += frames as u64;
                self.channels = channels;
                return Ok(Some(&self.channels));
            }
        }
    }

    /// What [`Self::next_block`] gave last.
    pub fn block(&self) -> &[Vec<f32>] {
        &self.channels
    }

    /// The same, as decoders and meters take it.
    pub fn samples(&self) -> Vec<Samples<'_>> {
        match &self.origin {
            Origin::Audio(_) => self.channels.iter().map(Samples::from).collect(),
            Origin::Iq(file) => vec![Samples::Iq(file.block())],
        }
    }

    /// Whether audio was lost between that block and the one before it.
    pub fn follows_loss(&self) -> bool {
        self.follows_loss
    }

    /// Ask at the end: whether the file says that ch70 computed it.
    pub fn is_generated(&self) -> bool {
        self.input().is_generated
    }

    /// Ask at the end: what was wrong with a file that could still be read, such as a cut.
    pub fn warning(&self) -> Option<String> {
        let flaws = match &self.origin {
            Origin::Audio(_) => self.flaws.message()?,
            Origin::Iq(file) => file.flaws()?,
        };
        Some(format!("{} {flaws}", self.name().display()))
    }

    fn input(&self) -> &ByteSource {
        match &self.origin {
            Origin::Audio(parts) => &parts.input,
            Origin::Iq(file) => file.input(),
        }
    }

    fn next_piece(&mut self) -> Result<Option<Piece>, Problem> {
        match &mut self.origin {
            Origin::Audio(parts) => parts.next(),
            Origin::Iq(_) => Ok(None),
        }
    }

    /// `None` at the end, and no samples if something other than audio came next.
    fn next_channels(&mut self) -> Result<Option<Vec<Vec<f32>>>, Problem> {
        let silent_frames = self.rate.samples(self.owed_silence_s).min(SILENT_FRAMES);
        if silent_frames > 0 {
            self.owed_silence_s -= self.rate.seconds(silent_frames as u64);
            return Ok(Some(vec![vec![0.0; silent_frames]; self.channels.len()]));
        }
        let piece = match self.waiting.take() {
            None => self.next_piece()?,
            waiting => waiting,
        };
        let is_interrupted = |resampler: &mut Resampler| match &piece {
            Some(Piece::Audio(block)) => !resampler.takes(block.rate_hz, block.channels.len()),
            _ => true,
        };
        if let Some(resampler) = self.resampler.take_if(is_interrupted) {
            self.waiting = piece;
            return Ok(Some(resampler.finish()));
        }
        match piece.map(|piece| self.account_for(piece)) {
            Some(Some(block)) => self.convert(block).map(Some),
            Some(None) => Ok(Some(Vec::new())),
            None => Ok(None),
        }
    }

    /// Notes a loss or a flaw, and passes audio on. Silence keeps later calls at their times.
    fn account_for(&mut self, piece: Piece) -> Option<Block> {
        let at_s = self.rate.seconds(self.frames_read) + self.owed_silence_s.max(0.0);
        self.follows_loss |= match &piece {
            Piece::Audio(_) => false,
            Piece::Lost { .. } => true,
            Piece::Flaw(flaw) => flaw.is_loss(),
        };
        match piece {
            Piece::Audio(block) => return Some(block),
            Piece::Lost { seconds } if seconds <= MAX_GAP_S => {
                self.flaws.add_loss(seconds, at_s);
                self.owed_silence_s += seconds;
            }
            Piece::Lost { .. } => self.flaws.add(&Flaw::Jump, at_s),
            Piece::Flaw(flaw) => self.flaws.add(&flaw, at_s),
        }
        None
    }

    fn convert(&mut self, block: Block) -> Result<Vec<Vec<f32>>, Problem> {
        let (from, to) = (block.usable_rate()?, self.rate);
        if from == to {
            return Ok(block.channels);
        }
        let resampler = match &mut self.resampler {
            Some(resampler) => resampler,
            None => {
                let (from_hz, to_hz) = (from.hz(), to.hz());
                let at_s = to.seconds(self.frames_read);
                self.flaws.add(&Flaw::Rate { from_hz, to_hz }, at_s);
                self.resampler
                    .insert(Resampler::new(from, to, block.channels.len()))
            }
        };
        Ok(resampler.push(&block.channels))
    }
}
