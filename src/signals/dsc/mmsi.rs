//! Maritime mobile service identities (ITU-R M.585).

use core::fmt;
use core::str::FromStr;

use super::country::country;

const DIGITS: usize = 9;
const ALL_COAST_STATIONS: u32 = 9_990_000;
const ALL_US_COAST_GUARD_STATIONS: u32 = 3_669_999;

/// A maritime mobile service identity: any nine digits, leading zeros included.
///
/// It parses as people type it, with spaces, dashes or dots, and prints as nine digits.
///
/// ```
/// let mmsi: ch70::Mmsi = "338 765-430".parse()?;
/// assert_eq!(mmsi.to_string(), "338765430");
/// assert_eq!(mmsi.kind(), ch70::MmsiKind::Ship);
/// assert_eq!(mmsi.country(), Some("United States"));
/// # Ok::<(), ch70::MmsiError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Mmsi(u32);

/// Why some text or a number is not an MMSI.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MmsiError {
    /// There are no digits at all.
    #[error("the MMSI is blank; type its nine digits")]
    Empty,
    /// This character is neither a digit nor a separator.
    #[error("an MMSI has only digits, but this has {0:?}")]
    NotADigit(char),
    /// There are this many digits, not nine.
    #[error("an MMSI has nine digits, but this has {0}{hint}", hint = length_hint(*.0))]
    WrongLength(usize),
}

const fn length_hint(digits: usize) -> &'static str {
    match digits {
        7 | 8 => "; keep any leading zeros",
        10 => "; leave off the tenth digit that DSC adds",
        _ => "",
    }
}

/// What the leading digits of an MMSI say that it belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MmsiKind {
    /// `MIDxxxxxx`
    Ship,
    /// `0MIDxxxxx`
    GroupOfShips,
    /// `00MIDxxxx`. A group of coast stations may have this form too.
    CoastStation,
    /// `00MID0000`, `009990000`, and the US Coast Guard's `003669999`
    GroupOfCoastStations,
    /// `111MIDxxx`
    SarAircraft,
    /// `8MIDxxxxx`
    Handheld,
    /// `98MIDxxxx`
    CraftOfParentShip,
    /// `99MIDxxxx`
    AidToNavigation,
    /// `970xxxxxx`
    AisSart,
    /// `972xxxxxx`
    ManOverboardDevice,
    /// `974xxxxxx`
    Epirb,
    /// None of the standard's forms.
    Unassigned,
    /// `111MID000`
    GroupOfSarAircraft,
    /// `979xxxxxx`: an autonomous maritime radio device of group B, such as a net marker
    AutonomousDevice,
}

impl Mmsi {
    /// The boat of the demonstrations. It never keys a radio.
    #[doc(hidden)]
    pub const DEMO_OWN: Self = Self(338_765_430);
    /// Whom that boat calls. It never keys a radio.
    #[doc(hidden)]
    pub const DEMO_RECIPIENT: Self = Self(366_123_450);

    /// The identity whose digits, without their leading zeros, are `number`.
    pub const fn new(number: u32) -> Result<Self, MmsiError> {
        if number < 1_000_000_000 {
            Ok(Self(number))
        } else {
            Err(MmsiError::WrongLength(DIGITS + 1))
        }
    }

    /// The nine digits as a number.
    pub const fn number(self) -> u32 {
        self.0
    }

    /// What kind of station this is.
    pub const fn kind(self) -> MmsiKind {
        self.form().0
    }

