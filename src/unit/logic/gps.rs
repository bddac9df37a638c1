//! A position that can be trusted, from a GPS receiver's NMEA 0183 sentences.

use super::calendar::DateTime;
use super::gps_speed::SpeedSearch;
use super::limits::MIN_RADIUS_M;
use super::nmea::{Quality, Sentence, checked_body};
use super::position::{Position, wrapped};

const MAX_SENTENCE_BYTES: usize = 100;
/// A receiver that has given no fix for this long has lost it.
const STALE_MS: u32 = 5_000;
/// No boat drifts faster than this: about 30 knots.
const MAX_SPEED_M_PER_S: f32 = 15.0;
/// How far a good fix may wander by itself.
const WANDER_M: f32 = 30.0;
/// After a jump, this many believable fixes must come in a row.
const STEADY_FIXES: u8 = 10;
/// The first position is believed once this many fixes in a row bear each other out.
const FIRST_FIXES: u8 = 3;
/// A center is the mean of this many good fixes, all within the smallest radius of it.
const CENTER_FIXES: usize = 8;
/// Sentences with the same time are one fix, unless they come this far apart.
const FIX_INTERVAL_MS: u32 = 900;
/// After this long, fixes that agree are believed however far they have jumped.
const MAX_DISBELIEF_MS: u32 = 120_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Fix {
    #[default]
    Lost,
    Jumping,
    /// From too few satellites, or badly placed ones. It can only show that a boat is far off.
    Rough {
        position: Position,
        error_m: u16,
    },
    At(Position),
}

impl Fix {
    pub fn position(self) -> Option<Position> {
        match self {
            Self::Rough { position, .. } | Self::At(position) => Some(position),
            Self::Lost | Self::Jumping => None,
        }
    }
}

/// What a board knows from its GPS at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct GpsReport {
    pub fix: Fix,
    /// Where the latest good fixes agree that the boat is, if they do.
    pub steady_position: Option<Position>,
    /// The time, if it has only just come.
    pub unix_s: Option<u32>,
    /// The speed at which a receiver is heard.
    pub baud: Option<u32>,
}

/// Times are a board's wrapping milliseconds.
#[derive(Clone, Debug, Default)]
pub struct Gps {
    sentence: heapless::Vec<u8, MAX_SENTENCE_BYTES>,
    /// The latest believable position, and when it came.
    trusted: Option<(Position, u32)>,
    /// How many fixes have borne out the first position, up to [`FIRST_FIXES`].
    first_fixes: u8,
    heard_at_ms: Option<u32>,
    /// The latest fix's own time, and when its first sentence came.
    epoch: Option<(Option<u32>, u32)>,
    /// What the latest `GGA` said, and when. It holds for the other sentences too.
    quality: Option<(Quality, u32)>,
    /// The latest unbroken run of good fixes.
    recent: heapless::HistoryBuf<Position, CENTER_FIXES>,
    fixes_until_steady: u8,
    /// The time that has come since the latest report.
    utc: Option<DateTime>,
    speed: SpeedSearch,
}

impl Gps {
    pub fn receive(&mut self, byte: u8, now_ms: u32) {
        match byte {
            b'\r' | b'\n' => {
                let body = checked_body(&self.sentence);
                if body.is_some() {
                    self.speed.confirm(now_ms);
                }
                if let Some(sentence) = body.and_then(Sentence::parse) {
                    self.take(&sentence, now_ms);
                }
                self.sentence.clear();
            }
            b'$' => self.sentence.clear(),
            // An overlong sentence loses its checksum, and is dropped for that.
            _ => _ = self.sentence.push(byte),
        }
    }

    /// The speed to which the board should set its port.
    pub fn baud_to_try(&mut self, now_ms: u32) -> u32 {
        self.speed.baud(now_ms)
    }

    pub fn report(&mut self, now_ms: u32) -> GpsReport {
        let fix = self.fix(now_ms);
        let utc = self.utc.take().filter(|_| fix.position().is_some());
        GpsReport {
            fix,
            steady_position: self.agreed_position().filter(|_| matches!(fix, Fix::At(_))),
            unix_s: utc.and_then(DateTime::unix_s),
            baud: self.speed.found(),
        }
    }

