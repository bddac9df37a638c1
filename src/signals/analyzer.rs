//! Finds and measures every signal on one channel, in bounded memory.

use super::background::drop_background;
use super::measurement::{Measurement, Options};
use super::merge::Merge;
use super::rf::{RfMeter, RfOptions};
use super::signal::{Meter, Signal, Step, longest_s};
use super::{ALL, snapshot};
use crate::check::SoundCardClock;
use crate::dsp::rate::SampleRate;
use crate::dsp::{Level, Losses, SampleHistory, Samples, Stream};

/// The meters see audio in steps no longer than this, so that none outruns the history.
const STEP_S: f64 = 0.25;

/// Takes audio in chunks of any size, and IQ in short blocks. A signal is reported a few seconds after it ends.
pub struct Analyzer {
    stream: Stream,
    position: u64,
    meters: Vec<Box<dyn Meter>>,
    losses: Losses,
    history: SampleHistory,
}

impl Analyzer {
    /// For every signal in the registry, and in IQ for the transmitter that carries it.
    pub fn new(stream: impl Into<Stream>, mut options: Options) -> Self {
        let stream = stream.into();
        let crystal = stream.tuning().and(options.rf.calibration);
        if let Some(crystal) = crystal.filter(|_| options.clock == SoundCardClock::UNCALIBRATED) {
            options.clock = crystal.as_clock();
        }
        Self::of_signals(ALL, stream, options).with_rf(options.rf)
    }

    /// Measures the transmitter too, if the stream is IQ.
    pub fn with_rf(mut self, options: RfOptions) -> Self {
        if let Some(tuning) = self.stream.tuning() {
            self.meters.push(Box::new(RfMeter::new(tuning, options)));
        }
        self
    }

    pub fn of_signals(signals: &[&dyn Signal], stream: Stream, options: Options) -> Self {
        Self {
            stream,
            position: 0,
            meters: signals
                .iter()
                .filter_map(|it| it.meter(stream, options))
                .collect(),
            losses: Losses::default(),
            history: SampleHistory::new(stream.rate(), longest_s(signals)),
        }
    }

    /// Measures a whole recording. Its signals come in order of their starts.
    pub fn measure(rate: SampleRate, options: Options, samples: &[f32]) -> Vec<Measurement> {
        let mut analyzer = Self::new(rate, options);
        merge_channels([analyzer.push(samples), analyzer.finish()])
    }

    /// Takes the next samples, and returns the signals that are now complete.
    pub fn push<'a>(&mut self, samples: impl Into<Samples<'a>>) -> Vec<Measurement> {
        let samples = samples.into();
        if samples.iq().is_some() {
            return self.advance(samples, false);
        }
        let mut found = Vec::new();
        for step in samples.audio().chunks(self.stream.rate().samples(STEP_S)) {
            // A float file can hold anything, and one NaN would spoil every sum after it.
            let step: Vec<f32> = step
                .iter()
                .map(|&sample| if sample.abs() < 1e6 { sample } else { 0.0 })
                .collect();
            found.extend(self.advance(Samples::Audio(&step), false));
        }
        found
    }

    /// Says that the input lost samples between those pushed so far and the next. A signal that
    /// spans the place is inconclusive, and the next call carries the loss to the audit.
    pub fn samples_lost(&mut self) {
        self.losses.add(self.stream.seconds(self.position));
    }

    /// Ends the stream, and returns the signals still open.
    pub fn finish(mut self) -> Vec<Measurement> {
        self.advance(Samples::Audio(&[]), true)
    }

    fn advance(&mut self, samples: Samples, is_end: bool) -> Vec<Measurement> {
        self.position += samples.count();
        self.history.push(samples.audio());
        let step = Step {
            samples,
            history: &self.history,
            losses: &self.losses,
            is_end,
        };
        let mut found: Vec<_> = self
            .meters
            .iter_mut()
            .flat_map(|it| it.advance(step))
            .collect();
        for measurement in &mut found {
            if self.stream.tuning().is_none() {
                note_clipping(&self.history, measurement);
            }
            let reach_s = measurement.signal.max_gap_s;
            if self
                .losses
                .any_between(measurement.start_s - reach_s, measurement.end_s + reach_s)
            {
                measurement.excuse(
                    |_| true,
                    "The input lost samples during this signal, so it can't be judged. Measure it again.",
                );
            }
            if measurement.rf.is_none() {
                snapshot::take(&self.history, measurement);
            }
        }
        found
    }
}

/// Clipping leaves the tones and the baud as they were, so it changes no verdict.
fn note_clipping(history: &SampleHistory, measurement: &mut Measurement) {
    let [start, end] =
        [measurement.start_s, measurement.end_s].map(|at_s| history.rate().samples(at_s) as u64);
    measurement.is_clipped = Level::of(history.slice(start..end)).is_clipped;
    if measurement.is_clipped {
        measurement.notes.push("The audio is clipped, so its levels read wrongly. Turn the radio's volume or the input's gain down.");
    }
}

/// One list from several channels' measurements, in order of their starts, less any background.
pub fn merge_channels(channels: impl IntoIterator<Item = Vec<Measurement>>) -> Vec<Measurement> {
    let by_start = |a: &Measurement, b: &Measurement| a.start_s.total_cmp(&b.start_s);
    let mut all: Vec<Measurement> = channels.into_iter().flatten().collect();
    all.sort_by(by_start);
    let (mut merge, mut merged) = (Merge::new(0.0), Vec::new());
    for measurement in all {
        merged.extend(merge.release(measurement.start_s));
        let end_s = measurement.end_s;
        merge.offer(measurement, end_s);
    }
    merged.extend(merge.release(f64::INFINITY));
    merged.sort_by(by_start);
    drop_background(&mut merged);
    merged
}
