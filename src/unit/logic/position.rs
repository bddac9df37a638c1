//! A place on the earth, and distances by the equirectangular approximation.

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
        let east = wrapped(other.east_microdegrees - self.east_microdegrees);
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

/// The same longitude, within half a turn of zero.
pub fn wrapped(microdegrees: i32) -> i32 {
    (microdegrees + HALF_TURN).rem_euclid(2 * HALF_TURN) - HALF_TURN
}
