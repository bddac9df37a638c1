//! Sorts tones into two-tone alarms, telegraph alarms and steady signals, in that order of claim.

use super::{series, telegraph, two_tone};
use crate::dsp::rate::SampleRate;
use crate::dsp::{Tone, ToneTracker};
use crate::signals::background::BACKGROUND_DB;
use crate::signals::dsc::Band;
use crate::signals::dsc::measure::limits;
use crate::signals::measurement::{LENGTH, Measurement, Options};
use crate::signals::signal::{Meter, Step};

/// A signal that never stops is reported in parts of this many tones.
const MAX_TONES: usize = 2400;

pub struct Sorter {
    options: Options,
    tracker: ToneTracker,
    /// Short tones in close sequence.
    close: Vec<Tone>,
    /// Long tones of one pitch.
    dashes: Vec<Tone>,
    recording_s: f64,
    found: Vec<Measurement>,
}

impl Sorter {
    pub fn new(rate: SampleRate, options: Options) -> Self {
        Self {
            options,
            tracker: ToneTracker::new(rate),
            close: Vec::new(),
            dashes: Vec::new(),
            recording_s: 0.0,
            found: Vec::new(),
        }
    }

    fn take_tone(&mut self, tone: Tone) {
        let is_short = tone.length_s().value <= two_tone::MAX_TONE_S;
        if is_over(&self.close, tone.start_s.value, two_tone::MAX_GAP_S) || !is_short {
            self.end_close_tones();
        }
        if !is_short {
            self.take_dash(tone);
        } else if !is_background(&tone, &self.close) {
            self.close.push(tone);
        }
    }

    fn end_close_tones(&mut self) {
        let tones = std::mem::take(&mut self.close);
        let alarm = two_tone::find(&tones).unwrap_or(0..0);
        tones[..alarm.start]
            .iter()
            .for_each(|&tone| self.take_dash(tone));
        if !alarm.is_empty() {
            self.end_dashes();
            let found = two_tone::measure(&tones[alarm.clone()], self.options, self.recording_s);
            self.found.push(found);
        }
        tones[alarm.end..]
            .iter()
            .for_each(|&tone| self.take_dash(tone));
    }

    fn take_dash(&mut self, tone: Tone) {
        if is_over(&self.dashes, tone.start_s.value, telegraph::MAX_GAP_S) {
            self.end_dashes();
        }
        let last = self.dashes.last();
        let is_other_pitch = last.is_some_and(|dash| !telegraph::is_same_pitch(dash, &tone));
        let is_dash = telegraph::DASH_S.contains(&tone.length_s().value);
        if is_background(&tone, &self.dashes) && tone.length_s().value < 2.0 {
            return;
        }
        if is_other_pitch || !is_dash {
            self.end_dashes();
        }
        if is_dash {
            self.dashes.push(tone);
        } else {
            self.found.extend(self.steady(&tone));
        }
    }

    fn end_dashes(&mut self) {
        let dashes = std::mem::take(&mut self.dashes);
        let mut found = telegraph::measure(&dashes, self.options, self.recording_s);
        if found.is_empty() {
            found.extend(dashes.iter().filter_map(|tone| self.steady(tone)));
        }
        self.found.append(&mut found);
    }

    /// A lone tone is a calibration signal if it is nearer to one than to anything else.
    fn steady(&self, tone: &Tone) -> Option<Measurement> {
        let candidates = [(Band::Vhf, 90.0), (Band::Hf, 50.0)]
            .into_iter()
            .flat_map(|(band, reach_hz)| [true, false].map(|is_y| (band, is_y, reach_hz)));
        let (band, is_y, _) = candidates
            .filter(|_| tone.is_steady() && tone.length_s().value >= limits::MIN_STEADY_S)
            .find(|&(band, is_y, reach_hz)| {
                (tone.hz.value - limits::nominal_hz(band, is_y)).abs() <= reach_hz
            })?;
        let signal = if is_y {
            limits::kind("y-tone", ["VHF mark (Y)", "MF/HF mark (Y)"], band)
        } else {
            limits::kind("b-tone", ["VHF space (B)", "MF/HF space (B)"], band)
        };
        let clock = self.options.clock;
        let mut measurement = series::measurement(signal, &[*tone]);
        measurement.checks = vec![limits::tone(band, is_y, clock.frequency(tone.hz))];
        let length_s = clock.duration(tone.length_s());
        measurement.readings.push(LENGTH.reading(length_s));
        Some(measurement)
    }
}

impl Meter for Sorter {
    /// Returns the signals that no later tone can add to.
    fn advance(&mut self, step: Step) -> Vec<Measurement> {
        let history = step.history;
        self.recording_s = history.end_s();
        for tone in self.tracker.advance(history, step.is_end) {
            self.take_tone(tone);
        }
        let settled_s = if step.is_end {
            f64::INFINITY
        } else {
            self.tracker.settled_s(history)
        };
        if is_over(&self.close, settled_s, two_tone::MAX_GAP_S) {
            self.end_close_tones();
        }
        let settled_s = self
            .close
            .first()
            .map_or(settled_s, |tone| tone.start_s.value);
        if is_over(&self.dashes, settled_s, telegraph::MAX_GAP_S) {
            self.end_dashes();
        }
        std::mem::take(&mut self.found)
    }
}

fn is_over(tones: &[Tone], now_s: f64, max_gap_s: f64) -> bool {
    tones.len() >= MAX_TONES
        || tones
            .last()
            .is_some_and(|last| now_s - last.end_s.value > max_gap_s)
}

fn is_background(tone: &Tone, signal: &[Tone]) -> bool {
    signal
        .last()
        .is_some_and(|last| tone.dbfs.value < last.dbfs.value - BACKGROUND_DB)
}
