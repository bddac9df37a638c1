//! What a message says, both typed and as labeled fields.

use std::fmt;
use std::ops::RangeInclusive;

use super::bits::Bits;
use crate::signals::dsc::Mmsi;

/// Whatever the protocol doesn't carry, or was not read, is `None`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Details {
    /// A MID.
    pub country_code: u16,
    pub country: Option<&'static str>,
    pub protocol: &'static str,
    /// Such as "float-free EPIRB" or "PLB".
    pub beacon_type: Option<&'static str>,
    pub mmsi: Option<Mmsi>,
    pub call_sign: Option<String>,
    pub serial: Option<u32>,
    /// The number of its type approval.
    pub certificate: Option<u32>,
    /// Which of a ship's beacons it is.
    pub beacon_number: Option<String>,
    pub position: Option<Position>,
    pub has_internal_gnss: Option<bool>,
    pub homing: Option<Homing>,
    pub can_start_automatically: Option<bool>,
    pub emergency: Option<&'static str>,
    /// In the order of their bits.
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub bits: RangeInclusive<usize>,
    pub name: &'static str,
    pub value: String,
}

/// North and east are positive.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Position {
    pub latitude_deg: f64,
    pub longitude_deg: f64,
    /// The step of the coding: 4 with offsets, and up to 1800 without.
    pub step_arcsec: u32,
}

/// The locating device that the message declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Homing {
    None,
    Mhz121,
    Sart,
    Other,
    /// All that a location protocol can say of the other three.
    Not121,
}

impl Homing {
    pub const fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Mhz121 => "121.5 MHz",
            Self::Sart => "9 GHz SART",
            Self::Other => "other",
            Self::Not121 => "none on 121.5 MHz",
        }
    }
}

impl Position {
    /// From seconds of arc. `None` off the globe, which is how a beacon says that it has no fix.
    pub(super) fn new([north, east]: [i64; 2], step_arcsec: u32) -> Option<Self> {
        (north.abs() <= 90 * 3600 && east.abs() <= 180 * 3600).then_some(Self {
            latitude_deg: north as f64 / 3600.0,
            longitude_deg: east as f64 / 3600.0,
            step_arcsec,
        })
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [north, east] = [self.latitude_deg, self.longitude_deg];
        let words = |degrees: f64, axis| angle((degrees * 3600.0).round() as i64, axis);
        write!(f, "{} {}", words(north, 0), words(east, 1))
    }
}

/// Seconds of arc as `43°43′56″N`. Axis 0 is the latitude.
fn angle(arcsec: i64, axis: usize) -> String {
    let side = [['N', 'S'], ['E', 'W']][axis][usize::from(arcsec < 0)];
    let (degrees, minutes) = (arcsec.abs() / 3600, arcsec.abs() / 60 % 60);
    match arcsec.abs() % 60 {
        0 => format!("{degrees}°{minutes:02}′{side}"),
        seconds => format!("{degrees}°{minutes:02}′{seconds:02}″{side}"),
    }
}

/// Fills in [`Details`] from bits, and lists each field that it reads.
pub(super) struct Reader<'a> {
    pub bits: &'a Bits,
    /// The last bit that is known.
    pub last: usize,
    pub details: Details,
}

impl Reader<'_> {
    pub fn note(&mut self, bits: RangeInclusive<usize>, name: &'static str, value: impl ToString) {
        let value = value.to_string();
        self.details.fields.push(Field { bits, name, value });
    }

    pub fn number(&mut self, bits: RangeInclusive<usize>, name: &'static str) -> u32 {
        let value = self.bits.field(bits.clone());
        self.note(bits, name, value);
        value as u32
    }

    /// For bits that ch70 gives no meaning.
    pub fn raw(&mut self, bits: RangeInclusive<usize>, name: &'static str) {
        let (value, digits) = (
            self.bits.field(bits.clone()),
            bits.clone().count().div_ceil(4),
        );
        self.note(bits, name, format!("{value:0digits$X} hex"));
    }

    pub fn flag(&mut self, bit: usize, name: &'static str, words: [&str; 2]) -> bool {
        let is_set = self.bits.bit(bit);
        self.note(bit..=bit, name, words[usize::from(is_set)]);
        is_set
    }

    pub fn gnss(&mut self, bit: usize) {
        let is_internal = self.flag(bit, "Position source", ["external", "internal GNSS"]);
        self.details.has_internal_gnss = Some(is_internal);
    }

    pub fn homing(&mut self, bits: RangeInclusive<usize>, homing: Homing) {
        self.note(bits, "Homer", homing.name());
        self.details.homing = Some(homing);
    }

    /// From the six digits that follow the country's.
    pub fn mmsi(&mut self, bits: RangeInclusive<usize>, digits: u32) {
        let number = u32::from(self.details.country_code) * 1_000_000 + digits;
        self.details.mmsi = Mmsi::new(number).ok().filter(|_| digits < 1_000_000);
        match self.details.mmsi {
            Some(mmsi) => self.note(bits, "MMSI", mmsi),
            None => self.note(bits, "MMSI", format!("not valid: {digits} after the MID")),
        }
    }

    /// A hemisphere's flag at `first`, and then parts of these widths and steps in seconds of arc.
    /// Gives the sign and the magnitude.
    pub fn coordinate(&mut self, axis: usize, first: usize, parts: &[(usize, i64)]) -> (i64, i64) {
        let (mut last, mut arcsec) = (first, 0);
        for &(width, step) in parts {
            arcsec += step * self.bits.field(last + 1..=last + width) as i64;
            last += width;
        }
        let sign = if self.bits.bit(first) { -1 } else { 1 };
        let value = match arcsec <= [90, 180][axis] * 3600 {
            true => angle(sign * arcsec, axis),
            false => "none".into(),
        };
        self.note(first..=last, ["Latitude", "Longitude"][axis], value);
        (sign, arcsec)
    }
}
