//! The job behind the RF page: a capture's waterfall, with one of its channels decoded and measured.
//!
//! It has a tuner of its own, so that choosing a channel moves nobody else who shares the SDR.

use std::error::Error;
use std::mem::take;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use num_complex::Complex32;

use super::job::{BackgroundJob, JobContext, Supervisor};
use super::sound::{Block, News, Sound, Tap};
use super::stop::Stop;
use crate::dsp::iq::waterfall::{Row, Waterfall};
use crate::dsp::iq::{IqBlock, Tuner, Tuning};
use crate::dsp::{Samples, Stream};
use crate::io::iq::{self, Format, Opened, Request, SigmfRecorder};
use crate::io::sdr::Sdr;
use crate::io::sound::Radio;
use crate::signals::{ALL, Analyzer, Decoders, Measurement, Message, Options, usual_channels};

const LIVE_ROW_S: f64 = 0.05;
const FILE_ROW_S: f64 = 0.02;
/// While the page isn't looked at, the oldest beyond this many are dropped.
const MOST_WAITING: usize = 1000;

/// What the page asks of a live view. It may change at any time.
#[derive(Clone, Default, PartialEq)]
pub struct Wishes {
    /// Only its channel and mode count.
    pub request: Request,
    pub options: Options,
    pub recording: Option<PathBuf>,
}

#[derive(Clone, Default)]
pub struct View {
    pub tuning: Option<Tuning>,
    /// The newest first.
    pub rows: Vec<Row>,
    pub row_s: f64,
    /// How much of a file has been read.
    pub fraction: f32,
    pub dongle: Option<Arc<str>>,
    pub seconds: f64,
    pub clipped: u64,
    pub last_clipped_s: Option<f64>,
    pub losses: u64,
    pub lost_s: f64,
    /// Why nothing comes, or why the channel that is asked for isn't heard.
    pub problem: Option<String>,
    pub is_recording: bool,
}

/// What has happened since it was last taken.
#[derive(Default)]
pub struct Found {
    pub measurements: Vec<Measurement>,
    pub messages: Vec<Message>,
    /// Where a recording was saved, or why it ended.
    pub recorded: Option<Result<PathBuf, String>>,
}

#[derive(Default)]
struct Board {
    wishes: Option<Wishes>,
    view: View,
    found: Found,
}

/// Dropping it stops the work, and completes any recording.
pub struct RfView(BackgroundJob<(), Board>);

impl RfView {
    /// Reads the whole file once.
    pub fn of_file(supervisor: &Supervisor, path: PathBuf, wishes: Wishes) -> Self {
        Self::start(supervisor, move |job| read_file(&path, &wishes, job))
    }

    pub fn live(supervisor: &Supervisor, sound: &Sound, sdr: Sdr, wishes: Wishes) -> Self {
        let input = sound.sdr_input(sdr);
        Self::start(supervisor, move |job| {
            let input = input.recv()??;
            Live::new(wishes, job).follow(input.tap());
            Ok(())
        })
    }

    fn start(
        supervisor: &Supervisor,
        work: impl FnOnce(&JobContext<Board>) -> Result<(), Box<dyn Error>> + Send + 'static,
    ) -> Self {
        let work = |job: &JobContext<Board>| {
            if let Err(error) = work(job) {
                job.report(|board| board.view.problem = Some(error.to_string()));
            }
        };
        let name = "the RF view";
        Self(BackgroundJob::with_progress(
            name,
            supervisor,
            Stop::default(),
            work,
        ))
    }

    pub fn wish(&self, wishes: Wishes) {
        self.0.edit_progress(|board| board.wishes = Some(wishes));
    }

    /// What it has shown stays.
    pub fn stop(&self) {
        self.0.stop();
    }

    pub fn is_running(&self) -> bool {
        self.0.is_running()
    }

    pub fn poll(&self) -> (View, Found) {
        self.0
            .edit_progress(|board| (board.view.clone(), take(&mut board.found)))
    }
}

/// Every decoder and meter, on one channel.
struct Listeners {
    analyzer: Analyzer,
    decoders: Decoders,
}

impl Listeners {
    fn new(tuning: Tuning, options: Options) -> Self {
        Self {
            analyzer: Analyzer::new(Stream::Iq(tuning), options),
            decoders: Decoders::new(ALL, Stream::Iq(tuning)),
        }
    }

    fn hear(&mut self, block: &IqBlock, follows_loss: bool, job: &JobContext<Board>) {
        if follows_loss {
            self.analyzer.samples_lost();
        }
        let measurements = self.analyzer.push(Samples::Iq(block));
        let received = self.decoders.push([Samples::Iq(block)]);
        post(measurements, received.into_iter().map(|it| it.message), job);
    }

    fn finish(self, job: &JobContext<Board>) {
        let messages = self.decoders.finish().into_iter().map(|it| it.message);
        post(self.analyzer.finish(), messages, job);
    }
}

fn post(measured: Vec<Measurement>, read: impl Iterator<Item = Message>, job: &JobContext<Board>) {
    fn keep<T>(kept: &mut Vec<T>, new: impl IntoIterator<Item = T>) {
        kept.extend(new);
        kept.drain(..kept.len().saturating_sub(MOST_WAITING));
    }
    job.update(|board| {
        keep(&mut board.found.measurements, measured);
        keep(&mut board.found.messages, read);
    });
}

impl View {
    fn take(&mut self, block: &IqBlock, waterfall: Option<&Waterfall>) {
        let rate_hz = block.tuning.coverage.rate_hz;
        self.seconds += block.captured as f64 / rate_hz;
        self.clipped += block.clipped;
        if block.clipped > 0 {
            self.last_clipped_s = Some(self.seconds);
        }
        if let Some(waterfall) = waterfall {
            self.rows = waterfall.rows();
            self.row_s = waterfall.row_samples() as f64 / rate_hz;
        }
    }
}

