//! Noticing that a stream has failed, whether or not the card says so.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use cpal::ErrorKind;

use super::{Card, Direction, SoundError, hush_alsa};

/// An idle sound server can take two seconds to serve a new stream.
const LONGEST_STALL: Duration = Duration::from_secs(5);

/// What a stream's callbacks report.
#[derive(Default)]
pub struct Pulse {
    callbacks: AtomicU64,
    gaps: AtomicU64,
    has_failed: AtomicBool,
}

pub struct Health {
    pulse: Arc<Pulse>,
    lost: SoundError,
    callbacks_seen: u64,
    last_change: Instant,
}

impl Pulse {
    pub fn beat(&self) {
        self.callbacks.fetch_add(1, Relaxed);
    }

    pub fn error_callback(self: Arc<Self>) -> impl FnMut(cpal::Error) + Send + 'static {
        move |error| match error.kind() {
            ErrorKind::Xrun => drop(self.gaps.fetch_add(1, Relaxed)),
            ErrorKind::RealtimeDenied => {}
            // `DeviceChanged` too: a stream that was moved to another card must not go on.
            _ => {
                if !self.has_failed.swap(true, Relaxed) {
                    hush_alsa();
                }
            }
        }
    }
}

impl Health {
    pub fn new(card: &Card, direction: Direction) -> Self {
        Self {
            pulse: Arc::default(),
            lost: SoundError::Lost(direction, card.name.clone()),
            callbacks_seen: 0,
            last_change: Instant::now(),
        }
    }

    pub fn pulse(&self) -> Arc<Pulse> {
        Arc::clone(&self.pulse)
    }

    pub fn callbacks(&self) -> u64 {
        self.pulse.callbacks.load(Relaxed)
    }

    /// How often the card has run dry or overflowed.
    pub fn gaps(&self) -> u64 {
        self.pulse.gaps.load(Relaxed)
    }

    pub fn check(&mut self) -> Result<(), SoundError> {
        if self.callbacks() != self.callbacks_seen {
            self.callbacks_seen = self.callbacks();
            self.last_change = Instant::now();
        }
        if self.pulse.has_failed.load(Relaxed) || self.last_change.elapsed() > LONGEST_STALL {
            return Err(self.lost.clone());
        }
        Ok(())
    }
}
