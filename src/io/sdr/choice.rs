//! Which SDR, and how it is set.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::dsp::iq::{Channel, Tuning};
use crate::io::iq::{Request, in_words, mode_name, parse_hz, parse_mode};
use crate::io::sound::{Card, SoundError};
use crate::signals::rf::TransmitterFault;

pub const GAIN_RANGE_DB: RangeInclusive<f64> = 0.0..=50.0;
pub const PPM_RANGE: RangeInclusive<i32> = -400..=400;

const ID_PREFIX: &str = "sdr:";
const DEFAULT_PORT: u16 = 1234;
/// Always fixed, since a gain that moves would modulate what is measured.
const DEFAULT_GAIN_DB: f64 = 20.0;
/// A whole multiple of the tuner's rates, and a whole fraction of an RTL-SDR's crystal.
const DEFAULT_RATE_HZ: f64 = 960e3;
const VIRTUAL_RATE_HZ: f64 = 384e3;
const LOW_RATES_HZ: RangeInclusive<f64> = 225_001.0..=300_000.0;
const HIGH_RATES_HZ: RangeInclusive<f64> = 900_001.0..=3_200_000.0;
const HIGHEST_CENTER_HZ: f64 = 1766e6;

#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    /// Counted from 0.
    Usb(usize),
    Tcp {
        host: String,
        port: u16,
    },
    Virtual(Option<TransmitterFault>),
}

/// What is `None` has its default.
#[derive(Clone, Debug, PartialEq)]
pub struct Sdr {
    pub source: Source,
    pub request: Request,
    pub gain_db: Option<f64>,
    /// For the SDR's own driver to correct. Positive if its crystal runs fast.
    pub ppm: Option<i32>,
}

impl FromStr for Source {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let usage = || "give usb, usb:N, tcp:HOST:PORT or virtual".to_owned();
        let (kind, rest) = text.trim().split_once(':').unwrap_or((text.trim(), ""));
        match (&*kind.to_lowercase(), rest) {
            ("usb", "") => Ok(Self::Usb(0)),
            ("usb", index) => index.parse().map(Self::Usb).map_err(|_| usage()),
            ("tcp", address) => Self::tcp(address.trim_start_matches("//")).map_err(String::from),
            ("virtual", "") => Ok(Self::Virtual(None)),
            ("virtual", name) => {
                let mut all = TransmitterFault::ALL.into_iter();
                let fault = all.find(|fault| fault.name().eq_ignore_ascii_case(name));
                let names = TransmitterFault::ALL.map(TransmitterFault::name).join(", ");
                let fault = fault.ok_or(format!("the virtual transmitter's faults are {names}"))?;
                Ok(Self::Virtual(Some(fault)))
            }
            _ => Err(usage()),
        }
    }
}

impl Source {
    /// `HOST:PORT` or `HOST`, with an IPv6 address in brackets.
    pub fn tcp(address: &str) -> Result<Self, &'static str> {
        const USAGE: &str = "an rtl_tcp server is given as HOST:PORT, like localhost:1234";
        let (host, port) = match address.trim().rsplit_once(':') {
            Some((host, port)) if !port.ends_with(']') => (host, port.parse().map_err(|_| USAGE)?),
            _ => (address.trim(), DEFAULT_PORT),
        };
        let is_plain = |c: char| c.is_alphanumeric() || ".-_:[]%".contains(c);
        let is_valid = !host.is_empty() && host.chars().all(is_plain) && port > 0;
        let host = host.to_owned();
        is_valid.then_some(Self::Tcp { host, port }).ok_or(USAGE)
    }

    /// As it begins a sentence.
    pub fn title(&self) -> String {
        match self {
            Self::Usb(index) => format!("RTL-SDR {index}"),
            Self::Tcp { host, port } => format!("rtl_tcp at {host}:{port}"),
            Self::Virtual(_) => "Virtual transmitter".into(),
        }
    }

    pub(super) fn error(&self, problem: impl fmt::Display) -> SoundError {
        SoundError::Sdr(format!("{} {problem}", self.title()))
    }
}

/// As `--sdr` takes it.
impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Usb(index) => write!(f, "usb:{index}"),
            Self::Tcp { host, port } => write!(f, "tcp:{host}:{port}"),
            Self::Virtual(None) => f.write_str("virtual"),
            Self::Virtual(Some(fault)) => write!(f, "virtual:{}", fault.name()),
        }
    }
}

