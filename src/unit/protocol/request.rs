//! What a host asks: `>NUMBER word fields`.

use core::fmt;

use super::fields::{Fields, ParseError, hex, plain, split_word};
use super::hello::Capability;
use super::line::Line;
use crate::signals::dsc::Mmsi;
use crate::unit::logic::{Keyword, Tone, Tuning};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Request<'a> {
    Hello,
    Status,
    /// One of the stored settings, counted from 0.
    Get {
        index: u16,
    },
    /// Starts an empty staged configuration.
    Begin,
    /// Stages a `key=value`.
    Set(&'a str),
    Commit {
        crc: u32,
    },
    /// The oldest log entry whose number is above `after`.
    Log {
        after: u32,
    },
    Arm,
    Disarm,
    Reset,
    StartWalkTest,
    EndWalkTest,
    /// Naming the configured recipient confirms the call.
    Trial {
        to: Mmsi,
    },
    Telemetry,
    SetTime {
        unix_s: u32,
    },
    Tune(Tuning),
    /// `None` ends it.
    Tone(Option<Tone>),
}

impl<'a> Request<'a> {
    pub fn line(&self, number: u16) -> Line {
        Line::seal(format_args!(">{number} {self}"))
    }

    /// What a unit's hello must offer, if it is to know this request.
    pub fn needs(&self) -> Option<Capability> {
        Some(match self {
            Self::Hello | Self::Status => return None,
            Self::Get { .. } | Self::Begin | Self::Set(_) | Self::Commit { .. } => {
                Capability::Config
            }
            Self::Log { .. } => Capability::Log,
            Self::Arm | Self::Disarm | Self::Reset => Capability::Arm,
            Self::StartWalkTest | Self::EndWalkTest => Capability::Walk,
            Self::Trial { .. } => Capability::Trial,
            Self::Telemetry => Capability::Telemetry,
            Self::SetTime { .. } => Capability::Clock,
            Self::Tune(_) => Capability::Tune,
            Self::Tone(_) => Capability::Tone,
        })
    }

    /// The number and the request in a line's body. `None` if it has no number to answer to.
    pub fn parse(body: &'a str) -> Option<(u16, Result<Self, ParseError>)> {
        let (number, text) = split_word(body.strip_prefix('>')?);
        Some((plain(number)?, Self::parse_text(text)))
    }

    fn parse_text(text: &'a str) -> Result<Self, ParseError> {
        let (word, rest) = split_word(text);
        let fields = Fields(rest);
        Ok(match word {
            "hello" => Self::Hello,
            "status" => Self::Status,
            "get" => Self::Get {
                index: fields.required("index", plain)?,
            },
            "begin" => Self::Begin,
            "set" => Self::Set(rest),
            "commit" => Self::Commit {
                crc: fields.required("crc", hex)?,
            },
            "log" => Self::Log {
                after: fields.required("after", plain)?,
            },
            "arm" => Self::Arm,
            "disarm" => Self::Disarm,
            "reset" => Self::Reset,
            "walk-start" => Self::StartWalkTest,
            "walk-end" => Self::EndWalkTest,
            "trial" => Self::Trial {
                to: fields.required("to", plain)?,
            },
            "telemetry" => Self::Telemetry,
            "clock" => Self::SetTime {
                unix_s: fields.required("time", plain)?,
            },
            "tune" => Self::Tune(Tuning {
                ptt_lead_ms: fields.required("ptt_lead_ms", plain)?,
                trim_ppm: fields.required("trim_ppm", plain)?,
            }),
            "tone-start" => Self::Tone(Some(fields.required("hz", Tone::from_keyword)?)),
            "tone-end" => Self::Tone(None),
            _ => return Err(ParseError::Unknown),
        })
    }
}

impl fmt::Display for Request<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Hello => f.write_str("hello"),
            Self::Status => f.write_str("status"),
            Self::Get { index } => write!(f, "get index={index}"),
            Self::Begin => f.write_str("begin"),
            Self::Set(setting) => write!(f, "set {setting}"),
            Self::Commit { crc } => write!(f, "commit crc={crc:08X}"),
            Self::Log { after } => write!(f, "log after={after}"),
            Self::Arm => f.write_str("arm"),
            Self::Disarm => f.write_str("disarm"),
            Self::Reset => f.write_str("reset"),
            Self::StartWalkTest => f.write_str("walk-start"),
            Self::EndWalkTest => f.write_str("walk-end"),
            Self::Trial { to } => write!(f, "trial to={to}"),
            Self::Telemetry => f.write_str("telemetry"),
            Self::SetTime { unix_s } => write!(f, "clock time={unix_s}"),
            Self::Tune(it) => write!(
                f,
                "tune ptt_lead_ms={} trim_ppm={}",
                it.ptt_lead_ms, it.trim_ppm
            ),
            Self::Tone(Some(tone)) => write!(f, "tone-start hz={}", tone.keyword()),
            Self::Tone(None) => f.write_str("tone-end"),
        }
    }
}
