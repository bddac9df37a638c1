//! A live reading of one steady tone, quick enough to trim a transmitter by.

use crate::check::{Check, SoundCardClock};
use crate::dsp::rate::SampleRate;
use crate::dsp::{Estimate, Level, SampleHistory, Spectrum};
use crate::signals::dsc::Band;
use crate::signals::dsc::measure::limits;

/// A quarter of a second of audio gives each reading.
const BIN_HZ: f64 = 4.0;
const READING_EVERY_S: f64 = 0.2;
const BAND_HZ: [f64; 2] = [300.0, 3400.0];
/// Dots, calls, speech and noise have no line that stands so far above all others.
const MIN_PROMINENCE_DB: f64 = 20.0;
/// The interpolation between bins errs by less than this at that prominence.
const UNCERTAINTY_HZ: f64 = 0.5;
/// A tone further than this from each of DSC's is none of them.
const CAPTURE_HZ: f64 = 80.0;

pub struct ToneReadout {
    history: SampleHistory,
    spectrum: Spectrum,
    due_s: f64,
    tone: Option<SteadyTone>,
}

/// By the card's own clock.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SteadyTone {
    pub hz: f64,
    pub dbfs: f64,
    pub is_clipped: bool,
}

/// A tone against the one of DSC's that it is near.
#[derive(Clone, Debug, PartialEq)]
pub struct Trim {
    pub band: Band,
    pub is_mark: bool,
    pub nominal_hz: f64,
    pub check: Check,
}

impl ToneReadout {
    pub fn new(rate: SampleRate) -> Self {
        let spectrum = Spectrum::new(rate, BIN_HZ);
        let frame_s = rate.seconds(spectrum.size() as u64);
        Self {
            history: SampleHistory::new(rate, frame_s),
            spectrum,
            due_s: frame_s,
            tone: None,
        }
    }

    pub fn rate(&self) -> SampleRate {
        self.history.rate()
    }

    pub fn push(&mut self, samples: &[f32]) {
        self.history.push(samples);
        if self.history.end_s() < self.due_s {
            return;
        }
        self.due_s = self.history.end_s() + READING_EVERY_S;
        let end = self.history.end();
        let frame = self
            .history
            .slice(end.saturating_sub(self.spectrum.size() as u64)..end);
        self.spectrum.update(frame);
        let level = Level::of(frame);
        let peak = self.spectrum.peak(BAND_HZ[0], BAND_HZ[1]);
        self.tone = peak
            .filter(|it| it.prominence_db >= MIN_PROMINENCE_DB)
            .map(|peak| SteadyTone {
                hz: peak.hz,
                dbfs: peak.dbfs,
                is_clipped: level.is_clipped,
            });
    }

    /// `None` while there is no one steady tone.
    pub fn tone(&self) -> Option<SteadyTone> {
        self.tone
    }
}

impl SteadyTone {
    pub fn true_hz(self, clock: SoundCardClock) -> Estimate {
        clock.frequency(Estimate::new(self.hz, UNCERTAINTY_HZ))
    }

    pub fn trim(self, clock: SoundCardClock) -> Option<Trim> {
        let tones = [Band::Vhf, Band::Hf]
            .into_iter()
            .flat_map(|band| [(band, true), (band, false)]);
        let mut tones =
            tones.map(|(band, is_mark)| (band, is_mark, limits::nominal_hz(band, is_mark)));
        let (band, is_mark, nominal_hz) =
            tones.find(|&(.., hz)| (self.hz - hz).abs() < CAPTURE_HZ)?;
        let check = limits::tone(band, is_mark, self.true_hz(clock));
        Some(Trim {
            band,
            is_mark,
            nominal_hz,
            check,
        })
    }
}