impl Sdr {
    pub fn new(source: Source) -> Self {
        Self {
            source,
            request: Request::default(),
            gain_db: None,
            ppm: None,
        }
    }

    /// Whether an input's id is an SDR's, and not a sound card's.
    pub fn is_id(id: &str) -> bool {
        id.starts_with(ID_PREFIX)
    }

    /// Such as `sdr:usb:0,tune=156525000,gain=30`.
    pub fn id(&self) -> String {
        let figures = [
            ("rate", self.request.rate_hz),
            ("center", self.request.center_hz),
            ("tune", self.request.tune_hz),
            ("gain", self.gain_db),
            ("ppm", self.ppm.map(f64::from)),
        ];
        let figures = figures.map(|(key, value)| value.map(|value| format!(",{key}={value}")));
        let mode = self
            .request
            .mode
            .map(|it| format!(",mode={}", mode_name(it)));
        let settings: String = figures.into_iter().flatten().chain(mode).collect();
        format!("{ID_PREFIX}{}{settings}", self.source)
    }

    /// `None` unless it is as [`Self::id`] writes one.
    pub fn from_id(id: &str) -> Option<Self> {
        let mut parts = id.strip_prefix(ID_PREFIX)?.split(',');
        let mut sdr = Self::new(parts.next()?.parse().ok()?);
        for part in parts {
            match part.split_once('=')? {
                ("rate", hz) => sdr.request.rate_hz = Some(parse_hz(hz).ok()?),
                ("center", hz) => sdr.request.center_hz = Some(parse_hz(hz).ok()?),
                ("tune", hz) => sdr.request.tune_hz = Some(parse_hz(hz).ok()?),
                ("mode", mode) => sdr.request.mode = Some(parse_mode(mode).ok()?),
                ("gain", db) => sdr.gain_db = Some(db.parse().ok()?),
                ("ppm", ppm) => sdr.ppm = Some(ppm.parse().ok()?),
                _ => return None,
            }
        }
        Some(sdr)
    }

    pub fn gain_db(&self) -> f64 {
        let db = self.gain_db.unwrap_or(DEFAULT_GAIN_DB);
        db.clamp(*GAIN_RANGE_DB.start(), *GAIN_RANGE_DB.end())
    }

    /// With neither a channel nor a center stated, the channel is the first of `channels`. The
    /// center lies a quarter of the rate above it, which keeps the DC spike and the mirror image away.
    pub fn tuning(&self, channels: &[Channel]) -> Result<Tuning, SoundError> {
        let mut request = self.request;
        let rate_hz = *request.rate_hz.get_or_insert(match self.source {
            Source::Virtual(_) => VIRTUAL_RATE_HZ,
            _ => DEFAULT_RATE_HZ,
        });
        let refusal = match self.source {
            _ if HIGH_RATES_HZ.contains(&rate_hz) => None,
            Source::Usb(_) => Some("900001 to 3200000"),
            Source::Tcp { .. } if !LOW_RATES_HZ.contains(&rate_hz) => {
                Some("225001 to 300000, or 900001 to 3200000")
            }
            _ => None,
        };
        if let Some(rates) = refusal {
            let problem = format_args!("can't sample at {rate_hz} Hz; give a --rate of {rates}");
            return Err(self.source.error(problem));
        }
        if request.center_hz.is_none() {
            request.tune_hz = request.tune_hz.or(channels.first().map(|it| it.hz));
            request.center_hz = request.tune_hz.map(|hz| (hz + rate_hz / 4.0).round());
        }
        let tuning = request.tuning(channels);
        let tuning = tuning.map_err(|problem| self.source.error(problem))?;
        match tuning.frequency_hz().zip(tuning.coverage.center_hz) {
            Some((hz, center_hz)) if hz >= 10e3 && center_hz <= HIGHEST_CENTER_HZ => Ok(tuning),
            _ => Err(self
                .source
                .error("tunes from 10 kHz to 1766 MHz; give --tune-hz in hertz, or like 156.525M")),
        }
    }

    /// The input that it is. It opens nothing.
    pub fn card(&self, channels: &[Channel]) -> Result<Card, SoundError> {
        let hz = self.tuning(channels)?.frequency_hz().unwrap_or_default();
        Ok(Card {
            id: self.id(),
            name: format!("{}, {}", self.source.title(), in_words(hz)),
            wiring_id: self.id(),
        })
    }
}
