//! What a unit says of itself at one moment.

use super::input::{Input, Reading};
use super::keyword::{Set, keywords};
use super::limits::INPUT_COUNT;
use super::rules::CALLS_PER_ALARM;

keywords! {
    /// Channel 70, as the squelch line has it.
    pub enum Channel {
        Free = "free", "free";
        Busy = "busy", "busy";
        Unknown = "unknown", "unknown";
    }
}

keywords! {
    /// A reason why a unit won't arm or make a trial call.
    pub enum Blocker {
        NotConfigured = "not-configured", "the unit has no configuration; write a job to it";
        DemoIdentity = "demo-identity",
            "a real unit won't send a demo MMSI; write the boat's and the recipient's own";
        NotAttested = "not-attested",
            "1 W and channel 70 are not confirmed; check the radio, confirm both and write again";
        UnderWay = "under-way", "the unit's switch is at under way; set it to moored";
        ChannelUnknown = "channel-unknown",
            "the unit can't tell whether channel 70 is busy; connect the squelch line";
        ChannelUnproven = "channel-unproven",
            "the unit has not yet seen the channel busy, then free; open and close the squelch";
        /// From a unit that is newer than this program.
        Other = "other", "the unit has a reason that this version of ch70 doesn't know";
    }
}

keywords! {
    /// Something to show and mend. A fault never sends a call.
    pub enum Fault {
        WireCut = "wire-cut", "a sensor's wire is cut";
        WireShorted = "wire-shorted", "a sensor's wire is shorted";
        FixLost = "fix-lost", "the GPS has no fix";
        FixJumping = "fix-jumping", "the GPS fix is jumping";
        ChannelStuck = "channel-stuck", "the channel has been busy for a minute; check the squelch";
        ChannelUnknown = "channel-unknown", "the squelch line is missing, so no call can go";
        Memory = "memory",
            "the unit's memory is damaged or can't be written; write the job again, and replace the unit if this stays";
        /// From a unit that is newer than this program.
        Other = "other", "a fault that this version of ch70 doesn't know";
    }
}

impl Reading {
    pub fn fault(self) -> Option<Fault> {
        match self {
            Self::Cut => Some(Fault::WireCut),
            Self::Shorted => Some(Fault::WireShorted),
            Self::FixLost => Some(Fault::FixLost),
            Self::FixJumping => Some(Fault::FixJumping),
            Self::Clear | Self::Tripped | Self::Waiting => None,
        }
    }
}

keywords! {
    pub enum Alarm {
        Quiet = "quiet", "no alarm";
        /// Ends when the input has been clear for its clear delay.
        Set = "set", "alarm";
        /// Ends when it is reset.
        Latched = "latched", "latched alarm";
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InputStatus {
    pub reading: Reading,
    pub alarm: Alarm,
    /// How full the set timer is, 0 to 100.
    pub set_percent: u8,
    /// The calls of this input's alarm. It stands until the input has re-armed.
    pub calls_sent: u8,
    /// The wait for the next call, if one is to come. A busy channel may add to it.
    pub next_call_ms: Option<u32>,
    /// Whether it was seen both clear and tripped in the latest walk test.
    pub seen: bool,
    /// `None` from a unit that doesn't report it.
    pub outlook: Option<Outlook>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Status {
    /// How many times the unit has started, this time included.
    pub boot: u32,
    pub uptime_ms: u64,
    pub config_crc: Option<u32>,
    pub armed: bool,
    /// The moored / under-way switch.
    pub moored: bool,
    pub channel: Channel,
    pub keyed: bool,
    /// What is left of the walk test, while one runs.
    pub walk_test_ms: Option<u32>,
    /// The wait until a trial call may be asked for.
    pub trial_wait_ms: u32,
    pub blockers: Set<Blocker>,
    pub faults: Set<Fault>,
    /// By [`Input::index`]. `None` for an input that is not in use.
    pub inputs: [Option<InputStatus>; INPUT_COUNT],
}

impl Status {
    pub fn input(&self, input: Input) -> Option<&InputStatus> {
        self.inputs[input.index()].as_ref()
    }
}

/// What the status lamp shows. The first that applies wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lamp {
    WalkTest,
    Alarm,
    /// A fault, or a unit that should be ready and isn't.
    Fault,
    Armed,
    Off,
}

/// What an alarm would get if it set on an input now.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outlook {
    pub calls_left: u8,
    /// How long the input's count or wait keeps it from calling. `None` while it has no call left
    /// and its re-arm time has not begun.
    pub hold_ms: Option<u32>,
}

impl Outlook {
    pub const FRESH: Self = Self {
        calls_left: CALLS_PER_ALARM,
        hold_ms: Some(0),
    };
}
