//! The counts and waits of 47 CFR 80.179(e)(7) and (8), and the timing of one transmission.

/// The first call and its four repeats.
pub const CALLS_PER_ALARM: u8 = 5;
/// 640 bits at 1200 Bd, rounded up.
pub const CALL_MS: u32 = 534;
/// The transmitter stays keyed this long after the audio.
pub const PTT_TAIL_MS: u32 = 100;
/// A channel that stays busy this long is a fault.
pub const CHANNEL_STUCK_MS: u32 = 60_000;
/// A walk test ends by itself after this long.
pub const WALK_TEST_MS: u32 = 900_000;
/// The least time between two trial calls.
pub const TRIAL_INTERVAL_MS: u32 = 300_000;
/// A trial call is attended, so it is given up when it has been held back this long.
pub const TRIAL_PATIENCE_MS: u32 = 60_000;
/// The waits hold on a board whose clock runs up to this much fast.
const CLOCK_TOLERANCE_PPM: u32 = 2_000;

/// The figures that the scheduler obeys. No setting reaches them. They are a value only so that a
/// test can break each one, and see that the checker notices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rules {
    pub calls_per_alarm: u8,
    pub first_repeat_ms: u32,
    pub later_repeat_ms: u32,
    /// Between any two calls.
    pub spacing_ms: u32,
    /// The fixed part of the wait for a free channel (M.493 Annex 4 §3.1.8).
    pub channel_wait_ms: u32,
}

impl Rules {
    pub const LAWFUL: Self = Self {
        calls_per_alarm: CALLS_PER_ALARM,
        first_repeat_ms: 5_000,
        later_repeat_ms: 900_000,
        spacing_ms: 5_000,
        channel_wait_ms: 200,
    };

    /// The wait for an alarm's next call, once it has had `calls_sent`.
    pub(super) fn wait_after_ms(&self, calls_sent: u8) -> u64 {
        with_margin(match calls_sent {
            0 => 0,
            1 => self.first_repeat_ms,
            _ => self.later_repeat_ms,
        })
    }
}

/// A count of the board's milliseconds that lasts at least `true_ms`.
pub(super) fn with_margin(true_ms: u32) -> u64 {
    let true_ms = u64::from(true_ms);
    true_ms + (true_ms * u64::from(CLOCK_TOLERANCE_PPM)).div_ceil(1_000_000)
}
