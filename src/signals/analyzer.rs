//! Finds and measures every signal in a stream, in bounded memory.

use super::background::drop_background;
use super::dsc::measure::{DotFinder, call};
use super::dsc::{Band, Heard, Receiver};
use super::measurement::{MeasuredKind, Measurement, Options};
use super::snapshot::Snapshot;
use super::tones::Sorter;
use crate::dsp::rate::SampleRate;
use crate::dsp::{Losses, SampleHistory, ToneTracker};

/// The longest MF/HF call with its dots, and the time that the receiver takes to report it.
const HISTORY_S: f64 = 40.0;
/// The finders see the stream in steps no longer than this, so that none outruns the history.
const STEP_S: f64 = 0.25;
/// By this many bits and a second after its dots, the receiver has reported a call.
const CALL_REPORT_BITS: f64 = 1600.0;

/// Takes mono samples in chunks of any size. A signal is reported a few seconds after it ends.
pub struct Analyzer {
    options: Options,
    history: SampleHistory,
    receiver: Receiver,
    tracker: ToneTracker,
    sorter: Sorter,
    dot_finders: [DotFinder; 2],
    camera: Snapshot,
    losses: Losses,
    /// Dots wait here, in case they turn out to begin a call.
    held_dots: Vec<Measurement>,
    last_call_s: (f64, f64),
}

impl Analyzer {
    pub fn new(rate: SampleRate, options: Options) -> Self {
        Self {
            options,
            history: SampleHistory::new(rate, HISTORY_S),
            receiver: Receiver::new(rate, None),
            tracker: ToneTracker::new(rate),
            sorter: Sorter::new(options),
            dot_finders: [Band::Vhf, Band::Hf].map(|band| DotFinder::new(band, options.clock)),
            camera: Snapshot::new(rate),
            losses: Losses::default(),
            held_dots: Vec::new(),
            last_call_s: (f64::NEG_INFINITY, f64::NEG_INFINITY),
        }
    }

    /// Measures a whole recording. Its signals come in order of their starts.
    pub fn measure(rate: SampleRate, options: Options, samples: &[f32]) -> Vec<Measurement> {
        let mut analyzer = Self::new(rate, options);
        let mut found = analyzer.push(samples);
        found.extend(analyzer.finish());
        found.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
        drop_background(&mut found);
        found
    }

    /// Takes the next samples, and returns the signals that are now complete.
    pub fn push(&mut self, samples: &[f32]) -> Vec<Measurement> {
        let mut found = Vec::new();
        for step in samples.chunks(self.history.rate().samples(STEP_S)) {
            // A float file can hold anything, and one NaN would spoil every sum after it.
            let step: Vec<f32> = step
                .iter()
                .map(|&sample| if sample.abs() < 1e6 { sample } else { 0.0 })
                .collect();
            self.history.push(&step);
            let mut tones = Vec::new();
            self.tracker.advance(&self.history, &mut tones);
            let settled_s = self.tracker.settled_s(&self.history);
            let mut new = self.sorter.sort(tones, settled_s, self.history.end_s());
            for finder in &mut self.dot_finders {
                finder.advance(&self.history, &mut self.held_dots);
            }
            let calls = self.receiver.push(&step);
            new.extend(self.calls_and_dots(calls, self.history.end_s()));
            found.extend(self.completed(new));
        }
        found
    }

    /// Says that the input lost samples between those pushed so far and the next. A signal that
    /// spans the place is inconclusive, and the next call carries the loss to the audit.
    pub fn samples_lost(&mut self) {
        self.losses.add(self.history.end_s());
    }

    /// Ends the stream, and returns the signals still open.
    pub fn finish(mut self) -> Vec<Measurement> {
        let mut tones = Vec::new();
        self.tracker.finish(&self.history, &mut tones);
        let mut found = self.sorter.sort(tones, f64::INFINITY, self.history.end_s());
        for finder in &mut self.dot_finders {
            finder.finish(&self.history, &mut self.held_dots);
        }
        let calls = self.receiver.finish();
        found.extend(self.calls_and_dots(calls, f64::INFINITY));
        self.completed(found)
    }

    fn calls_and_dots(&mut self, calls: Vec<Heard>, now_s: f64) -> Vec<Measurement> {
        let mut found = Vec::new();
        for heard in calls {
            let previous_end_s = self.last_call_s.1;
            let mut call = call::measure(&self.history, heard, previous_end_s, self.options);
            call.samples_lost_before = self
                .losses
                .any_between(previous_end_s.min(call.start_s), call.end_s);
            self.last_call_s = (call.start_s, call.end_s);
            self.held_dots
                .retain(|dots| !dots.lies_within(call.start_s, call.end_s));
            found.push(call);
        }
        let (start_s, end_s) = self.last_call_s;
        self.held_dots
            .retain(|dots| !dots.lies_within(start_s, end_s));
        found.extend(self.held_dots.extract_if(.., |dots| match dots.signal {
            MeasuredKind::Dots(band) => {
                now_s > dots.end_s + CALL_REPORT_BITS / f64::from(band.baud()) + 1.0
            }
            _ => true,
        }));
        found
    }

    fn completed(&mut self, mut found: Vec<Measurement>) -> Vec<Measurement> {
        for measurement in &mut found {
            self.losses.excuse(measurement);
            self.camera.take(&self.history, measurement);
        }
        found
    }
}