    fn take(&mut self, sentence: &Sentence, now_ms: u32) {
        self.forget_stale(now_ms);
        self.heard_at_ms = Some(now_ms);
        self.utc = sentence.utc.or(self.utc);
        self.quality = sentence.quality.map(|it| (it, now_ms)).or(self.quality);
        let is_new = self.epoch.is_none_or(|(time, then_ms)| {
            time != sentence.time || now_ms.wrapping_sub(then_ms) >= FIX_INTERVAL_MS
        });
        if is_new {
            self.epoch = Some((sentence.time, now_ms));
            self.recent.write(sentence.position);
        }
        if self.rough_error_m().is_some() {
            self.recent.clear();
        }

        if self.is_believable(sentence.position, now_ms) {
            self.trusted = Some((sentence.position, now_ms));
            self.first_fixes = (self.first_fixes + u8::from(is_new)).min(FIRST_FIXES);
            self.fixes_until_steady = self.fixes_until_steady.saturating_sub(1);
        } else if self.first_fixes < FIRST_FIXES {
            // There is no telling which of the two is wrong, so the newer gets its turn.
            (self.trusted, self.first_fixes) = (Some((sentence.position, now_ms)), 1);
        } else {
            self.fixes_until_steady = STEADY_FIXES;
        }
    }

    fn is_believable(&self, position: Position, now_ms: u32) -> bool {
        self.trusted.is_none_or(|(trusted, then_ms)| {
            let elapsed_ms = now_ms.wrapping_sub(then_ms);
            let reach_m = WANDER_M + MAX_SPEED_M_PER_S * elapsed_ms as f32 / 1000.0;
            trusted.metres_to(position) <= reach_m
                || (elapsed_ms >= MAX_DISBELIEF_MS && self.agreed_position().is_some())
        })
    }

    /// Forgotten, or it would look fresh again when the clock wraps.
    fn forget_stale(&mut self, now_ms: u32) {
        let is_stale = |then_ms: u32| now_ms.wrapping_sub(then_ms) >= STALE_MS;
        self.quality.take_if(|(_, then_ms)| is_stale(*then_ms));
        if self.heard_at_ms.take_if(|it| is_stale(*it)).is_some() {
            self.recent.clear();
        }
    }

    fn rough_error_m(&self) -> Option<u16> {
        match self.quality? {
            (Quality::Rough { error_m }, _) => Some(error_m),
            (Quality::Good, _) => None,
        }
    }

    fn fix(&mut self, now_ms: u32) -> Fix {
        self.forget_stale(now_ms);
        let trusted = self.trusted.filter(|_| self.first_fixes == FIRST_FIXES);
        match (self.heard_at_ms.and(trusted), self.rough_error_m()) {
            (None, _) => Fix::Lost,
            _ if self.fixes_until_steady > 0 => Fix::Jumping,
            (Some((position, _)), Some(error_m)) => Fix::Rough { position, error_m },
            (Some((position, _)), None) => Fix::At(position),
        }
    }

