//! The record of one test, as it is saved. No attempt at a step is ever taken out of it.

use std::collections::BTreeMap;

use jiff::Timestamp;
use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use super::figure::{Judged, Measured};
use super::quantity::Limits;
use crate::check::{SoundCardClock, Verdict};
use crate::io::settings::ClockCalibration;
use crate::signals::dsc::Mmsi;

/// A calibration made this long after a test still says how its card ran then.
const LATEST_CALIBRATION_DAYS: i32 = 31;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Test {
    /// The report's number, and the file's name.
    pub number: String,
    /// The name of its kind of equipment.
    pub kind: String,
    pub date: Date,
    /// `Some` for a rehearsal, with the names of the virtual equipment's faults.
    pub virtual_faults: Option<Vec<String>>,
    #[serde(default)]
    pub details: Details,
    /// The names of the steps that are part of it.
    pub steps: Vec<String>,
    #[serde(default)]
    pub limits: Limits,
    /// By sound card.
    #[serde(default)]
    pub clocks: BTreeMap<String, ClockCalibration>,
    /// A danger that stands until the technician says that it is over.
    pub unconfirmed: Option<Unconfirmed>,
    /// In the order in which they were made.
    pub attempts: Vec<Attempt>,
}

/// What the technician types.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Details {
    pub ship: String,
    pub call_sign: String,
    pub mmsi: String,
    /// Where the equipment is.
    pub position: String,
    pub model: String,
    pub serial_number: String,
    pub technician: String,
    pub next_due: String,
    pub remarks: String,
    pub bench_mmsi: String,
    pub has_pre_emphasis: bool,
    /// By the names of its kind's entries.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub entries: BTreeMap<String, String>,
    /// The equipment's data port. With none, the technician is asked what it shows.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nmea: Option<DataPort>,
    /// How long to wait for the equipment, in place of each step's usual time. It isn't saved.
    #[serde(skip)]
    pub wait_s: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DataPort {
    pub name: String,
    pub baud: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Unconfirmed {
    pub step: String,
    /// What the technician must be able to say.
    pub statement: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Attempt {
    pub step: String,
    pub at: Timestamp,
    /// Of all but its figures.
    pub verdict: Verdict,
    pub detail: String,
    /// The identity of the equipment that it dealt with.
    pub identity: Option<String>,
    /// That identity was heard, and not taken from the details.
    #[serde(default)]
    pub has_learned_identity: bool,
    /// The details that it was judged against, as they then were.
    pub compared_mmsi: Option<String>,
    pub compared_position: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub compared_call_sign: Option<String>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub compared_entries: BTreeMap<String, String>,
    /// What the step would have judged, had the bench been able to.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub not_checked: Vec<String>,
    /// The recording of it, a file beside the test's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capture: Option<String>,
    /// How well that recording's clock was known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub calibration: Option<String>,
    #[serde(default)]
    pub figures: Vec<Measured>,
    #[serde(default)]
    pub plots: Vec<Plot>,
    #[serde(default)]
    pub heard: Vec<Evidence>,
}

/// A message from the equipment, or to one that only receives, kept for the appendix and for later steps.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Evidence {
    pub at: Timestamp,
    pub summary: String,
    /// Its content, as its signal numbers it.
    pub symbols: Vec<u8>,
    /// How long after the bench's message it began, if it answers one.
    pub delay_s: Option<f64>,
    /// The bench answered it.
    pub was_answered: bool,
    pub figures: Vec<Measured>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Plot {
    pub title: String,
    pub x_label: String,
    pub y_label: String,
    /// Values that the y axis must reach, whatever is drawn.
    pub y_span: Option<[f64; 2]>,
    pub lines: Vec<Vec<[f64; 2]>>,
    pub points: Vec<[f64; 2]>,
    pub limits: Vec<Vec<[f64; 2]>>,
}

/// What came of running a step.
#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    pub step: &'static str,
    /// `None` if it was stopped.
    pub attempt: Option<Attempt>,
    /// What the technician has now to confirm.
    pub to_confirm: Option<&'static str>,
}

impl DataPort {
    /// NMEA 0183's own speed comes first.
    pub const BAUDS: [u32; 3] = [4800, 9600, 38_400];

    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            baud: Self::BAUDS[0],
        }
    }
}

impl Details {
    /// Blank if it isn't typed.
    pub fn entry(&self, name: &str) -> &str {
        self.entries.get(name).map_or("", |it| it.trim())
    }

    pub fn set_entry(&mut self, name: &str, text: &str) {
        self.entries.remove(name);
        (self.entries).extend((!text.is_empty()).then(|| (name.into(), text.into())));
    }

    /// Nine digits if it is an MMSI, and else as it was typed.
    pub fn plain_mmsi(&self) -> String {
        let mmsi = self.mmsi.parse::<Mmsi>();
        mmsi.map_or_else(|_| self.mmsi.trim().into(), |it| it.to_string())
    }
}

impl Evidence {
    pub fn new(at: Timestamp, summary: String, symbols: Vec<u8>) -> Self {
        Self {
            at,
            summary,
            symbols,
            delay_s: None,
            was_answered: false,
            figures: Vec::new(),
        }
    }
}

impl Attempt {
    pub fn new(step: &str, at: Timestamp, verdict: Verdict, detail: impl Into<String>) -> Self {
        Self {
            step: step.into(),
            at,
            verdict,
            detail: detail.into(),
            identity: None,
            has_learned_identity: false,
            compared_mmsi: None,
            compared_position: None,
            compared_call_sign: None,
            compared_entries: BTreeMap::new(),
            not_checked: Vec::new(),
            capture: None,
            calibration: None,
            figures: Vec::new(),
            plots: Vec::new(),
            heard: Vec::new(),
        }
    }
}

