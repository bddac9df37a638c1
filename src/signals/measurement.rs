//! One signal as it was measured.

use super::dsc::{Band, Heard};
use super::tones::two_tone::TwoToneRule;
use crate::check::{Check, Figure, Reading, SoundCardClock, Verdict, summary};
use crate::dsp::{Tone, median};

pub(super) const LEVEL: Figure = Figure::new("level_dbfs", "level", "dBFS", 2);
pub(super) const LENGTH: Figure = Figure::new("length_s", "length", "s", 3);

/// Edges are this uncertain when a tone is a little weaker than the noise in 3 kHz.
const FAINT_EDGE_S: f64 = 0.01;
/// A slow squelch takes this long to open.
pub(super) const SQUELCH_ATTACK_S: f64 = 0.3;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Options {
    pub clock: SoundCardClock,
    pub two_tone_rule: TwoToneRule,
    /// Nothing between the sender and the recording can have cut the start of a signal.
    pub has_no_squelch: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MeasuredKind {
    Dsc(Band),
    TwoTone,
    TelegraphAlarm,
    YTone(Band),
    BTone(Band),
    Dots(Band),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Measurement {
    pub signal: MeasuredKind,
    pub start_s: f64,
    pub end_s: f64,
    /// Each with its worst value.
    pub checks: Vec<Check>,
    pub readings: Vec<Reading>,
    /// What a reader needs besides the figures, in sentences.
    pub notes: Vec<&'static str>,
    /// The call, if it is one.
    pub heard: Option<Box<Heard>>,
    /// Of a call: the input lost samples between the end of the call before it and its own end.
    pub samples_lost_before: bool,
    /// Each tone of an alarm, or the one of a steady signal.
    pub tones: Vec<Tone>,
    /// Hz and dBFS across the voice band.
    pub spectrum: Vec<[f32; 2]>,
    /// Milliseconds and samples, for a few cycles.
    pub waveform: Vec<[f32; 2]>,
}

impl MeasuredKind {
    /// Scripts rely on this.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Dsc(_) => "dsc",
            Self::TwoTone => "two-tone",
            Self::TelegraphAlarm => "telegraph-alarm",
            Self::YTone(_) => "y-tone",
            Self::BTone(_) => "b-tone",
            Self::Dots(_) => "dots",
        }
    }

    pub const fn title(self) -> &'static str {
        match self {
            Self::Dsc(Band::Vhf) => "VHF DSC call",
            Self::Dsc(Band::Hf) => "MF/HF DSC call",
            Self::TwoTone => "Two-tone alarm",
            Self::TelegraphAlarm => "Radiotelegraph alarm",
            Self::YTone(Band::Vhf) => "VHF Y tone",
            Self::YTone(Band::Hf) => "MF/HF Y tone",
            Self::BTone(Band::Vhf) => "VHF B tone",
            Self::BTone(Band::Hf) => "MF/HF B tone",
            Self::Dots(Band::Vhf) => "VHF dots",
            Self::Dots(Band::Hf) => "MF/HF dots",
        }
    }

    pub const fn band(self) -> Option<Band> {
        match self {
            Self::Dsc(band) | Self::YTone(band) | Self::BTone(band) | Self::Dots(band) => {
                Some(band)
            }
            Self::TwoTone | Self::TelegraphAlarm => None,
        }
    }
}

impl Measurement {
    pub(super) fn new(signal: MeasuredKind, start_s: f64, end_s: f64) -> Self {
        Self {
            signal,
            start_s,
            end_s,
            checks: Vec::new(),
            readings: Vec::new(),
            notes: Vec::new(),
            heard: None,
            samples_lost_before: false,
            tones: Vec::new(),
            spectrum: Vec::new(),
            waveform: Vec::new(),
        }
    }

    /// A signal made of at least one tone.
    pub(super) fn of_tones(signal: MeasuredKind, tones: &[Tone]) -> Self {
        let (first, last) = (tones[0], tones[tones.len() - 1]);
        let mut by_level = tones.to_vec();
        by_level.sort_by(|a, b| a.dbfs.value.total_cmp(&b.dbfs.value));
        Self {
            readings: vec![LEVEL.reading(by_level[tones.len() / 2].dbfs)],
            tones: tones.to_vec(),
            ..Self::new(signal, first.start_s.value, last.end_s.value)
        }
    }

    /// In deep noise whole tones go unheard, which looks like wrong timing. Such failures are left open.
    pub(super) fn excuse_if_faint(&mut self, timing: &[Figure]) {
        if median(self.tones.iter().map(|tone| tone.start_s.uncertainty)) < FAINT_EDGE_S {
            return;
        }
        self.excuse(
            |figure| timing.contains(&figure),
            "The signal is too faint for its timing to be judged. Record it with less noise.",
        );
    }

    /// For a check that a squelch, by cutting the signal's start, may have made fail.
    pub(super) fn allow_for_squelch(&mut self, check: Check, options: Options) -> Check {
        if check.verdict != Verdict::Fail {
            check
        } else if options.has_no_squelch {
            self.notes.push("The path is stated to have no squelch, so the short start counts against the sender.");
            check
        } else {
            self.notes.push(
                "A receiver's squelch may have cut the start. To judge the sender, record by cable or with the squelch open, and choose No squelch (--no-squelch).",
            );
            check.undetermined()
        }
    }

    /// Leaves the checks of some figures open, and says why.
    pub fn excuse(&mut self, is_spoiled: impl Fn(Figure) -> bool, why: &'static str) {
        for check in &mut self.checks {
            if is_spoiled(check.figure) {
                check.verdict = Verdict::Inconclusive;
            }
        }
        self.notes.push(why);
    }

    pub fn verdict(&self) -> Verdict {
        Verdict::of(&self.checks)
    }

    pub fn summary(&self) -> String {
        summary(&self.checks)
    }

    /// The check or the reading of this name.
    pub fn reading(&self, name: &str) -> Option<Reading> {
        let checked = self.checks.iter().filter_map(Check::reading);
        checked
            .chain(self.readings.iter().copied())
            .find(|reading| reading.figure.name == name)
    }

    /// Whether at least half of this signal sounds while the other does.
    pub(super) fn lies_within(&self, start_s: f64, end_s: f64) -> bool {
        self.end_s.min(end_s) - self.start_s.max(start_s) >= (self.end_s - self.start_s) / 2.0
    }
}
