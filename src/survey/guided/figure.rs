//! A figure as it was measured, and as it is judged under today's calibration and limits.

use serde::{Deserialize, Serialize};

use super::quantity::{Limits, Quantity};
use crate::check::{Check, Figure, Limit, Reading, SoundCardClock, Verdict};
use crate::dsp::{Estimate, rounded};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Source {
    Audio,
    /// Read off another instrument.
    Typed,
    Sdr,
    /// From the equipment's own data port.
    Nmea,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Measured {
    pub name: String,
    pub title: String,
    pub unit: String,
    pub decimals: u8,
    /// `None` if there is no number.
    pub estimate: Option<Estimate>,
    pub limit: Limit,
    pub clause: String,
    pub source: Source,
    /// The sound card by whose clock this frequency was measured, as yet uncorrected.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub card: Option<String>,
    /// It is shown as its error from this value, in ppm.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ppm_of: Option<f64>,
    /// Something other than its uncertainty keeps it from being judged.
    #[serde(default)]
    pub is_doubtful: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Judged {
    pub name: String,
    pub title: String,
    /// Corrected, in `unit`.
    #[serde(flatten)]
    pub estimate: Option<Estimate>,
    pub unit: String,
    pub limit: Limit,
    /// `None` where nothing limits it. One that is inconclusive is listed as not checked.
    pub verdict: Option<Verdict>,
    pub clause: String,
    pub source: Source,
    pub value_text: String,
    pub limit_text: String,
}

impl Quantity {
    pub fn measured(&self, estimate: Estimate, source: Source) -> Measured {
        Measured {
            name: self.name.into(),
            title: self.title.into(),
            unit: self.unit.into(),
            decimals: self.decimals as u8,
            estimate: finite(estimate),
            limit: self.limit,
            clause: self.clause.into(),
            source,
            card: None,
            ppm_of: None,
            is_doubtful: false,
        }
    }
}

impl Measured {
    pub fn of(check: &Check, source: Source) -> Self {
        let estimate = check.estimate.and_then(finite);
        let is_decided = verdict(estimate, check.limit) != Verdict::Inconclusive;
        Self {
            name: check.figure.name.into(),
            title: check.row().title.into(),
            unit: check.figure.unit.into(),
            decimals: check.figure.decimals as u8,
            estimate,
            limit: check.limit,
            clause: check.clause.into(),
            source,
            card: None,
            ppm_of: None,
            is_doubtful: is_decided && check.verdict == Verdict::Inconclusive,
        }
    }

    pub fn unlimited(reading: Reading, source: Source) -> Self {
        let check = (reading.figure).check(reading.estimate, Limit::default(), "");
        Self::of(&check, source)
    }

    /// `clock` is that of its card, and `limits` are the workshop's own.
    pub fn judge(&self, clock: SoundCardClock, limits: &Limits) -> Judged {
        let corrected = |it| self.card.as_ref().map_or(it, |_| clock.frequency(it));
        let estimate = self.estimate.map(corrected);
        let limit = limits.get(&self.name).copied().unwrap_or(self.limit);
        let verdict = match self.is_doubtful {
            true => Verdict::Inconclusive,
            false => verdict(estimate, limit),
        };
        Judged {
            name: self.name.clone(),
            title: self.title.clone(),
            estimate: estimate.map(|it| Estimate::new(tidy(it.value), tidy(it.uncertainty))),
            unit: self.unit.clone(),
            limit,
            verdict: (limit != Limit::default()).then_some(verdict),
            clause: match limit == self.limit {
                true => self.clause.clone(),
                false => "own limit".into(),
            },
            source: self.source,
            value_text: estimate.map_or("no figure".into(), |it| self.value_text(it)),
            limit_text: self.limit_text(limit),
        }
    }

    fn value_text(&self, estimate: Estimate) -> String {
        let (value, uncertainty, decimals, unit) = match self.ppm_of {
            Some(nominal) => {
                let ppm = estimate.times(1e6 / nominal);
                (ppm.value - 1e6, ppm.uncertainty, 0, "ppm")
            }
            None => {
                let Estimate { value, uncertainty } = estimate;
                let decimals = usize::from(self.decimals.min(6));
                (value, uncertainty, decimals, &*self.unit)
            }
        };
        let shown = rounded(value, decimals as i32) + 0.0;
        let scale = 10f64.powi(decimals as i32);
        let text = match tidy(uncertainty * scale).ceil() / scale {
            // Rounding could put a typed reading on the other side of its limit.
            _ if self.source == Source::Typed => format!("{} {unit}", tidy(value)),
            0.0 if self.ppm_of.is_none() => format!("{shown:.decimals$} {unit}"),
            doubt if self.ppm_of.is_some() => format!("{shown:+} ±{doubt} {unit}"),
            doubt => format!("{shown:.decimals$} ±{doubt:.decimals$} {unit}"),
        };
        text.trim_end().into()
    }

    fn limit_text(&self, limit: Limit) -> String {
        let unit = self.ppm_of.map_or(&*self.unit, |_| "ppm");
        let shown = |value: f64| {
            let ppm = |nominal: f64| rounded(1e6 * (value / nominal - 1.0), 1);
            self.ppm_of.map_or(value, ppm)
        };
        let text = match (limit.min.map(shown), limit.max.map(shown)) {
            (Some(min), Some(max)) if min == -max => format!("±{max} {unit}"),
            (Some(min), Some(max)) => format!("{min} to {max} {unit}"),
            (Some(min), None) => format!("at least {min} {unit}"),
            (None, Some(max)) => format!("at most {max} {unit}"),
            (None, None) => String::new(),
        };
        text.trim_end().into()
    }
}

impl Judged {
    /// Such as "forward power 3 W (limit 6 to 25 W)".
    pub fn brief(&self) -> String {
        let (title, value) = (in_sentence(&self.title), &self.value_text);
        match self.verdict {
            Some(Verdict::Fail) => format!("{title} {value} (limit {})", self.limit_text),
            Some(Verdict::Inconclusive) => format!("{title} {value} (not checked)"),
            _ => format!("{title} {value}"),
        }
    }
}

/// A title without its capital, unless it begins with an abbreviation.
pub(super) fn in_sentence(title: &str) -> String {
    let mut text = title.to_owned();
    let is_word = title.chars().nth(1).is_some_and(char::is_lowercase);
    if let Some(first) = text.get_mut(..1).filter(|_| is_word) {
        first.make_ascii_lowercase();
    }
    text
}

fn verdict(estimate: Option<Estimate>, limit: Limit) -> Verdict {
    const ANY: Figure = Figure::new("", "", "", 0);
    estimate.map_or(Verdict::Inconclusive, |it| ANY.check(it, limit, "").verdict)
}

fn finite(estimate: Estimate) -> Option<Estimate> {
    (estimate.value.is_finite() && estimate.uncertainty.is_finite()).then_some(estimate)
}

fn tidy(value: f64) -> f64 {
    rounded(value, 6)
}