fn read_file(path: &Path, wishes: &Wishes, job: &JobContext<Board>) -> Result<(), Box<dyn Error>> {
    let Opened::Iq(mut file) = iq::open(path, wishes.request, &usual_channels(ALL))? else {
        return Err(format!("{} isn't named as IQ; choose its format", path.display()).into());
    };
    file.widen();
    let tuning = file.tuning();
    let mut waterfall = Waterfall::new((FILE_ROW_S * tuning.coverage.rate_hz) as usize, true);
    let mut listeners = Listeners::new(tuning, wishes.options);
    while !job.stop.is_set() && file.advance()? {
        let has_row = waterfall.push(file.captured());
        listeners.hear(file.block(), file.follows_loss(), job);
        job.update(|Board { view, .. }| {
            view.take(file.block(), has_row.then_some(&waterfall));
            view.tuning = Some(tuning);
            view.fraction = file.input().progress().unwrap_or(0.0) as f32;
        });
    }
    listeners.finish(job);
    let flaws = file.flaws().map(|it| format!("{} {it}", path.display()));
    flaws.map_or(Ok(()), |flaws| Err(flaws.into()))
}

struct Live<'a> {
    job: &'a JobContext<Board>,
    wishes: Wishes,
    waterfall: Option<Waterfall>,
    /// With what it was made for.
    channel: Option<((Tuning, Options), Tuner, Listeners)>,
    recorder: Option<(PathBuf, SigmfRecorder)>,
    samples: Vec<Complex32>,
}

impl<'a> Live<'a> {
    fn new(wishes: Wishes, job: &'a JobContext<Board>) -> Self {
        Self {
            job,
            wishes,
            waterfall: None,
            channel: None,
            recorder: None,
            samples: Vec::new(),
        }
    }

    fn follow(mut self, mut tap: Tap) {
        while !self.job.stop.is_set() {
            if let Some(wishes) = self.job.update(|board| board.wishes.take()) {
                self.wishes = wishes;
            }
            if self.wishes.recording.is_none() {
                self.end_recording(Ok(()));
            }
            match tap.next_news() {
                Some(News::Audio(block)) => self.take(&block),
                Some(News::Interrupted(error)) => {
                    let problem = format!("{error}. ch70 keeps trying");
                    self.job.report(|board| board.view.problem = Some(problem));
                }
                None => {}
            }
        }
        self.end_recording(Ok(()));
    }

    fn take(&mut self, block: &Block) {
        let Some(radio) = &block.radio else { return };
        let clipped = Format::Cu8
            .decode(&radio.captured, &mut self.samples)
            .clipped;
        let coverage = radio.channel.tuning.coverage;
        let asked = Request {
            rate_hz: Some(coverage.rate_hz),
            center_hz: coverage.center_hz,
            ..self.wishes.request
        };
        let tuned = asked.tuning(&usual_channels(ALL));
        let problem = tuned.as_ref().err().map(|why| format!("the capture {why}"));
        let tuning = tuned.unwrap_or(radio.channel.tuning);
        self.listen(
            (tuning, self.wishes.options),
            clipped,
            block.lost_s.is_some(),
        );
        self.record(radio, tuning, block.lost_s.is_some());
        let waterfall = self
            .waterfall
            .get_or_insert_with(|| Waterfall::new((LIVE_ROW_S * coverage.rate_hz) as usize, false));
        let has_row = waterfall.push(&self.samples);
        self.job.update(|Board { view, .. }| {
            view.take(&radio.channel, has_row.then_some(waterfall));
            (view.tuning, view.problem) = (Some(tuning), problem);
            view.dongle = Some(Arc::clone(&radio.dongle));
            view.losses += u64::from(block.lost_s.is_some());
            view.lost_s += block.lost_s.unwrap_or(0.0);
            view.is_recording = self.recorder.is_some();
        });
    }

    fn listen(&mut self, wanted: (Tuning, Options), clipped: u64, follows_loss: bool) {
        self.channel.take_if(|channel| channel.0 != wanted);
        let (_, tuner, listeners) = self.channel.get_or_insert_with(|| {
            let tuner = Tuner::new(wanted.0).with_wide();
            (wanted, tuner, Listeners::new(wanted.0, wanted.1))
        });
        listeners.hear(&tuner.push(&self.samples, clipped), follows_loss, self.job);
    }

    fn record(&mut self, radio: &Radio, tuning: Tuning, follows_loss: bool) {
        let mut outcome = Ok(());
        if let (Some(path), None) = (&self.wishes.recording, &self.recorder) {
            outcome = SigmfRecorder::create(path, tuning, &radio.dongle)
                .map(|recorder| self.recorder = Some((path.clone(), recorder)));
        }
        if let Some((_, recorder)) = &mut self.recorder {
            outcome = recorder.push(&radio.captured, follows_loss);
        }
        if let Err(error) = outcome {
            self.wishes.recording = None;
            self.end_recording(Err(error.to_string()));
        }
    }

    fn end_recording(&mut self, why: Result<(), String>) {
        let recorded = match (self.recorder.take(), why) {
            (_, Err(why)) => Err(why),
            (Some((path, recorder)), Ok(())) => recorder
                .finish()
                .map(|()| path)
                .map_err(|it| it.to_string()),
            (None, Ok(())) => return,
        };
        self.job.report(|board| {
            (board.found.recorded, board.view.is_recording) = (Some(recorded), false);
        });
    }
}
