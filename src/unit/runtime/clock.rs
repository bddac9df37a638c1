//! The date, for the log alone: the unit's logic never sees it.

use crate::unit::logic::{BELIEVABLE_UNIX_S, ClockReading, TimeSource};

/// The GPS is followed this seldom, so that one whose date flickers can't wear out the memory.
const GPS_INTERVAL_MS: u64 = 3_600_000;
/// A correction within rounding and a crystal's drift says nothing against the earlier dates.
const ROUNDING_S: u64 = 2;
const MAX_DRIFT_PPM: u64 = 200;

#[derive(Clone, Copy, Debug)]
struct Setting {
    reading: ClockReading,
    at_ms: u64,
}

/// Times in milliseconds are the unit's uptime.
#[derive(Clone, Debug, Default)]
pub(super) struct Clock {
    latest: Option<Setting>,
    /// When the unit started. Drift doesn't move it, so an idle unit has nothing to store.
    pub started_at_unix_s: Option<u32>,
}

impl Clock {
    pub fn read(&self, now_ms: u64) -> Option<ClockReading> {
        let Setting { reading, at_ms } = self.latest?;
        let elapsed_s = ((now_ms - at_ms) / 1000) as u32;
        Some(ClockReading {
            unix_s: reading.unix_s.saturating_add(elapsed_s),
            ..reading
        })
    }

    /// Returns whether it took the time.
    pub fn set(&mut self, reading: ClockReading, now_ms: u64) -> bool {
        let age_ms = self.latest.map_or(0, |it| now_ms - it.at_ms);
        let own = self.read(now_ms);
        let is_too_soon = age_ms < GPS_INTERVAL_MS
            && [own.map(|it| it.source), Some(reading.source)] == [Some(TimeSource::Gps); 2];
        if is_too_soon || !BELIEVABLE_UNIX_S.contains(&reading.unix_s) {
            return false;
        }
        let drift_s = ROUNDING_S + age_ms * MAX_DRIFT_PPM / 1_000_000_000;
        if own.is_none_or(|it| u64::from(it.unix_s.abs_diff(reading.unix_s)) > drift_s) {
            self.started_at_unix_s = reading.unix_s.checked_sub((now_ms / 1000) as u32);
        }
        self.latest = Some(Setting {
            reading,
            at_ms: now_ms,
        });
        true
    }
}
