//! A position that can be trusted, from a GPS receiver's NMEA 0183 sentences.

const MAX_SENTENCE_BYTES: usize = 100;
/// A receiver that has given no fix for this long has lost it.
const STALE_MS: u32 = 5_000;
/// No boat drifts faster than this: about 30 knots.
const MAX_SPEED_M_PER_S: f32 = 15.0;
/// How far a good fix may wander by itself.
const WANDER_M: f32 = 30.0;
/// After a jump, this many believable fixes must come in a row.
const STEADY_FIXES: u8 = 10;
const METRES_PER_MICRODEGREE: f32 = 0.111_195;
const HALF_TURN: i32 = 180_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub north_microdegrees: i32,
    pub east_microdegrees: i32,
}

impl Position {
    /// On a flat chart, which is exact enough over a few kilometres.
    pub fn metres_to(self, other: Self) -> f32 {
        let north = other.north_microdegrees - self.north_microdegrees;
        let east = other.east_microdegrees - self.east_microdegrees;
        let east = (east + HALF_TURN).rem_euclid(2 * HALF_TURN) - HALF_TURN;
        let narrowing = libm::cosf((self.north_microdegrees as f32 / 1e6).to_radians());
        libm::hypotf(north as f32, east as f32 * narrowing) * METRES_PER_MICRODEGREE
    }

    /// The position about `metres` to the north.
    #[must_use]
    pub fn moved_north(mut self, metres: f32) -> Self {
        self.north_microdegrees += (metres / METRES_PER_MICRODEGREE) as i32;
        self
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fix {
    Lost,
    Jumping,
    At(Position),
}

/// Reads `RMC`, `GGA` and `GLL` from any talker. Times are a board's wrapping milliseconds.
#[derive(Clone, Debug, Default)]
pub struct Gps {
    sentence: heapless::Vec<u8, MAX_SENTENCE_BYTES>,
    /// The latest believable position, and when it came.
    trusted: Option<(Position, u32)>,
    heard_at_ms: Option<u32>,
    fixes_until_steady: u8,
}

impl Gps {
    pub fn receive(&mut self, byte: u8, now_ms: u32) {
        match byte {
            b'\r' | b'\n' => {
                if let Some(position) = position_in(&self.sentence) {
                    self.take(position, now_ms);
                }
                self.sentence.clear();
            }
            b'$' => self.sentence.clear(),
            // An overlong sentence loses its checksum, and is dropped for that.
            _ => _ = self.sentence.push(byte),
        }
    }

    fn take(&mut self, position: Position, now_ms: u32) {
        self.heard_at_ms = Some(now_ms);
        let is_believable = self.trusted.is_none_or(|(trusted, then_ms)| {
            let elapsed_s = now_ms.wrapping_sub(then_ms) as f32 / 1000.0;
            trusted.metres_to(position) <= WANDER_M + MAX_SPEED_M_PER_S * elapsed_s
        });
        if is_believable {
            self.trusted = Some((position, now_ms));
            self.fixes_until_steady = self.fixes_until_steady.saturating_sub(1);
        } else {
            self.fixes_until_steady = STEADY_FIXES;
        }
    }

    pub fn fix(&mut self, now_ms: u32) -> Fix {
        // Forgotten, or it would look fresh again when the clock wraps.
        (self.heard_at_ms).take_if(|then_ms| now_ms.wrapping_sub(*then_ms) >= STALE_MS);
        match self.heard_at_ms.and(self.trusted) {
            None => Fix::Lost,
            Some(_) if self.fixes_until_steady > 0 => Fix::Jumping,
            Some((position, _)) => Fix::At(position),
        }
    }
}

/// The position in a sentence without its `$`, if the checksum is right and the fix is measured.
fn position_in(sentence: &[u8]) -> Option<Position> {
    let (body, checksum) = str::from_utf8(sentence).ok()?.rsplit_once('*')?;
    if u8::from_str_radix(checksum, 16) != Ok(body.bytes().fold(0, |sum, byte| sum ^ byte)) {
        return None;
    }
    let field = |index| body.split(',').nth(index).unwrap_or("");
    let is_measured = |mode| matches!(field(mode), "" | "A" | "D" | "F" | "P" | "R");
    let first = match field(0).get(2..)? {
        "RMC" if field(2) == "A" && is_measured(12) => 3,
        "GLL" if field(6) == "A" && is_measured(7) => 1,
        "GGA" if matches!(field(6), "1" | "2" | "3" | "4" | "5") => 2,
        _ => return None,
    };
    Some(Position {
        north_microdegrees: microdegrees(field(first), field(first + 1), ["N", "S"], 90)?,
        east_microdegrees: microdegrees(field(first + 2), field(first + 3), ["E", "W"], 180)?,
    })
}

/// From `dddmm.mmmm` and its hemisphere.
fn microdegrees(angle: &str, hemisphere: &str, signs: [&str; 2], max_degrees: u32) -> Option<i32> {
    let (whole, fraction) = angle.split_once('.').unwrap_or((angle, ""));
    let whole: u32 = whole.parse().ok()?;
    let mut digits = fraction.chars().chain(core::iter::repeat('0')).take(6);
    let microminutes = digits.try_fold(whole % 100, |sum, digit| {
        Some(sum * 10 + digit.to_digit(10)?)
    })?;
    let size = (whole / 100)
        .checked_mul(1_000_000)?
        .checked_add(microminutes / 60)?;
    let sign = [1, -1][signs.iter().position(|&sign| sign == hemisphere)?];
    (whole % 100 < 60 && size <= max_degrees * 1_000_000).then(|| sign * size as i32)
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
            hear(&mut Gps::default(), gga, 0),
            Fix::At(at(48_117_300, 11_516_666))
        );
        let rmc = sentence("GNRMC,120000,A,3351.60000000,S,15112.3,E,0.1,,010126,,,D");
        assert_eq!(
            hear(&mut Gps::default(), &rmc, 0),
            Fix::At(at(-33_860_000, 151_205_000))
        );
        let gll = at_minutes("30");
        assert_eq!(
            hear(&mut Gps::default(), &gll, 0),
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
            sentence("é"),
        ] {
            assert_eq!(hear(&mut Gps::default(), &text, 0), Fix::Lost, "{text}");
        }
    }

    #[test]
    fn five_silent_seconds_lose_the_fix_even_as_the_clock_wraps() {
        let mut gps = Gps::default();
        let start_ms = u32::MAX - 1_000;
        let fix = hear(&mut gps, &at_minutes("30.0"), start_ms);
        assert_eq!(gps.fix(start_ms.wrapping_add(4_999)), fix);
        assert_eq!(gps.fix(start_ms.wrapping_add(5_000)), Fix::Lost);
        assert_eq!(gps.fix(start_ms), Fix::Lost);
    }

    #[test]
    fn a_jump_is_not_believed_but_a_drift_is() {
        let mut gps = Gps::default();
        let home = hear(&mut gps, &at_minutes("30.0"), 0);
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
