//! What a unit must remember through a power cut, besides its configuration.

use super::limits::INPUT_COUNT;
use super::position::Position;
use super::tuning::Tuning;

/// One input's alarm, in the sense of 80.179(e)(8).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Series {
    /// It stands after re-arming, until a new alarm sets: a latch may still be repeating.
    pub calls_sent: u8,
    /// Whether a trip now carries on with this count. Re-arming ends that.
    pub is_open: bool,
    pub is_latched: bool,
    /// The re-arm time when the alarm set, so that a later write can't shorten it.
    pub rearm_s: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Arming {
    #[default]
    Disarmed,
    /// Arms as soon as nothing blocks it.
    Wanted,
    Armed,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PersistentState {
    pub boots: u32,
    pub arming: Arming,
    /// Where the switch last stood, so that a move counts even if the power was off.
    pub was_under_way: bool,
    /// The squelch line has been seen busy, then free.
    pub is_channel_proven: bool,
    /// A call may have ended just before a restart.
    pub has_called: bool,
    /// A trial call went less than its interval ago.
    pub is_trial_recent: bool,
    /// The memory was found damaged, and no job has been written since.
    pub is_memory_damaged: bool,
    pub centre: Option<Position>,
    pub series: [Series; INPUT_COUNT],
    pub tuning: Tuning,
    /// When start number `boots` was, once that is known.
    pub started_at_unix_s: Option<u32>,
}
