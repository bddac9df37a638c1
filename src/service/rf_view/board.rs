//! What the page and the job tell each other, and the decoders and meters that fill it.

use std::path::PathBuf;
use std::sync::Arc;

use crate::dsp::iq::waterfall::{Row, Waterfall};
use crate::dsp::iq::{IqBlock, Tuning};
use crate::dsp::{Samples, Stream};
use crate::io::iq::Request;
use crate::service::job::JobContext;
use crate::signals::{ALL, Analyzer, Decoders, Measurement, Message, Options};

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
pub struct Board {
    pub wishes: Option<Wishes>,
    pub view: View,
    pub found: Found,
}

/// Every decoder and meter, on one channel.
pub struct Listeners {
    analyzer: Analyzer,
    decoders: Decoders,
}

impl Listeners {
    pub fn new(tuning: Tuning, options: Options) -> Self {
        Self {
            analyzer: Analyzer::new(Stream::Iq(tuning), options),
            decoders: Decoders::new(ALL, Stream::Iq(tuning)),
        }
    }

    pub fn hear(&mut self, block: &IqBlock, follows_loss: bool, job: &JobContext<Board>) {
        if follows_loss {
            self.analyzer.samples_lost();
        }
        let measurements = self.analyzer.push(Samples::Iq(block));
        let received = self.decoders.push([Samples::Iq(block)]);
        post(measurements, received.into_iter().map(|it| it.message), job);
    }

    pub fn finish(self, job: &JobContext<Board>) {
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
    pub fn take(&mut self, block: &IqBlock, waterfall: Option<&Waterfall>) {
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
