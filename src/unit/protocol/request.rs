//! What a host asks: `>NUMBER word fields`.

use core::fmt;

use super::fields::{Fields, ParseError, hex, plain, split_word};
use super::line::Line;
use crate::signals::dsc::Mmsi;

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
}

impl<'a> Request<'a> {
    pub fn line(&self, number: u16) -> Line {
        Line::seal(format_args!(">{number} {self}"))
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
        }
    }
}
