//! The job that measures a clip, a file of any length, or the live input.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, SyncSender};

use super::job::{BackgroundJob, JobContext, Supervisor};
use super::measuring;
use super::stop::Stop;
use crate::dsp::Clip;
use crate::io::audio::Reader;
use crate::signals::{Analyzer, Measurement, Options};

/// About half a minute of live audio may wait to be measured.
const MAX_WAITING_BLOCKS: usize = 1000;
const PROGRESS_STEP: f32 = 0.01;

#[derive(Clone)]
pub enum Subject {
    Clip(Clip),
    File(PathBuf),
    Live,
}

pub enum Piece {
    Audio(Clip),
    /// The input lost samples here.
    Loss,
}

#[derive(Default)]
pub struct Progress {
    /// Since it was last taken.
    pub found: Vec<Measurement>,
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
        let live = matches!(subject, Subject::Live).then_some(live);
        let work = move |job: &JobContext<Progress>| match subject {
            Subject::Clip(clip) => measure_clip(&clip, options, job),
            Subject::File(path) => measure_file(&path, options, job),
            Subject::Live => measure_blocks(blocks.iter().map(|it| (it, 0.0)), options, job),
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

fn report(job: &JobContext<Progress>, found: Vec<Measurement>, fraction: f32) -> ControlFlow<()> {
    if !found.is_empty() || fraction >= job.update(|it| it.fraction) + PROGRESS_STEP {
        job.report(|progress| {
            progress.found.extend(found);
            progress.fraction = fraction;
        });
    }
    job.stop.flow()
}

fn measure_clip(clip: &Clip, options: Options, job: &JobContext<Progress>) -> Result<(), String> {
    let seconds = clip.samples.chunks(clip.rate.samples(1.0));
    let count = seconds.len() as f32;
    let blocks = seconds.enumerate().map(|(index, second)| {
        let block = Clip::new(clip.rate, second.to_vec());
        (Piece::Audio(block), index as f32 / count)
    });
    measure_blocks(blocks, options, job)
}

fn measure_blocks(
    blocks: impl Iterator<Item = (Piece, f32)>,
    options: Options,
    job: &JobContext<Progress>,
) -> Result<(), String> {
    let mut blocks = blocks
        .skip_while(|(piece, _)| matches!(piece, Piece::Loss))
        .peekable();
    let Some(&(Piece::Audio(Clip { rate, .. }), _)) = blocks.peek() else {
        return Ok(());
    };
    let mut analyzer = Analyzer::new(rate, options);
    for (piece, fraction) in blocks {
        let Piece::Audio(block) = piece else {
            analyzer.samples_lost();
            continue;
        };
        if block.rate != rate {
            return Err("the input's sample rate changed; start measuring again".into());
        }
        if report(job, analyzer.push(&block.samples), fraction).is_break() {
            return Ok(());
        }
    }
    let _ = report(job, analyzer.finish(), 1.0);
    Ok(())
}

fn measure_file(path: &Path, options: Options, job: &JobContext<Progress>) -> Result<(), String> {
    let mut reader = Reader::open(path).map_err(|error| error.to_string())?;
    let watch = |reader: &Reader| report(job, Vec::new(), reader.progress().unwrap_or(0.0) as f32);
    let found =
        measuring::measure(&mut reader, options, watch).map_err(|error| error.to_string())?;
    let _ = report(job, found, 1.0);
    reader.warning().map_or(Ok(()), Err)
}