impl Test {
    /// It bounds the file.
    pub const MAX_ATTEMPTS: usize = 500;

    pub fn is_virtual(&self) -> bool {
        self.virtual_faults.is_some()
    }

    pub fn includes(&self, step: &str) -> bool {
        self.steps.iter().any(|it| it == step)
    }

    pub fn attempts_at<'a>(&'a self, step: &str) -> Vec<&'a Attempt> {
        self.attempts.iter().filter(|it| it.step == step).collect()
    }

    /// A figure outside its limit decides an attempt, whatever else it lacks.
    pub fn is_decisive(&self, attempt: &Attempt) -> bool {
        let fails = |figure| self.judge(figure).verdict == Some(Verdict::Fail);
        matches!(attempt.verdict, Verdict::Pass | Verdict::Fail)
            || attempt.figures.iter().any(fails)
    }

    /// The attempt that counts. A skip, or a fault of the bench, never hides a pass or a failure.
    pub fn counted(&self, step: &str) -> Option<&Attempt> {
        let attempts = self.attempts_at(step);
        let decisive = attempts.iter().rfind(|it| self.is_decisive(it));
        decisive.or(attempts.last()).copied()
    }

    /// What the equipment calls itself: as it was last heard, or else as it was typed.
    pub fn identity(&self) -> Option<String> {
        let typed = self.details.plain_mmsi();
        let holds = |attempt: &&Attempt| {
            attempt.has_learned_identity && attempt.compared_mmsi.as_deref().unwrap_or("") == typed
        };
        let learned = self.attempts.iter().rfind(holds);
        let learned = learned.and_then(|attempt| attempt.identity.clone());
        learned.or((!typed.is_empty()).then_some(typed))
    }

    /// What has changed since an attempt, so that it no longer speaks for this test.
    pub fn changed_since(&self, attempt: &Attempt) -> Option<&'static str> {
        let differs = |then: &Option<String>, now: &str| then.as_ref().is_some_and(|it| it != now);
        let identity = self.identity();
        if differs(&attempt.compared_mmsi, &self.details.plain_mmsi())
            || identity.is_some_and(|now| differs(&attempt.identity, &now))
        {
            Some("the MMSI")
        } else if differs(&attempt.compared_position, self.details.position.trim()) {
            Some("the position")
        } else if differs(&attempt.compared_call_sign, self.details.call_sign.trim()) {
            Some("the call sign")
        } else if (attempt.compared_entries.iter())
            .any(|(name, then)| then != self.details.entry(name))
        {
            Some("what was typed for it")
        } else {
            None
        }
    }

    pub(super) fn await_confirmation(&mut self, step: &str, statement: Option<&str>) {
        self.unconfirmed = statement.map(|statement| Unconfirmed {
            step: step.into(),
            statement: statement.into(),
        });
    }

    /// What was typed in the step joins the details.
    pub fn record(&mut self, run: Run) {
        for (name, text) in run.attempt.iter().flat_map(|it| &it.compared_entries) {
            self.details.set_entry(name, text);
        }
        self.await_confirmation(run.step, run.to_confirm);
        self.attempts.extend(run.attempt);
    }

    /// The technician has made the statement of [`Self::unconfirmed`].
    pub fn confirm(&mut self) {
        self.unconfirmed = None;
    }

    /// The sound cards that its figures depend on.
    pub fn cards(&self) -> Vec<&str> {
        let figures = self.attempts.iter().flat_map(|it| &it.figures);
        let mut cards: Vec<&str> = figures.filter_map(|it| it.card.as_deref()).collect();
        cards.sort_unstable();
        cards.dedup();
        cards
    }

    /// Takes its cards' calibrations from those `kept`, unless they were made long afterwards.
    /// Returns whether any was new to it.
    pub fn calibrate(&mut self, kept: &BTreeMap<String, ClockCalibration>) -> bool {
        let is_timely = |it: &&ClockCalibration| {
            let later = it.date.since(self.date);
            later.is_ok_and(|later| later.get_days() <= LATEST_CALIBRATION_DAYS)
        };
        let of = |card: &str| Some((card.to_owned(), *kept.get(card).filter(is_timely)?));
        let found: Vec<_> = self.cards().into_iter().filter_map(of).collect();
        let is_new = found
            .iter()
            .any(|(card, it)| self.clocks.get(card) != Some(it));
        self.clocks.extend(found);
        is_new
    }

    pub fn clock(&self, card: &str) -> SoundCardClock {
        let kept = self.clocks.get(card);
        let clock = kept.and_then(|it| SoundCardClock::new(it.ppm, it.uncertainty_ppm).ok());
        clock.unwrap_or_default()
    }

    pub fn calibration_in_words(&self) -> String {
        let of = |card: &str| match self.clocks.get(card) {
            Some(kept) => format!(
                "sound card calibrated on {} ({})",
                kept.date,
                self.clock(card)
            ),
            None => format!("sound card {}", self.clock(card)),
        };
        let mut cards: Vec<String> = self.cards().into_iter().map(of).collect();
        cards.extend(self.attempts.iter().filter_map(|it| it.calibration.clone()));
        cards.sort_unstable();
        cards.dedup();
        match cards[..] {
            [] => "no figure depends on a sound card's clock".into(),
            _ => cards.join("; "),
        }
    }

    pub fn judge(&self, figure: &Measured) -> Judged {
        let clock = figure.card.as_deref().map(|card| self.clock(card));
        figure.judge(clock.unwrap_or_default(), &self.limits)
    }
}
