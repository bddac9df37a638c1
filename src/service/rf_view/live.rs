//! The view of an SDR, and its recording.

use std::path::PathBuf;
use std::sync::Arc;

use num_complex::Complex32;

use super::board::{Board, Listeners, Wishes};
use crate::dsp::iq::waterfall::Waterfall;
use crate::dsp::iq::{Tuner, Tuning};
use crate::io::iq::{Format, Request, SigmfRecorder};
use crate::io::sound::Radio;
use crate::service::job::JobContext;
use crate::service::sound::{Block, News, Tap};
use crate::signals::{ALL, Options, usual_channels};

const LIVE_ROW_S: f64 = 0.05;

pub struct Live<'a> {
    job: &'a JobContext<Board>,
    wishes: Wishes,
    waterfall: Option<Waterfall>,
    /// With what it was made for.
    channel: Option<((Tuning, Options), Tuner, Listeners)>,
    recorder: Option<(PathBuf, SigmfRecorder)>,
    samples: Vec<Complex32>,
}

impl<'a> Live<'a> {
    pub fn new(wishes: Wishes, job: &'a JobContext<Board>) -> Self {
        Self {
            job,
            wishes,
            waterfall: None,
            channel: None,
            recorder: None,
            samples: Vec::new(),
        }
    }

    pub fn follow(mut self, mut tap: Tap) {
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
