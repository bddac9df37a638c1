//! Dates, as Unix time: seconds of UTC since 1970. They label the log, and never time a call.

use core::ops::Range;

use super::keyword::keywords;

/// The years 2026 to 2079. Outside them are a clock that lost its battery, and a GPS receiver
/// whose week number has rolled over.
pub const BELIEVABLE_UNIX_S: Range<u32> = 1_767_225_600..3_471_292_800;

const DAY_S: u32 = 86_400;
const YEAR_2000_UNIX_S: u32 = 946_684_800;

keywords! {
    /// Where a unit last took the time from.
    pub enum TimeSource {
        Host = "host", "a computer";
        Gps = "gps", "the GPS";
        Battery = "battery", "its battery clock";
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClockReading {
    pub unix_s: u32,
    pub source: TimeSource,
}

/// A moment of 2000 to 2099, as NMEA and clock chips have it: three pairs of digits each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DateTime {
    /// Year, month and day.
    pub date: [u8; 3],
    /// Hour, minute and second.
    pub time: [u8; 3],
}

impl DateTime {
    /// `None` if there is no such moment.
    pub fn unix_s(self) -> Option<u32> {
        let ([year, month, day], [hour, minute, second]) = (self.date, self.time);
        let months_before = months().position(|(it, _)| it == [year, month])?;
        let (_, length) = months().nth(months_before)?;
        let days_before: u32 = months().take(months_before).map(|(_, days)| days).sum();
        let [day, hour, minute, second] = [day, hour, minute, second].map(u32::from);
        ((1..=length).contains(&day) && hour < 24 && minute < 60 && second < 60).then(|| {
            YEAR_2000_UNIX_S + (days_before + day - 1) * DAY_S + hour * 3600 + minute * 60 + second
        })
    }

    pub fn from_unix_s(unix_s: u32) -> Option<Self> {
        let since_s = unix_s.checked_sub(YEAR_2000_UNIX_S)?;
        let (mut days, second) = (since_s / DAY_S, since_s % DAY_S);
        let ([year, month], _) =
            months().find(|&(_, length)| days.checked_sub(length).map(|it| days = it).is_none())?;
        Some(Self {
            date: [year, month, days as u8 + 1],
            time: [second / 3600, second / 60 % 60, second % 60].map(|it| it as u8),
        })
    }
}

/// Each year and month of the century, with its days.
fn months() -> impl Iterator<Item = ([u8; 2], u32)> {
    let of_year = |year: u8| {
        (1..=12).map(move |month| match month {
            2 => ([year, month], 28 + u32::from(year.is_multiple_of(4))),
            4 | 6 | 9 | 11 => ([year, month], 30),
            _ => ([year, month], 31),
        })
    };
    (0..100).flat_map(of_year)
}
