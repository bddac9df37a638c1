//! Positions and areas (M.493 §5.3, §8.1.2).

use core::fmt::{self, Write};

use super::digits::{exactly, number, numerals, pairs};
use crate::signals::dsc::frame::Symbols;

/// A place on the earth, to a ten-thousandth of a minute if an expansion gave its decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    quadrant: Quadrant,
    /// Latitude and longitude, in whole minutes.
    minutes: [u64; 2],
    decimals: Option<[u64; 2]>,
}

impl Position {
    pub(crate) fn from_symbols(symbols: &[u8]) -> Option<Self> {
        let digits = number(symbols).filter(|_| symbols.len() == 5)?;
        let angles = [digits / 100_000 % 10_000, digits % 100_000];
        let [latitude, longitude] = angles.map(|angle| whole_minutes(angle / 100, angle % 100));
        Self::new(
            Quadrant::new(digits / 1_000_000_000)?,
            [latitude?, longitude?],
        )
    }

    fn new(quadrant: Quadrant, minutes: [u64; 2]) -> Option<Self> {
        let is_on_earth = minutes[0] <= 90 * 60 && minutes[1] <= 180 * 60;
        is_on_earth.then_some(Self {
            quadrant,
            minutes,
            decimals: None,
        })
    }

    /// Adds the four symbols of an expansion's position.
    pub(crate) fn with_decimals(self, symbols: &[u8]) -> Self {
        let digits = number(symbols).filter(|_| symbols.len() == 4);
        let decimals = digits.map(|digits| [digits / 10_000, digits % 10_000]);
        Self { decimals, ..self }
    }

    /// North is positive.
    pub fn latitude_deg(&self) -> f64 {
        self.degrees(0, self.quadrant.is_south)
    }

    /// East is positive.
    pub fn longitude_deg(&self) -> f64 {
        self.degrees(1, self.quadrant.is_west)
    }

    fn degrees(&self, axis: usize, is_negative: bool) -> f64 {
        let decimals = self.decimals.unwrap_or_default()[axis];
        let degrees = (self.minutes[axis] as f64 + decimals as f64 / 10_000.0) / 60.0;
        if is_negative { -degrees } else { degrees }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (axis, (gap, width)) in [("", 2), (" ", 3)].into_iter().enumerate() {
            let minutes = self.minutes[axis];
            write!(f, "{gap}{:0width$}°{:02}", minutes / 60, minutes % 60)?;
            if let Some(decimals) = self.decimals {
                write!(f, ".{:04}", decimals[axis])?;
            }
            write!(f, "'{}", self.quadrant.letters()[axis])?;
        }
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Quadrant {
    is_south: bool,
    is_west: bool,
}

impl Quadrant {
    fn new(digit: u64) -> Option<Self> {
        (digit < 4).then_some(Self {
            is_south: digit >= 2,
            is_west: digit % 2 == 1,
        })
    }

    fn digit(self) -> u64 {
        2 * u64::from(self.is_south) + u64::from(self.is_west)
    }

    fn letters(self) -> [char; 2] {
        [
            if self.is_south { 'S' } else { 'N' },
            if self.is_west { 'W' } else { 'E' },
        ]
    }

    /// Splits `47 36N 122 20W, more` into its quadrant and the text around the two letters.
    fn split(text: &str) -> Option<(Self, [&str; 3])> {
        let (latitude, rest) = text.split_at(text.find(['N', 'S', 'n', 's'])?);
        let (longitude, tail) = rest.split_at(rest.find(['E', 'W', 'e', 'w'])?);
        let quadrant = Self {
            is_south: rest.starts_with(['S', 's']),
            is_west: tail.starts_with(['W', 'w']),
        };
        Some((quadrant, [latitude, longitude, &tail[1..]]))
    }
}

fn whole_minutes(degrees: u64, minutes: u64) -> Option<u64> {
    (degrees <= 180 && minutes < 60).then(|| degrees * 60 + minutes)
}

/// `47 36` or `47`. A call has no room for decimals, and they are not dropped silently.
fn parse_angle(text: &str) -> Option<u64> {
    let mut parts = numerals(text).map(str::parse);
    let (degrees, minutes) = (parts.next()?.ok()?, parts.next().unwrap_or(Ok(0)).ok()?);
    whole_minutes(degrees, minutes).filter(|_| parts.next().is_none())
}

pub(super) fn parse_position(text: &str) -> Option<Symbols> {
    let (quadrant, [latitude, longitude, tail]) = Quadrant::split(text)?;
    let position = Position::new(quadrant, [parse_angle(latitude)?, parse_angle(longitude)?])?;
    let [latitude, longitude] = position
        .minutes
        .map(|minutes| minutes / 60 * 100 + minutes % 60);
    let digits = quadrant.digit() * 1_000_000_000 + latitude * 100_000 + longitude;
    pairs(digits, 5).filter(|_| tail.is_empty())
}

/// The north-west corner, then how far the area reaches.
pub(super) fn write_area(symbols: &[u8], text: &mut impl Write) -> Option<()> {
    let digits = number(symbols)?;
    let [north_south, east_west] = Quadrant::new(digits / 1_000_000_000)?.letters();
    let (latitude, longitude) = (digits / 10_000_000 % 100, digits / 10_000 % 1_000);
    let (south, east) = (digits / 100 % 100, digits % 100);
    write!(
        text,
        "{latitude:02}°{north_south} {longitude:03}°{east_west}, {south}° south, {east}° east"
    )
    .ok()
}

pub(super) fn parse_area(text: &str) -> Option<Symbols> {
    let (quadrant, [latitude, longitude, tail]) = Quadrant::split(text)?;
    let [south, east] = exactly(numerals(tail))?;
    let [[latitude], [longitude]] = [exactly(numerals(latitude))?, exactly(numerals(longitude))?];
    let parts = [
        (latitude, 90, 100),
        (longitude, 180, 1_000),
        (south, 99, 100),
        (east, 99, 100),
    ];
    let digits = parts
        .into_iter()
        .try_fold(quadrant.digit(), |digits, (text, most, place)| {
            Some(digits * place + text.parse::<u64>().ok().filter(|&value| value <= most)?)
        })?;
    pairs(digits, 5)
}