    /// The country, in English, if the identity has one and its code is allotted.
    pub const fn country(self) -> Option<&'static str> {
        match self.form().1 {
            Some(mid) => country(mid),
            None => None,
        }
    }

    /// Whether more than one station answers to it.
    pub const fn is_group(self) -> bool {
        matches!(
            self.kind(),
            MmsiKind::GroupOfShips | MmsiKind::GroupOfCoastStations | MmsiKind::GroupOfSarAircraft
        )
    }

    #[doc(hidden)]
    pub const fn is_demo(self) -> bool {
        self.0 == Self::DEMO_OWN.0 || self.0 == Self::DEMO_RECIPIENT.0
    }

    /// The kind and the country: `ship, United States`.
    #[doc(hidden)]
    pub fn description(self) -> impl fmt::Display {
        fmt::from_fn(move |f| match self.country() {
            Some(country) => write!(f, "{}, {country}", self.kind()),
            None => write!(f, "{}", self.kind()),
        })
    }

    /// The five symbols of an address, with 0 as the tenth digit (M.493 §5.2).
    #[doc(hidden)]
    pub const fn symbols(self) -> [u8; 5] {
        let number = self.0;
        [
            (number / 10_000_000) as u8,
            (number / 100_000 % 100) as u8,
            (number / 1_000 % 100) as u8,
            (number / 10 % 100) as u8,
            (number % 10 * 10) as u8,
        ]
    }

    /// The identity in five symbols of digits, whatever their tenth digit.
    #[doc(hidden)]
    pub fn from_symbols(symbols: &[u8]) -> Option<Self> {
        let is_identity = symbols.len() == 5 && symbols.iter().all(|&pair| pair < 100);
        is_identity.then(|| {
            let ten_digits = symbols
                .iter()
                .fold(0, |number, &pair| number * 100 + u64::from(pair));
            Self((ten_digits / 10) as u32)
        })
    }

    /// The kind, and the country's code if that kind has one.
    const fn form(self) -> (MmsiKind, Option<u16>) {
        use MmsiKind::*;
        let (kind, mid_place) = match self.0 {
            ALL_COAST_STATIONS => return (GroupOfCoastStations, None),
            970_000_000..=970_999_999 => return (AisSart, None),
            972_000_000..=972_999_999 => return (ManOverboardDevice, None),
            974_000_000..=974_999_999 => return (Epirb, None),
            979_000_000..=979_999_999 => return (AutonomousDevice, None),
            ALL_US_COAST_GUARD_STATIONS => (GroupOfCoastStations, 10_000),
            number @ 0..=9_999_999 if number % 10_000 == 0 => (GroupOfCoastStations, 10_000),
            0..=9_999_999 => (CoastStation, 10_000),
            10_000_000..=99_999_999 => (GroupOfShips, 100_000),
            number @ 111_000_000..=111_999_999 if number % 1_000 == 0 => {
                (GroupOfSarAircraft, 1_000)
            }
            111_000_000..=111_999_999 => (SarAircraft, 1_000),
            800_000_000..=899_999_999 => (Handheld, 100_000),
            980_000_000..=989_999_999 => (CraftOfParentShip, 10_000),
            990_000_000.. => (AidToNavigation, 10_000),
            _ => (Ship, 1_000_000),
        };
        match self.0 / mid_place % 1_000 {
            mid @ 200..=799 => (kind, Some(mid as u16)),
            _ => (Unassigned, None),
        }
    }
}

impl FromStr for Mmsi {
    type Err = MmsiError;

    fn from_str(text: &str) -> Result<Self, MmsiError> {
        let text = text.trim_matches(|c| is_separator(c) || "'\"‘’“”".contains(c));
        let digits = match text.split_at_checked(4) {
            Some((label, rest)) if label.eq_ignore_ascii_case("mmsi") => {
                rest.trim_start_matches([' ', ':', '#', '='])
            }
            _ => text,
        };
        // A spreadsheet's 36612345.0 has lost a leading zero, and is not 366123450.
        if digits
            .rsplit_once('.')
            .is_some_and(|(_, last)| matches!(last, "0" | "00"))
        {
            return Err(MmsiError::NotADigit('.'));
        }
        let (mut number, mut count) = (0u32, 0);
        for character in digits.chars().filter(|&c| !is_separator(c)) {
            let digit = character
                .to_digit(10)
                .ok_or(MmsiError::NotADigit(character))?;
            number = number.saturating_mul(10).saturating_add(digit);
            count += 1;
        }
        match count {
            0 => Err(MmsiError::Empty),
            DIGITS => Ok(Self(number)),
            _ => Err(MmsiError::WrongLength(count)),
        }
    }
}

