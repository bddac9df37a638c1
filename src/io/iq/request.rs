//! What the user states of a capture, and which channel of it is wanted.

use super::error::Problem;
use super::format::Kind;
use crate::dsp::iq::{Channel, Coverage, Mode, Tuning};

const MIN_RATE_HZ: f64 = 8_000.0;
const MAX_RATE_HZ: f64 = 3_200_000.0;
/// A lower center is a figure in megahertz that was given as hertz.
const LOWEST_CENTER_HZ: f64 = 10_000.0;

const MODES: [(&str, Mode); 4] = [
    ("fm", Mode::Fm),
    ("am", Mode::Am),
    ("usb", Mode::VOICE),
    ("data", Mode::DATA),
];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Request {
    pub kind: Option<Kind>,
    pub rate_hz: Option<f64>,
    pub center_hz: Option<f64>,
    pub tune_hz: Option<f64>,
    pub mode: Option<Mode>,
}

impl Request {
    /// With what it leaves open taken from `other`.
    pub(super) fn or(self, other: Self) -> Self {
        Self {
            kind: self.kind.or(other.kind),
            rate_hz: self.rate_hz.or(other.rate_hz),
            center_hz: self.center_hz.or(other.center_hz),
            tune_hz: self.tune_hz.or(other.tune_hz),
            mode: self.mode.or(other.mode),
        }
    }

    /// With no channel stated, it is the usual one of `channels`.
    pub fn tuning(self, channels: &[Channel]) -> Result<Tuning, Problem> {
        let coverage = self.coverage()?;
        let usual = coverage.usual_tuning(channels);
        let Some(hz) = self.tune_hz else {
            let mode = self.mode.unwrap_or(usual.mode);
            return Ok(Tuning { mode, ..usual });
        };
        let Some(center_hz) = coverage.center_hz else {
            // With no center, a small figure can only be meant as an offset.
            let mode = self.mode.unwrap_or(usual.mode);
            let tuning = Tuning {
                coverage,
                offset_hz: hz,
                mode,
            };
            let is_held = hz.abs() <= coverage.most_offset_hz(mode);
            return is_held.then_some(tuning).ok_or(Problem::NoCenter);
        };
        let mode = self.mode.unwrap_or_else(|| Mode::usual_at(hz, channels));
        coverage.tuned_to(hz, mode).ok_or_else(|| Problem::Outside {
            from: in_words(center_hz - coverage.most_offset_hz(mode)),
            to: in_words(center_hz + coverage.most_offset_hz(mode)),
            wanted: in_words(hz),
        })
    }

    fn coverage(self) -> Result<Coverage, Problem> {
        let rate_hz = self.rate_hz.ok_or(Problem::NoRate)?;
        if !(MIN_RATE_HZ..=MAX_RATE_HZ).contains(&rate_hz) {
            return Err(Problem::Rate(rate_hz));
        }
        // Recorders write 0 for a center that they don't know.
        match self.center_hz.filter(|&hz| hz != 0.0) {
            Some(hz) if hz < LOWEST_CENTER_HZ => Err(Problem::Center(hz)),
            center_hz => Ok(Coverage { rate_hz, center_hz }),
        }
    }
}

/// `156525000`, `156.525M`, `156.525 MHz`, `2.4e6` or `250k`.
pub fn parse_hz(text: &str) -> Result<f64, &'static str> {
    let lower = text.trim().to_lowercase();
    let number = ["hz", "sps", "s/s"]
        .iter()
        .find_map(|unit| lower.strip_suffix(unit))
        .unwrap_or(&lower)
        .trim_end();
    let prefixed = |(prefix, scale)| Some((number.strip_suffix(prefix)?, scale));
    let (number, scale) = [('k', 1e3), ('m', 1e6), ('g', 1e9)]
        .into_iter()
        .find_map(prefixed)
        .unwrap_or((number, 1.0));
    let hz = number.trim_end().parse().ok().map(|it: f64| it * scale);
    // To the millihertz, so that 156.525M is exactly channel 70.
    hz.filter(|hz| hz.abs() < 1e12)
        .map(|hz| (hz * 1e3).round() / 1e3)
        .ok_or("give hertz, like 156525000, 156.525M or 250k")
}

/// To the hertz, in the unit of its band.
pub fn in_words(hz: f64) -> String {
    match hz.round() {
        hz if hz.abs() >= 30e6 => format!("{} MHz", hz / 1e6),
        hz if hz.abs() >= 1e3 => format!("{} kHz", hz / 1e3),
        hz => format!("{hz} Hz"),
    }
}

pub fn parse_mode(text: &str) -> Result<Mode, &'static str> {
    let found = MODES
        .iter()
        .find(|it| it.0.eq_ignore_ascii_case(text.trim()));
    found.map(|it| it.1).ok_or("give fm, am, usb or data")
}

/// As [`parse_mode`] takes it.
pub fn mode_name(mode: Mode) -> &'static str {
    MODES
        .iter()
        .find(|it| it.1 == mode)
        .map_or("usb", |it| it.0)
}
