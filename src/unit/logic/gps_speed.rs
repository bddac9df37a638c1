//! Finds the speed of the GPS line, by trying each until a checksum holds.

/// NMEA 0183's own, a bare module's, and that of IEC 61162-2.
const BAUDS: [u32; 3] = [4_800, 9_600, 38_400];
/// Enough for a whole sentence from a receiver that sends one each 2 s.
const TRY_MS: u32 = 3_000;
/// A speed that has worked is kept through this much silence.
const KEEP_MS: u32 = 10_000;

/// Times are a board's wrapping milliseconds.
#[derive(Clone, Debug, Default)]
pub(super) struct SpeedSearch {
    index: usize,
    since_ms: u32,
    is_found: bool,
}

impl SpeedSearch {
    pub fn confirm(&mut self, now_ms: u32) {
        (self.since_ms, self.is_found) = (now_ms, true);
    }

    /// The speed to listen at.
    pub fn baud(&mut self, now_ms: u32) -> u32 {
        if now_ms.wrapping_sub(self.since_ms) >= if self.is_found { KEEP_MS } else { TRY_MS } {
            self.index = (self.index + 1) % BAUDS.len();
            (self.since_ms, self.is_found) = (now_ms, false);
        }
        BAUDS[self.index]
    }

    pub fn found(&self) -> Option<u32> {
        self.is_found.then_some(BAUDS[self.index])
    }
}