/// Text pasted from a licence brings typographic dashes and invisible marks along.
fn is_separator(character: char) -> bool {
    character.is_whitespace()
        || matches!(
            character,
            '-' | '.' | '_' | '\u{ad}' | '\u{200b}'..='\u{2015}' | '\u{2212}' | '\u{feff}'
        )
}

impl fmt::Display for Mmsi {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:09}", self.0)
    }
}

impl fmt::Display for MmsiKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Ship => "ship",
            Self::GroupOfShips => "group of ships",
            Self::CoastStation => "coast station",
            Self::GroupOfCoastStations => "group of coast stations",
            Self::SarAircraft => "search and rescue aircraft",
            Self::GroupOfSarAircraft => "group of search and rescue aircraft",
            Self::AutonomousDevice => "autonomous radio device",
            Self::Handheld => "handheld VHF",
            Self::CraftOfParentShip => "craft of a parent ship",
            Self::AidToNavigation => "aid to navigation",
            Self::AisSart => "AIS-SART",
            Self::ManOverboardDevice => "man-overboard device",
            Self::Epirb => "EPIRB",
            Self::Unassigned => "no standard form",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_reads_as_people_type_it() {
        for text in [
            "338765430",
            " 338 765 430\r\n",
            "338-765-430",
            "338\u{2013}765\u{a0}430",
            "338.765.430",
            "MMSI: 338765430",
            "'338765430",
            "\u{feff}338765430",
        ] {
            assert_eq!(text.parse(), Ok(Mmsi::DEMO_OWN), "{text:?}");
        }
    }

    #[test]
    fn each_error_names_its_cause() {
        let error = |text: &str| text.parse::<Mmsi>().unwrap_err();
        assert_eq!(error(" - "), MmsiError::Empty);
        assert_eq!(error("36612345.0"), MmsiError::NotADigit('.'));
        assert_eq!(error("33876543O"), MmsiError::NotADigit('O'));
        assert_eq!(error("33876543000000"), MmsiError::WrongLength(14));
        assert_eq!(
            error("3661234").to_string(),
            "an MMSI has nine digits, but this has 7; keep any leading zeros"
        );
        assert!(Mmsi::new(1_000_000_000).is_err());
    }

    #[test]
    fn leading_zeros_survive_text_and_symbols() {
        let coast: Mmsi = "00 366 1234".parse().unwrap();
        assert_eq!(coast.to_string(), "003661234");
        assert_eq!(coast.symbols(), [0, 36, 61, 23, 40]);
        assert_eq!(Mmsi::from_symbols(&[0, 36, 61, 23, 47]), Some(coast));
        assert_eq!(Mmsi::from_symbols(&[126; 5]), None);
    }

    #[test]
    fn each_form_has_its_kind_and_country() {
        for (text, description) in [
            ("366123450", "ship, United States"),
            ("217123450", "ship"),
            ("023212345", "group of ships, United Kingdom"),
            ("002271234", "coast station, France"),
            ("002270000", "group of coast stations, France"),
            ("003669999", "group of coast stations, United States"),
            ("009990000", "group of coast stations"),
            ("111257123", "search and rescue aircraft, Norway"),
            ("850312345", "handheld VHF, Australia"),
            ("982111234", "craft of a parent ship, Germany"),
            ("993161234", "aid to navigation, Canada"),
            ("970121234", "AIS-SART"),
            ("972121234", "man-overboard device"),
            ("974121234", "EPIRB"),
            ("999999999", "no standard form"),
            ("123456789", "no standard form"),
            ("000000000", "no standard form"),
        ] {
            let mmsi: Mmsi = text.parse().unwrap();
            assert_eq!(mmsi.description().to_string(), description, "{text}");
        }
    }
}
