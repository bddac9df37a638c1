//! A message or a 15-hex ID, as people type and paste it.

use std::str::FromStr;

use super::bch;
use super::bits::{Bits, FrameSync, LONG_BITS, SYNC_BITS};
use super::message::{BeaconMessage, Extent};

/// Far more than a message with a space after every digit.
const MOST_BYTES: usize = 400;
/// Of which the caption on a label, a registration or a tester's report is made.
const CAPTION_WORDS: [&str; 9] = [
    "15",
    "HEX",
    "HEXADECIMAL",
    "ID",
    "UIN",
    "BEACON",
    "CODE",
    "FULL",
    "MESSAGE",
];

/// Nothing is corrected: a typing error is not noise, and its "correction" may be another beacon.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pasted {
    pub message: BeaconMessage,
    /// `None` unless the text began at bit 1.
    pub sync: Option<FrameSync>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum PasteError {
    #[error("{0:?} is not a hex digit; use 0 to 9 and A to F")]
    NotHex(char),
    #[error("the letter {0} is not a hex digit; is it the digit {1}?")]
    LookAlike(char, char),
    #[error(
        "that is {0} hex digits; an ID has 15, and a message 22 or 30, or 28 or 36 with its sync"
    )]
    Length(usize),
    #[error("that is far too long; an ID has 15 hex digits, and a message 36 at most")]
    TooLong,
    #[error("23 hex digits are a second-generation beacon's ID, which ch70 doesn't read")]
    SecondGeneration,
    #[error("a message of 28 or 36 digits begins with FFFE2F or FFFED0, not {0}")]
    Sync(String),
    #[error("check code {0} doesn't hold, so a digit is wrong among digits {1} to {2}")]
    Check(&'static str, usize, usize),
}

impl FromStr for Pasted {
    type Err = PasteError;

    fn from_str(text: &str) -> Result<Self, PasteError> {
        let digits = digits(text)?;
        let (first, extent) = match digits.len() {
            15 => (26, Extent::Id),
            22 => (25, Extent::Short),
            30 => (25, Extent::Long),
            28 => (1, Extent::Short),
            36 => (1, Extent::Long),
            23 => return Err(PasteError::SecondGeneration),
            count => return Err(PasteError::Length(count)),
        };
        let bits = Bits::from_hex(first, &digits).ok_or(PasteError::TooLong)?;
        let is_sent = |sync: &FrameSync| sync.pattern() == bits.field(1..=SYNC_BITS);
        let sync = FrameSync::BOTH.into_iter().find(is_sent);
        if first == 1 && sync.is_none() {
            return Err(PasteError::Sync(digits[..6].into()));
        }
        // Ground stations pad a short message to the length of a long one.
        let extent = extent.min([Extent::Short, Extent::Long][usize::from(bits.bit(25))]);
        let digit = |bit: usize| (bit - first) / 4 + 1;
        if extent > Extent::Id && !bch::FIRST.holds(&bits) {
            return Err(PasteError::Check("BCH-1", digit(25), digit(106)));
        }
        if extent == Extent::Long && !bch::SECOND.holds(&bits) {
            return Err(PasteError::Check("BCH-2", digit(107), digit(LONG_BITS)));
        }
        let message = BeaconMessage::new(bits, extent);
        Ok(Self { message, sync })
    }
}

fn digits(text: &str) -> Result<String, PasteError> {
    if text.len() > MOST_BYTES {
        return Err(PasteError::TooLong);
    }
    let is_filler = |c: char| c.is_whitespace() || "-‐‑–—_:.,\"'“”\u{feff}\u{200b}".contains(c);
    let digit = |c: char| match c {
        'O' => Err(PasteError::LookAlike(c, '0')),
        'I' | 'L' => Err(PasteError::LookAlike(c, '1')),
        _ if c.is_ascii_hexdigit() => Ok(c),
        _ => Err(PasteError::NotHex(c)),
    };
    let upper = text.to_ascii_uppercase();
    let groups: Vec<&str> = upper.split(is_filler).filter(|it| !it.is_empty()).collect();
    // A "15" that no word follows is two digits.
    let caption = groups.iter().take_while(|it| CAPTION_WORDS.contains(it));
    let captioned = (caption.zip(1..).filter(|it| *it.0 != "15").last()).map_or(0, |it| it.1);
    let groups = groups[captioned..].iter();
    let groups = groups.map(|group| group.strip_prefix("0X").unwrap_or(group));
    groups.flat_map(str::chars).map(digit).collect()
}
