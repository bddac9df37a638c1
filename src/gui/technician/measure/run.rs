//! Measuring on a thread of its own: a clip, a file of any length, or the live input.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;

use eframe::egui::Context;

use crate::dsp::Clip;
use crate::io::audio::Reader;
use crate::service::measuring;
use crate::signals::{Analyzer, Measurement, Options};

/// About half a minute of live audio may wait to be measured.
const MAX_WAITING_BLOCKS: usize = 1000;
const MAX_WAITING_NEWS: usize = 256;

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

pub enum News {
    Progress {
        found: Vec<Measurement>,
        fraction: f32,
    },
    Ended(Result<(), String>),
}

/// Dropping it stops the work.
pub struct Run {
    news: Receiver<News>,
    live: Option<SyncSender<Piece>>,
}

struct Reporter {
    news: SyncSender<News>,
    ctx: Context,
    percent: u32,
}

impl Run {
    pub fn start(ctx: &Context, subject: Subject, options: Options) -> Self {
        let (sender, news) = mpsc::sync_channel(MAX_WAITING_NEWS);
        let (live, blocks) = mpsc::sync_channel(MAX_WAITING_BLOCKS);
        let live = matches!(subject, Subject::Live).then_some(live);
        let mut reporter = Reporter {
            news: sender,
            ctx: ctx.clone(),
            percent: 0,
        };
        thread::spawn(move || {
            let result = match subject {
                Subject::Clip(clip) => measure_clip(&clip, options, &mut reporter),
                Subject::File(path) => measure_file(&path, options, &mut reporter),
                Subject::Live => measure_blocks(
                    blocks.iter().map(|block| (block, 0.0)),
                    options,
                    &mut reporter,
                ),
            };
            let _ = reporter.send(News::Ended(result));
        });
        Self { news, live }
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

    pub fn news(&self) -> Vec<News> {
        self.news.try_iter().collect()
    }
}

impl Reporter {
    fn progress(&mut self, found: Vec<Measurement>, fraction: f32) -> ControlFlow<()> {
        let percent = (fraction * 100.0) as u32;
        if std::mem::replace(&mut self.percent, percent) == percent && found.is_empty() {
            return ControlFlow::Continue(());
        }
        self.send(News::Progress { found, fraction })
    }

    fn send(&self, news: News) -> ControlFlow<()> {
        if self.news.send(news).is_err() {
            return ControlFlow::Break(());
        }
        self.ctx.request_repaint();
        ControlFlow::Continue(())
    }
}

fn measure_clip(clip: &Clip, options: Options, reporter: &mut Reporter) -> Result<(), String> {
    let seconds = clip.samples.chunks(clip.rate.samples(1.0));
    let count = seconds.len() as f32;
    let blocks = seconds.enumerate().map(|(index, second)| {
        (
            Piece::Audio(Clip::new(clip.rate, second.to_vec())),
            index as f32 / count,
        )
    });
    measure_blocks(blocks, options, reporter)
}

fn measure_blocks(
    blocks: impl Iterator<Item = (Piece, f32)>,
    options: Options,
    reporter: &mut Reporter,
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
        if reporter
            .progress(analyzer.push(&block.samples), fraction)
            .is_break()
        {
            return Ok(());
        }
    }
    let _ = reporter.progress(analyzer.finish(), 1.0);
    Ok(())
}

fn measure_file(path: &Path, options: Options, reporter: &mut Reporter) -> Result<(), String> {
    let mut reader = Reader::open(path).map_err(|error| error.to_string())?;
    let watch =
        |reader: &Reader| reporter.progress(Vec::new(), reader.progress().unwrap_or(0.0) as f32);
    let found =
        measuring::measure(&mut reader, options, watch).map_err(|error| error.to_string())?;
    let _ = reporter.progress(found, 1.0);
    reader.warning().map_or(Ok(()), Err)
}
