//! Calibrates a sound card's clock from a tone whose frequency is known.

use super::clock::{ClockError, SoundCardClock};
use crate::dsp::rate::SampleRate;
use crate::dsp::{SampleHistory, Tone, ToneTracker, rounded};

/// A tone further off than this is some other tone.
const MAX_ERROR: f64 = 0.002;
const MIN_LENGTH_S: f64 = 1.0;

/// Listens for the reference, in chunks of any size.
pub struct Calibrator {
    reference_hz: f64,
    reference_uncertainty_ppm: f64,
    history: SampleHistory,
    tracker: ToneTracker,
    best: Option<Tone>,
}

impl Calibrator {
    /// The reference must lie between 300 and 3600 Hz.
    pub fn new(rate: SampleRate, reference_hz: f64, reference_uncertainty_ppm: f64) -> Self {
        Self {
            reference_hz,
            reference_uncertainty_ppm,
            history: SampleHistory::new(rate, ToneTracker::HISTORY_S),
            tracker: ToneTracker::new(rate),
            best: None,
        }
    }

    pub fn push(&mut self, samples: &[f32]) {
        for step in samples.chunks(self.history.rate().hz() as usize) {
            self.history.push(step);
            self.keep_best(false);
        }
    }

    pub fn finish(mut self) -> Result<SoundCardClock, ClockError> {
        SoundCardClock::new(0.0, self.reference_uncertainty_ppm)?;
        self.keep_best(true);
        let Some(Tone { hz, .. }) = self.best else {
            return Err(ClockError::NoReference(self.reference_hz));
        };
        let doubt_ppm = 1e6 * hz.uncertainty / hz.value + self.reference_uncertainty_ppm + 0.01;
        SoundCardClock::new(
            rounded(1e6 * (self.reference_hz / hz.value - 1.0), 2),
            rounded(doubt_ppm, 2),
        )
    }

    fn keep_best(&mut self, is_end: bool) {
        let tones = self.tracker.advance(&self.history, is_end);
        let is_reference = |tone: &Tone| {
            (tone.hz.value / self.reference_hz - 1.0).abs() < MAX_ERROR
                && tone.length_s().value >= MIN_LENGTH_S
        };
        let candidates = tones.into_iter().filter(is_reference).chain(self.best);
        self.best = candidates.min_by(|a, b| a.hz.uncertainty.total_cmp(&b.hz.uncertainty));
    }
}
