//! The job that measures a clip, a file of any length, or the live input.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, SyncSender};
use std::time::Duration;

use super::job::{BackgroundJob, JobContext, Supervisor};
use super::measured::Measured;
use super::measuring;
use super::sound::OwnSound;
use super::stop::Stop;
use crate::dsp::{Clip, Losses, SampleHistory};
use crate::io::audio::Reader;
use crate::signals::{Analyzer, Measurement, Options};

/// About half a minute of live audio may wait to be measured.
const MAX_WAITING_BLOCKS: usize = 1000;
const PROGRESS_STEP: f32 = 0.01;
/// The longest lawful alarm signal, and the time that it takes to be reported.
const LIVE_HISTORY_S: f64 = 75.0;
/// A loss this near may have touched a signal, which its excerpt alone wouldn't show.
const LOSS_REACH_S: f64 = 5.0;

#[derive(Clone)]
pub enum Subject {
    Clip(Clip),
    File(PathBuf),
    /// Each signal keeps its audio, up to this many samples in all.
    Live {
        room: usize,
    },
    /// Signals that were heard earlier.
    Heard(Vec<Measured>),
}

pub enum Piece {
    Audio(Clip),
    /// The input lost samples here.
    Loss,
    /// Whether ch70 is playing from here on.
    Sounding(bool),
}

#[derive(Default)]
pub struct Progress {
    /// Since it was last taken.
    pub found: Vec<Measured>,
    pub fraction: f32,
}

/// Dropping it stops the work.
pub struct MeasureJob {
    job: BackgroundJob<Result<(), String>, Progress>,
    live: Option<SyncSender<Piece>>,
}

impl MeasureJob {
    pub fn start(supervisor: &Supervisor, subject: Subject, options: Options) -> Self {
        let (live, blocks) = mpsc::sync_channel(MAX_WAITING_BLOCKS);
        let live = matches!(subject, Subject::Live { .. }).then_some(live);
        let work = move |job: &JobContext<Progress>| match subject {
            Subject::Clip(clip) => measure_clip(&clip, options, job),
            Subject::File(path) => measure_file(&path, options, job),
            Subject::Live { room } => measure_live(blocks.iter(), room, options, job),
            Subject::Heard(signals) => measure_again(signals, options, job),
        };
        let job = BackgroundJob::with_progress("measuring", supervisor, Stop::default(), work);
        Self { job, live }
    }

    pub fn is_live(&self) -> bool {
        self.live.is_some()
    }

    /// Takes the next of the live audio. Returns `false` if it had to be dropped.
    pub fn push(&self, piece: Piece) -> bool {
        self.live
            .as_ref()
            .is_none_or(|live| live.try_send(piece).is_ok())
    }

    /// Ends the live audio. What is still sounding is measured as far as it got.
    pub fn end_live(&mut self) {
        self.live = None;
    }

    /// The progress, and the outcome once that progress is the last.
    pub fn poll(&self) -> (Progress, Option<Result<(), String>>) {
        let outcome = self.job.outcome();
        let progress = self.job.edit_progress(|it| Progress {
            found: std::mem::take(&mut it.found),
            fraction: it.fraction,
        });
        (progress, outcome)
    }
}

fn report(job: &JobContext<Progress>, found: Vec<Measured>, fraction: f32) -> ControlFlow<()> {
    if !found.is_empty() || fraction >= job.update(|it| it.fraction) + PROGRESS_STEP {
        job.report(|progress| {
            progress.found.extend(found);
            progress.fraction = fraction;
        });
    }
    job.stop.flow()
}

fn measured(found: Vec<Measurement>, options: Options) -> Vec<Measured> {
    found
        .into_iter()
        .map(|it| Measured::new(it, options))
        .collect()
}

fn measure_clip(clip: &Clip, options: Options, job: &JobContext<Progress>) -> Result<(), String> {
    let mut analyzer = Analyzer::new(clip.rate, options);
    let seconds = clip.samples.chunks(clip.rate.samples(1.0));
    let count = seconds.len() as f32;
    for (index, second) in seconds.enumerate() {
        let found = measured(analyzer.push(second), options);
        if report(job, found, index as f32 / count).is_break() {
            return Ok(());
        }
    }
    let _ = report(job, measured(analyzer.finish(), options), 1.0);
    Ok(())
}

/// Reports them all at once, to take the place of what they were.
fn measure_again(
    signals: Vec<Measured>,
    options: Options,
    job: &JobContext<Progress>,
) -> Result<(), String> {
    let (count, mut found) = (signals.len() as f32, Vec::new());
    for signal in signals {
        found.push(signal.again(options));
        if report(job, Vec::new(), found.len() as f32 / count).is_break() {
            return Ok(());
        }
    }
    let _ = report(job, found, 1.0);
    Ok(())
}

/// What a live signal needs besides its figures.
struct LiveStream {
    history: SampleHistory,
    losses: Losses,
    own_sound: OwnSound,
    room: usize,
    options: Options,
}

impl LiveStream {
    fn complete(&mut self, found: Vec<Measurement>) -> Vec<Measured> {
        let mut found = measured(found, self.options);
        for signal in &mut found {
            let Measurement { start_s, end_s, .. } = signal.measurement;
            let age = Duration::from_secs_f64((self.history.end_s() - end_s).max(0.0));
            signal.received_at = Some(jiff::Timestamp::now() - age);
            signal.is_own = self.own_sound.holds(start_s..end_s);
            if self.room > 0
                && !self
                    .losses
                    .any_between(start_s - LOSS_REACH_S, end_s + LOSS_REACH_S)
            {
                signal.keep_audio(&self.history);
                self.room = self.room.saturating_sub(signal.kept_samples());
            }
        }
        found
    }
}

fn measure_live(
    pieces: impl Iterator<Item = Piece>,
    room: usize,
    options: Options,
    job: &JobContext<Progress>,
) -> Result<(), String> {
    let mut pieces = pieces
        .skip_while(|it| !matches!(it, Piece::Audio(_)))
        .peekable();
    let Some(&Piece::Audio(Clip { rate, .. })) = pieces.peek() else {
        return Ok(());
    };
    let mut analyzer = Analyzer::new(rate, options);
    let mut live = LiveStream {
        history: SampleHistory::new(rate, LIVE_HISTORY_S),
        losses: Losses::default(),
        own_sound: OwnSound::default(),
        room,
        options,
    };
    for piece in pieces {
        match piece {
            Piece::Sounding(is_on) => live.own_sound.note(live.history.end_s(), is_on),
            Piece::Loss => {
                live.losses.add(live.history.end_s());
                analyzer.samples_lost();
            }
            Piece::Audio(block) if block.rate != rate => {
                return Err("the input's sample rate changed; start measuring again".into());
            }
            Piece::Audio(block) => {
                live.history.push(&block.samples);
                if report(job, live.complete(analyzer.push(&block.samples)), 0.0).is_break() {
                    return Ok(());
                }
            }
        }
    }
    let _ = report(job, live.complete(analyzer.finish()), 1.0);
    Ok(())
}

fn measure_file(path: &Path, options: Options, job: &JobContext<Progress>) -> Result<(), String> {
    let mut reader = Reader::open(path).map_err(|error| error.to_string())?;
    let watch = |reader: &Reader| report(job, Vec::new(), reader.progress().unwrap_or(0.0) as f32);
    let found =
        measuring::measure(&mut reader, options, watch).map_err(|error| error.to_string())?;
    let _ = report(job, measured(found, options), 1.0);
    reader.warning().map_or(Ok(()), Err)
}
