//! A NAVTEX message (ITU-R M.540): its identity, its text, and how well it was received.

use std::fmt;
use std::str::FromStr;

use super::code::UNREAD;

pub const START: &str = "ZCZC";
pub const END: &str = "NNNN";
/// Up to this share of bad characters a message is received well, and is not printed again.
pub const WELL_RECEIVED_RATE: f64 = 0.04;
/// Above this share a receiver drops it.
pub const DROPPED_RATE: f64 = 0.33;

/// B1 to B4 of the header, as in `XA00`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NavtexId {
    pub station: char,
    pub subject: char,
    pub serial: u8,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "{0:?} is no NAVTEX identity; give a letter for the station, a letter for the subject and two digits, as in XA00"
)]
pub struct NavtexIdError(String);

/// A message as some receiver had it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Navtex {
    /// `None` if the header had an error.
    pub id: Option<NavtexId>,
    /// From the line after the header to `NNNN`, with LF line ends and `*` for a bad character.
    pub text: String,
}

impl NavtexId {
    /// The subjects that have a meaning.
    pub const SUBJECTS: [(char, &str); 12] = [
        ('A', "navigational warning"),
        ('B', "weather warning"),
        ('C', "ice report"),
        ('D', "search and rescue"),
        ('E', "weather forecast"),
        ('F', "pilot service"),
        ('G', "AIS"),
        ('H', "LORAN"),
        ('J', "satellite navigation"),
        ('K', "other navigation aids"),
        ('L', "more navigational warnings"),
        ('Z', "no messages on hand"),
    ];

    pub fn subject_name(self) -> &'static str {
        match Self::SUBJECTS.iter().find(|it| it.0 == self.subject) {
            Some((_, name)) => name,
            None if ('V'..='Y').contains(&self.subject) => "special service",
            None => "unassigned subject",
        }
    }

    /// It sounds a receiver's alarm.
    pub const fn is_search_and_rescue(self) -> bool {
        self.subject == 'D'
    }

    /// A receiver can't be set to leave its subject out.
    pub const fn is_mandatory(self) -> bool {
        matches!(self.subject, 'A' | 'B' | 'D' | 'L')
    }
}

impl FromStr for NavtexId {
    type Err = NavtexIdError;

    fn from_str(text: &str) -> Result<Self, NavtexIdError> {
        match *text.trim().to_ascii_uppercase().as_bytes() {
            [
                station @ b'A'..=b'Z',
                subject @ b'A'..=b'Z',
                tens @ b'0'..=b'9',
                units @ b'0'..=b'9',
            ] => Ok(Self {
                station: station.into(),
                subject: subject.into(),
                serial: 10 * (tens - b'0') + (units - b'0'),
            }),
            _ => Err(NavtexIdError(text.into())),
        }
    }
}

impl fmt::Display for NavtexId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{:02}", self.station, self.subject, self.serial)
    }
}

impl Navtex {
    pub fn error_rate(&self) -> f64 {
        error_rate(&self.text)
    }

    /// A receiver drops a message with a bad header, or too many errors.
    pub fn is_printable(&self) -> bool {
        self.id.is_some() && self.error_rate() <= DROPPED_RATE
    }
}

/// The share of a text's characters that are `*`, from 0 to 1.
pub fn error_rate(text: &str) -> f64 {
    text.matches(UNREAD).count() as f64 / text.chars().count().max(1) as f64
}
