//! One signal as it was measured, whichever signal it is.

use serde_json::{Value, json};

use super::merge::Report;
use super::message::{Content, Marker, Message, for_scripts};
use super::rf::{RfDetail, RfOptions};
use super::tones::TwoToneRule;
use crate::check::{
    Check, Figure, NO_FAILURES, Reading, SoundCardClock, Verdict, plain_summary, summary,
};
use crate::dsp::rounded;

pub(super) const LEVEL: Figure = Figure::new("level_dbfs", "level", "dBFS", 2);
pub(super) const LENGTH: Figure = Figure::new("length_s", "length", "s", 3);

/// A slow squelch takes this long to open.
pub(super) const SQUELCH_ATTACK_S: f64 = 0.3;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Options {
    pub clock: SoundCardClock,
    pub two_tone_rule: TwoToneRule,
    /// Nothing between the sender and the recording can have cut the start of a signal.
    pub has_no_squelch: bool,
    pub rf: RfOptions,
}

/// What was measured. A signal's folder may measure several kinds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct MeasuredKind {
    /// The `signal` key of its JSON. Scripts rely on it.
    pub name: &'static str,
    pub title: &'static str,
    pub band: Option<&'static str>,
    pub markers: &'static [Marker],
    /// It carries on over a gap this long, so a loss this near may have taken its start or its end.
    pub max_gap_s: f64,
}

/// Points and their limits, for a report to draw.
#[derive(Clone, Debug, PartialEq)]
pub struct Chart {
    pub title: &'static str,
    pub x_label: &'static str,
    pub y_label: &'static str,
    /// Over the seconds since the signal's start.
    pub points: Vec<[f64; 2]>,
    pub limits: Vec<f64>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Measurement {
    pub signal: MeasuredKind,
    pub start_s: f64,
    pub end_s: f64,
    /// Each with its worst value.
    pub checks: Vec<Check>,
    pub readings: Vec<Reading>,
    /// What a reader needs besides the figures, in sentences.
    pub notes: Vec<&'static str>,
    /// What it carried, if it was decoded.
    pub message: Option<Message>,
    /// Its audio reached full scale and stayed there.
    pub is_clipped: bool,
    /// Its file says that ch70 computed it.
    pub is_generated: bool,
    pub charts: Vec<Chart>,
    /// Hz and dBFS across the voice band.
    pub spectrum: Vec<[f32; 2]>,
    /// Milliseconds and samples, for a few cycles.
    pub waveform: Vec<[f32; 2]>,
    /// Only for a transmission that was measured in IQ.
    pub rf: Option<Box<RfDetail>>,
}

/// A message that wasn't read whole may have any fault, so it is not said to have none.
fn with_damage(summary: String, damaged: Option<&str>) -> String {
    match (summary.strip_prefix(NO_FAILURES), damaged) {
        (Some(rest), Some(noun)) => format!("damaged {noun}{rest}"),
        _ => summary,
    }
}

impl Measurement {
    pub fn new(signal: MeasuredKind, start_s: f64, end_s: f64) -> Self {
        Self {
            signal,
            start_s,
            end_s,
            ..Self::default()
        }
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
        Self::summary_of(std::slice::from_ref(self))
    }

    pub fn summary_of(measurements: &[Self]) -> String {
        let words = summary(measurements.iter().flat_map(|it| &it.checks));
        let damaged = measurements.iter().find_map(Self::damaged_message);
        with_damage(words, damaged.map(|it| it.signal.noun))
    }

    fn damaged_message(&self) -> Option<&Message> {
        self.message.as_ref().filter(|it| !it.is_good())
    }

    /// What `measure --json` prints.
    pub fn json(&self) -> Value {
        let mut object = json!({
            "signal": self.signal.name,
            "start_s": rounded(self.start_s, 4),
            "end_s": rounded(self.end_s, 4),
        });
        if let Some(band) = self.signal.band {
            object["band"] = band.into();
        }
        if let Some(message) = &self.message {
            object["call"] = for_scripts(&message.summary()).into();
        }
        if let Some(rf) = &self.rf {
            object["channel_hz"] = json!(rf.channel_hz);
            object["emission"] = rf.emission.to_string().into();
        }
        object["verdict"] = json!(self.verdict());
        let damaged = self.damaged_message().map(|_| "call");
        object["summary"] = with_damage(plain_summary(&self.checks), damaged).into();
        object["checks"] = json!(self.checks);
        object["readings"] = json!(self.readings);
        object["notes"] = json!(self.notes);
        object
    }

    pub(super) fn level_dbfs(&self) -> Option<f64> {
        self.reading(LEVEL.name).map(|level| level.estimate.value)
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

/// Of two channels that hold the same signal, the louder is kept.
impl Report for Measurement {
    fn is_same(&self, later: &Self) -> bool {
        let are_different = matches!((&self.message, &later.message), (Some(one), Some(other))
            if one.is_good() && other.is_good() && !one.is_same_transmission(other));
        self.signal == later.signal && later.lies_within(self.start_s, self.end_s) && !are_different
    }

    fn quality(&self) -> (bool, impl PartialOrd) {
        let is_good = self.message.as_deref().is_none_or(Content::is_good);
        (is_good, self.level_dbfs())
    }
}
