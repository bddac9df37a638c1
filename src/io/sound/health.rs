//! Noticing that a stream has failed, whether or not the card says so.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use cpal::ErrorKind;

use super::card::{Card, Direction, SoundError};

/// An idle sound server can take two seconds to serve a new stream.
const LONGEST_STALL: Duration = Duration::from_secs(5);
/// An input is opened again when it is lost, and must be back within 5 s of a server that restarts.
const LONGEST_INPUT_OPENING: Duration = Duration::from_secs(3);
const LONGEST_INPUT_STALL: Duration = Duration::from_millis(1500);
/// A running stream that complains gets only this long to recover.
const LONGEST_COMPLAINT: Duration = Duration::from_millis(500);

/// What a stream's callbacks report.
#[derive(Default)]
pub struct Pulse {
    callbacks: AtomicU64,
    gaps: AtomicU64,
    has_complained: AtomicBool,
    has_failed: AtomicBool,
}

pub struct Health {
    pub pulse: Arc<Pulse>,
    direction: Direction,
    lost: SoundError,
    callbacks_seen: u64,
    last_change: Instant,
}

impl Pulse {
    pub fn beat(&self) {
        self.has_complained.store(false, Relaxed);
        self.callbacks.fetch_add(1, Relaxed);
    }

    pub fn callbacks(&self) -> u64 {
        self.callbacks.load(Relaxed)
    }

    /// How often the card has run dry or overflowed.
    pub fn gaps(&self) -> u64 {
        self.gaps.load(Relaxed)
    }

    pub fn note(&self, error: ErrorKind) {
        match error {
            ErrorKind::Xrun => drop(self.gaps.fetch_add(1, Relaxed)),
            ErrorKind::RealtimeDenied => {}
            // ALSA's PulseAudio plugin reports I/O errors until the server has told it the latency.
            ErrorKind::BackendError => self.has_complained.store(true, Relaxed),
            // `DeviceChanged` too: a stream that was moved to another card must not go on.
            _ => self.has_failed.store(true, Relaxed),
        }
    }
}

impl Health {
    pub fn new(card: &Card, direction: Direction) -> Self {
        Self {
            pulse: Arc::default(),
            direction,
            lost: SoundError::Lost(direction, card.name.clone()),
            callbacks_seen: 0,
            last_change: Instant::now(),
        }
    }

    pub fn check(&mut self, now: Instant) -> Result<(), SoundError> {
        if self.pulse.callbacks() != self.callbacks_seen {
            (self.callbacks_seen, self.last_change) = (self.pulse.callbacks(), now);
        }
        let patience = match (self.direction, self.callbacks_seen) {
            (_, 1..) if self.pulse.has_complained.load(Relaxed) => LONGEST_COMPLAINT,
            (Direction::Input, 0) => LONGEST_INPUT_OPENING,
            (Direction::Input, _) => LONGEST_INPUT_STALL,
            (Direction::Output, _) => LONGEST_STALL,
        };
        if self.pulse.has_failed.load(Relaxed) || now - self.last_change > patience {
            return Err(self.lost.clone());
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn health() -> Health {
        let card = Card {
            id: "a".into(),
            name: "a".into(),
            wiring_id: "a".into(),
        };
        Health::new(&card, Direction::Output)
    }

    #[test]
    fn errors_at_the_start_are_forgiven_and_later_ones_only_briefly() {
        let mut health = health();
        let start = health.last_change;
        let at = |millis| start + Duration::from_millis(millis);
        health.pulse.note(ErrorKind::BackendError);
        assert!(health.check(at(4000)).is_ok());
        health.pulse.beat();
        assert!(health.check(at(4000)).is_ok() && health.check(at(5000)).is_ok());
        health.pulse.note(ErrorKind::BackendError);
        assert!(health.check(at(4500)).is_ok() && health.check(at(4501)).is_err());
    }

    #[test]
    fn a_stream_that_stalls_or_is_moved_to_another_card_is_lost() {
        let (mut stalled, mut moved) = (health(), health());
        assert!(stalled.check(Instant::now() + 2 * LONGEST_STALL).is_err());
        moved.pulse.note(ErrorKind::DeviceChanged);
        assert!(moved.check(moved.last_change).is_err());
    }
}
