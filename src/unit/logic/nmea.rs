//! The position sentences of NMEA 0183: `RMC`, `GGA` and `GLL`, from any talker.

use super::calendar::DateTime;
use super::position::Position;
use crate::dsp::nmea_checksum;

/// Fewer can't fix a position without guessing the height.
const MIN_SATELLITES: u8 = 4;
/// The horizontal dilution of precision up to which a fix is good.
const MAX_HDOP: f32 = 5.0;
/// A generous range error, which the dilution multiplies.
const RANGE_ERROR_M: f32 = 10.0;
const MIN_ROUGH_ERROR_M: f32 = 200.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quality {
    Good,
    Rough { error_m: u16 },
}

pub(super) struct Sentence {
    pub position: Position,
    /// UTC as `hhmmss`, which the sentences of one fix share.
    pub time: Option<u32>,
    /// Only `RMC` has the date.
    pub utc: Option<DateTime>,
    /// Only `GGA` tells.
    pub quality: Option<Quality>,
}

/// The body of a sentence that comes without its `$`, if its checksum is right.
pub(super) fn checked_body(sentence: &[u8]) -> Option<&str> {
    let (body, checksum) = str::from_utf8(sentence).ok()?.rsplit_once('*')?;
    // Noise could pass the checksum alone.
    let has_address = body.get(5..6) == Some(",");
    (has_address && u8::from_str_radix(checksum, 16) == Ok(nmea_checksum(body))).then_some(body)
}

impl Sentence {
    /// `None` unless it has a fix that was measured.
    pub fn parse(body: &str) -> Option<Self> {
        let field = |index| body.split(',').nth(index).unwrap_or("");
        let is_measured = |mode| matches!(field(mode), "" | "A" | "D" | "F" | "P" | "R");
        let (first, time, quality) = match field(0).get(2..)? {
            "RMC" if field(2) == "A" && is_measured(12) => (3, 1, None),
            "GLL" if field(6) == "A" && is_measured(7) => (1, 5, None),
            "GGA" if matches!(field(6), "1" | "2" | "3" | "4" | "5") => {
                (2, 1, Some(quality(field(7), field(8))))
            }
            _ => return None,
        };
        let position = Position {
            north_microdegrees: microdegrees(field(first), field(first + 1), ["N", "S"], 90)?,
            east_microdegrees: microdegrees(field(first + 2), field(first + 3), ["E", "W"], 180)?,
        };
        let date = digit_pairs(field(9)).filter(|_| field(0).ends_with("RMC"));
        let utc = date.zip(digit_pairs(field(time)));
        // All zeros is what some receivers send before they have a position.
        (position.north_microdegrees != 0 || position.east_microdegrees != 0).then(|| Self {
            position,
            time: field(time).get(..6).and_then(|digits| digits.parse().ok()),
            utc: utc.map(|([day, month, year], time)| DateTime {
                date: [year, month, day],
                time,
            }),
            quality,
        })
    }
}

fn digit_pairs(text: &str) -> Option<[u8; 3]> {
    let pair = |at: usize| text.get(at..at + 2)?.parse().ok();
    Some([pair(0)?, pair(2)?, pair(4)?])
}

/// A field that is left empty says nothing against the fix.
fn quality(satellites: &str, hdop: &str) -> Quality {
    let hdop = millionths(hdop).map_or(0.0, |it| it as f32 / 1e6);
    if hdop <= MAX_HDOP && satellites.parse().unwrap_or(MIN_SATELLITES) >= MIN_SATELLITES {
        Quality::Good
    } else {
        Quality::Rough {
            error_m: (hdop * RANGE_ERROR_M).max(MIN_ROUGH_ERROR_M) as u16,
        }
    }
}

/// A decimal number, without the weight of a float parser.
fn millionths(number: &str) -> Option<u64> {
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let mut digits = fraction.chars().chain(core::iter::repeat('0')).take(6);
    digits.try_fold(u64::from(whole.parse::<u32>().ok()?), |sum, digit| {
        Some(sum * 10 + u64::from(digit.to_digit(10)?))
    })
}

/// From `dddmm.mmmm` and its hemisphere.
fn microdegrees(angle: &str, hemisphere: &str, signs: [&str; 2], max_degrees: u64) -> Option<i32> {
    let angle = millionths(angle)?;
    let (degrees, microminutes) = (angle / 100_000_000, angle % 100_000_000);
    let size = degrees * 1_000_000 + microminutes / 60;
    let sign = [1, -1][signs.iter().position(|&sign| sign == hemisphere)?];
    (microminutes < 60_000_000 && size <= max_degrees * 1_000_000).then(|| sign * size as i32)
}
