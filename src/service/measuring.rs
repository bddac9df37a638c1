//! What a report is made from: a recording measured, or a log read, in bounded memory.
//!
//! Each function calls `watch` after every block of audio, which may show progress or stop it.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use crate::check::{Calibrator, ClockError, SoundCardClock};
use crate::dsp::Samples;
use crate::dsp::channels::fan_out;
use crate::io::audio::{self, AudioError, ByteSource, Reader};
use crate::io::call_log::{self, CallLogFile, LogError};
use crate::io::files::{self, FileError};
use crate::signals::{Analyzer, Measurement, Options, merge_channels};

/// The results are held, so that they can be put in order. This bounds their memory.
const MAX_SIGNALS: usize = 20_000;
static SILENCE: [f32; 4096] = [0.0; 4096];

#[derive(Debug, thiserror::Error)]
pub enum SourceError {
    #[error(transparent)]
    Audio(#[from] AudioError),
    #[error(transparent)]
    Log(#[from] LogError),
    #[error(transparent)]
    SoundCardClock(#[from] ClockError),
    #[error("{} is neither audio in a known format nor a log from `ch70 decode --json`", .0.display())]
    Neither(PathBuf),
    #[error("the recording has over {MAX_SIGNALS} signals, which is the limit; cut it into parts")]
    TooManySignals,
    #[error("stopped before the end")]
    Stopped,
}

/// A file that can be audited.
pub enum Calls {
    Recording(Box<Reader>),
    Log(CallLogFile),
}

impl Calls {
    /// Tells a recording from a log by what it holds.
    pub fn open(path: &Path) -> Result<Self, SourceError> {
        let (mut input, name) = (ByteSource::open(path)?, files::input_name(path));
        // A pipe can be read only once, so its first bytes must decide.
        if input.is_pipe() {
            if input.is_text()? {
                return Ok(Self::Log(call_log::read_log_from(input, name)?));
            }
            return match Reader::new(input, None) {
                Err(AudioError::NotAudio(path)) => Err(SourceError::Neither(path)),
                reader => Ok(Self::Recording(Box::new(reader?))),
            };
        }
        let as_audio = match Reader::open(path) {
            Ok(reader) => return Ok(Self::Recording(Box::new(reader))),
            Err(error) => error,
        };
        let ending = path.extension().unwrap_or_default();
        let is_named_as_audio = audio::EXTENSIONS
            .iter()
            .any(|audio| ending.eq_ignore_ascii_case(audio));
        match (call_log::read_log(path), as_audio) {
            (Ok(log), _) if !log.calls.is_empty() => Ok(Self::Log(log)),
            (_, as_audio) if is_named_as_audio => Err(as_audio.into()),
            (Err(LogError::File(FileError::NotText { path })), AudioError::NotAudio(_)) => {
                Err(SourceError::Neither(path))
            }
            (Err(LogError::File(FileError::NotText { .. })), as_audio) => Err(as_audio.into()),
            (log, _) => Ok(Self::Log(log?)),
        }
    }
}

/// Every signal on any channel, once, in order of their starts. Pass them through
/// `audit::Call::measured` for an audit.
pub fn measure(
    reader: &mut Reader,
    options: Options,
    watch: impl FnMut(&Reader) -> ControlFlow<()>,
) -> Result<Vec<Measurement>, SourceError> {
    reader.widen();
    let stream = reader.stream();
    let start = || (Analyzer::new(stream, options), Vec::new());
    let lose = |(analyzer, _): &mut (Analyzer, _)| analyzer.samples_lost();
    let channels = read_channels(reader, watch, start, lose, |(analyzer, found), samples| {
        found.extend(analyzer.push(samples));
        if found.len() > MAX_SIGNALS {
            Err(SourceError::TooManySignals)
        } else {
            Ok(())
        }
    })?;
    let found = channels.into_iter().map(|(analyzer, mut found)| {
        found.extend(analyzer.finish());
        found
    });
    let mut found = merge_channels(found);
    for measurement in &mut found {
        measurement.is_generated = reader.is_generated();
    }
    Ok(found)
}

/// The recording card's clock, from the channel that holds the reference tone best.
pub fn calibrate(
    reader: &mut Reader,
    reference_hz: f64,
    reference_uncertainty_ppm: f64,
    watch: impl FnMut(&Reader) -> ControlFlow<()>,
) -> Result<SoundCardClock, SourceError> {
    let rate = reader.rate();
    let start = || Calibrator::new(rate, reference_hz, reference_uncertainty_ppm);
    let push = |calibrator: &mut Calibrator, samples: Samples| {
        calibrator.push(samples.audio());
        Ok(())
    };
    let channels = read_channels(reader, watch, start, |_| (), push)?;
    let doubt = |clock: &Result<SoundCardClock, ClockError>| {
        clock.map_or(f64::INFINITY, SoundCardClock::uncertainty_ppm)
    };
    let best = channels
        .into_iter()
        .map(Calibrator::finish)
        .min_by(|a, b| doubt(a).total_cmp(&doubt(b)));
    Ok(best.unwrap_or(Err(ClockError::NoReference(reference_hz)))?)
}

/// Gives each channel's samples to a listener of its own, and tells each where audio was lost.
fn read_channels<Listener>(
    reader: &mut Reader,
    mut watch: impl FnMut(&Reader) -> ControlFlow<()>,
    mut start: impl FnMut() -> Listener,
    lose: impl Fn(&mut Listener),
    mut push: impl FnMut(&mut Listener, Samples) -> Result<(), SourceError>,
) -> Result<Vec<Listener>, SourceError> {
    let mut listeners = Vec::new();
    let mut frames = 0;
    while reader.next_block()?.is_some() {
        let block = reader.samples();
        if reader.follows_loss() {
            listeners.iter_mut().for_each(&lose);
        }
        let known = listeners.len();
        let pairs = fan_out(&mut listeners, &block, |_| start());
        for (index, (listener, &samples)) in pairs.enumerate() {
            // A channel that begins late is brought up to the present with silence.
            let missed = if index < known { 0 } else { frames };
            for done in (0..missed).step_by(SILENCE.len()) {
                push(listener, SILENCE[..SILENCE.len().min(missed - done)].into())?;
            }
            push(listener, samples)?;
        }
        frames += block[0].audio().len();
        if watch(reader).is_break() {
            return Err(SourceError::Stopped);
        }
    }
    Ok(listeners)
}
