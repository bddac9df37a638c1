//! Waiting for what another thread or program brings about.

use std::time::{Duration, Instant};

/// Only there so that a broken test ends.
pub const PATIENCE: Duration = Duration::from_secs(120);

/// Tries until there is an answer, or the time is up.
pub fn poll<T>(within: Duration, mut attempt: impl FnMut() -> Option<T>) -> Option<T> {
    let deadline = Instant::now() + within;
    loop {
        let started = Instant::now();
        let found = attempt();
        if found.is_some() || started > deadline {
            return found;
        }
        // Resting as long as the attempt took leaves a processor to what is waited for.
        let rest = started.elapsed();
        std::thread::sleep(rest.clamp(Duration::from_millis(5), Duration::from_millis(200)));
    }
}

#[track_caller]
pub fn wait_for<T>(attempt: impl FnMut() -> Option<T>) -> T {
    poll(PATIENCE, attempt).expect("it never happened")
}