    /// A position that is fit to be the center of a radius.
    fn agreed_position(&self) -> Option<Position> {
        let latest = *self.recent.recent().filter(|_| self.recent.is_full())?;
        let mean_offset = |part: fn(&Position) -> i32| {
            let offsets = self
                .recent
                .iter()
                .map(|it| wrapped(part(it) - part(&latest)));
            offsets.sum::<i32>() / CENTER_FIXES as i32
        };
        let mean = Position {
            north_microdegrees: latest.north_microdegrees + mean_offset(|it| it.north_microdegrees),
            east_microdegrees: wrapped(
                latest.east_microdegrees + mean_offset(|it| it.east_microdegrees),
            ),
        };
        self.recent
            .iter()
            .all(|&it| mean.metres_to(it) <= MIN_RADIUS_M as f32)
            .then_some(mean)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sentence(body: &str) -> String {
        format!(
            "${body}*{:02X}\r\n",
            body.bytes().fold(0, |sum, byte| sum ^ byte)
        )
    }

    fn hear(gps: &mut Gps, text: &str, now_ms: u32) -> Fix {
        text.bytes().for_each(|byte| gps.receive(byte, now_ms));
        gps.fix(now_ms)
    }

    /// As often as a first position needs, a second apart and last at `now_ms`.
    fn acquire(gps: &mut Gps, text: &str, now_ms: u32) -> Fix {
        for before_ms in [2_000, 1_000] {
            assert_eq!(hear(gps, text, now_ms.wrapping_sub(before_ms)), Fix::Lost);
        }
        hear(gps, text, now_ms)
    }

    fn at(north_microdegrees: i32, east_microdegrees: i32) -> Position {
        Position {
            north_microdegrees,
            east_microdegrees,
        }
    }

    fn at_minutes(minutes: &str) -> String {
        sentence(&format!("GNGLL,41{minutes},N,07030.0,W,120000,A,A"))
    }

    #[test]
    fn the_three_position_sentences_are_read() {
        // The example that NMEA primers use, with its published checksum.
        let gga = "$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47\r\n";
        assert_eq!(
            acquire(&mut Gps::default(), gga, 0),
            Fix::At(at(48_117_300, 11_516_666))
        );
        let rmc = sentence("GNRMC,120000,A,3351.60000000,S,15112.3,E,0.1,,010126,,,D");
        assert_eq!(
            acquire(&mut Gps::default(), &rmc, 0),
            Fix::At(at(-33_860_000, 151_205_000))
        );
        let gll = at_minutes("30");
        assert_eq!(
            acquire(&mut Gps::default(), &gll, 0),
            Fix::At(at(41_500_000, -70_500_000))
        );
    }

    #[test]
    fn damaged_void_and_guessed_fixes_are_no_fix() {
        for text in [
            at_minutes("30.0").replace("4130", "4131"),
            at_minutes("60.0"),
            at_minutes(&format!("30.{}", "0".repeat(200))),
            sentence("GPRMC,120000,V,4130.0,N,07030.0,W,,,010126,,,N"),
            sentence("GPRMC,120000,A,4130.0,N,07030.0,W,,,010126,,,E"),
            sentence("GPGGA,120000,4130.0,N,07030.0,W,0,00,,,M,,M,,"),
            sentence("GPGLL,9100.0,N,07030.0,W,120000,A"),
            sentence("GPGLL,4294967259.0,N,07030.0,W,120000,A"),
            sentence("GPGLL,,,,,120000,A"),
            sentence("GPRMC,120000,A,0000.0000,N,00000.0000,E,0.0,,010126,,,A"),
            sentence("é"),
        ] {
            assert_eq!(acquire(&mut Gps::default(), &text, 0), Fix::Lost, "{text}");
        }
    }

    #[test]
    fn five_silent_seconds_lose_the_fix_even_as_the_clock_wraps() {
        let mut gps = Gps::default();
        let start_ms = u32::MAX - 1_000;
        let fix = acquire(&mut gps, &at_minutes("30.0"), start_ms);
        assert_eq!(gps.fix(start_ms.wrapping_add(4_999)), fix);
        assert_eq!(gps.fix(start_ms.wrapping_add(5_000)), Fix::Lost);
        assert_eq!(gps.fix(start_ms), Fix::Lost);
    }

    #[test]
    fn a_jump_is_not_believed_but_a_drift_is() {
        let mut gps = Gps::default();
        let home = acquire(&mut gps, &at_minutes("30.0"), 0);
        for second in 1..60 {
            assert_eq!(
                hear(&mut gps, &at_minutes("31.0"), second * 1000),
                Fix::Jumping
            );
        }
        for second in 60..69 {
            assert_eq!(
                hear(&mut gps, &at_minutes("30.0"), second * 1000),
                Fix::Jumping
            );
        }
        assert_eq!(hear(&mut gps, &at_minutes("30.0"), 69_000), home);
        for step in 1..100 {
            let drifting = at_minutes(&format!("30.{:03}", step * 2));
            assert!(matches!(
                hear(&mut gps, &drifting, 69_000 + step * 1000),
                Fix::At(_)
            ));
        }
    }

    #[test]
    fn a_minute_of_latitude_is_a_mile_and_the_date_line_is_no_edge() {
        assert!((at(0, 0).metres_to(at(16_667, 0)) - 1853.0).abs() < 2.0);
        let across = at(60_000_000, 179_999_500).metres_to(at(60_000_000, -179_999_500));
        assert!((across - 55.6).abs() < 0.1, "{across}");
    }
}
