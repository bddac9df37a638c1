//! A station's number as identification signals (ITU-R M.491).

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::code::Code;
use crate::signals::dsc::Mmsi;

/// The letters that stand for 0 to 19.
const LETTERS: &[u8; 20] = b"VXQKMPCYFSTBUEOIRZDA";
/// For each first digit of a ship's number, the places of the rest that have 10 added.
const RAISED_PLACES: [[u32; 4]; 10] = [
    [1, 0, 0, 0],
    [0, 1, 0, 0],
    [0, 0, 1, 0],
    [0, 0, 0, 1],
    [1, 1, 0, 0],
    [1, 0, 1, 0],
    [1, 0, 0, 1],
    [0, 1, 1, 0],
    [0, 1, 0, 1],
    [0, 0, 1, 1],
];

/// An MMSI, or the older number of a coast station (4 digits) or a ship (5).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Identity {
    number: u32,
    digits: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "{0:?} is no station's number; give an MMSI of 9 digits, a ship's 5 digits or a coast station's 4"
)]
pub struct IdentityError(String);

impl Identity {
    /// Seven signals for an MMSI, and four for the others.
    pub fn codes(self) -> Vec<Code> {
        let digit = |base: u32, place: u32| self.number / base.pow(place) % base;
        let values: Vec<u32> = match self.digits {
            9 => (0..7).rev().map(|place| digit(20, place)).collect(),
            4 => (0..4).rev().map(|place| digit(10, place)).collect(),
            _ => ((0..4).rev().zip(RAISED_PLACES[digit(10, 4) as usize]))
                .map(|(place, raised)| digit(10, place) + 10 * raised)
                .collect(),
        };
        let code = |value: u32| Code::of_letter(LETTERS[value as usize]);
        values.into_iter().map(code).collect()
    }

    /// The three letters with which a station answers a call to its MMSI.
    pub fn check_sum(self) -> Option<[Code; 3]> {
        let letter = |lowest: u32| {
            let sum: u32 = (lowest..lowest + 3)
                .map(|place| self.number / 20u32.pow(place) % 20)
                .sum();
            Code::of_letter(LETTERS[sum as usize % 20])
        };
        (self.digits == 9).then(|| [4, 2, 0].map(letter))
    }

    pub fn from_codes(codes: &[Code]) -> Option<Self> {
        let value =
            |&code: &Code| (0..20).find(|&it| Code::of_letter(LETTERS[it as usize]) == code);
        let values: Vec<u32> = codes.iter().map(value).collect::<Option<_>>()?;
        let number =
            |first: u32, base: u32| values.iter().fold(first, |sum, it| sum * base + it % base);
        let raised: Vec<u32> = values.iter().map(|value| value / 10).collect();
        let (number, digits) = match raised[..] {
            [0, 0, 0, 0] => (number(0, 10), 4),
            [_, _, _, _] => {
                let first = RAISED_PLACES.iter().position(|it| it[..] == raised)?;
                (number(first as u32, 10), 5)
            }
            [_, _, _, _, _, _, _] => (number(0, 20), 9),
            _ => return None,
        };
        (number < 1_000_000_000).then_some(Self { number, digits })
    }
}

impl FromStr for Identity {
    type Err = IdentityError;

    fn from_str(text: &str) -> Result<Self, IdentityError> {
        let typed = text.trim();
        let is_short = matches!(typed.len(), 4 | 5) && typed.bytes().all(|it| it.is_ascii_digit());
        let (number, digits) = match is_short {
            true => (typed.parse().ok(), typed.len()),
            false => (typed.parse().map(Mmsi::number).ok(), 9),
        };
        let number = number.ok_or_else(|| IdentityError(text.into()))?;
        Ok(Self { number, digits })
    }
}

impl fmt::Display for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:01$}", self.number, self.digits)
    }
}

impl From<Identity> for String {
    fn from(identity: Identity) -> Self {
        identity.to_string()
    }
}

/// What was heard and stored, which need not be a number that is in use.
impl TryFrom<String> for Identity {
    type Error = IdentityError;

    fn try_from(text: String) -> Result<Self, IdentityError> {
        match (text.parse(), text.len()) {
            (Ok(number), digits @ (4 | 5 | 9)) => Ok(Self { number, digits }),
            _ => Err(IdentityError(text)),
        }
    }
}
