//! Why the gate said no.

use super::policy::{Destination, LONGEST_SIGNAL_S};
use crate::signals::dsc::{FaultError, Mmsi};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Refusal {
    #[error(
        "{what}, at {at_s:.2} s, never goes to a radio; play it into a speaker or a signal generator"
    )]
    Alarming { what: &'static str, at_s: f64 },
    #[error("{what}, at {at_s:.2} s, may not go to {destination}, which carries only {}", destination.may_carry())]
    NotListed {
        what: &'static str,
        at_s: f64,
        destination: Destination,
    },
    #[error(
        "the call at {at_s:.2} s is damaged ({why}); a radio takes only a clean call, and faults are added after the gate"
    )]
    Damaged { at_s: f64, why: String },
    #[error(
        "at {at_s:.2} s there is other sound, only {below_db:.1} dB below the signal; a radio takes only a clean signal, with all else {:.0} dB down, so make the signal anew",
        -limit_db
    )]
    Impure {
        at_s: f64,
        below_db: f64,
        limit_db: f64,
    },
    #[error("the sound at {at_s:.2} s is neither silence nor a signal that {destination} may carry: {}", destination.may_carry())]
    Unaccounted { at_s: f64, destination: Destination },
    #[error(
        "the call at {at_s:.2} s is off the standard: {what}; an antenna takes only a call within the limits, so make it anew, or use a dummy load"
    )]
    OutOfLimits { at_s: f64, what: String },
    #[error(
        "the file's channels hold different sounds, and a radio takes one; save the channel that you want as a file of its own"
    )]
    ChannelsDiffer,
    #[error("the sound lasts {0:.1} s, and a radio takes {LONGEST_SIGNAL_S} s at most; shorten it")]
    TooLong(f64),
    #[error("there is only silence, and a radio is not keyed for that")]
    Silent,
    #[error("some samples are not numbers; the audio is corrupt")]
    NotAudio,
    #[error("faults may not go to an antenna; use a dummy load")]
    FaultsOnAntenna,
    #[error("faults can be added only to audio that holds one readable call")]
    NothingToSpoil,
    #[error("these faults can't be made: {0}")]
    BadFaults(#[from] FaultError),
    #[error("with these faults the call could read as {0}; change the faults or the seed")]
    SpoiledIntoAlarm(&'static str),
    #[error("{0} is a demo identity, which never keys a radio; use the stations' real MMSIs")]
    DemoIdentity(Mmsi),
    #[error("fast-forwarded time never keys a radio; go back to real time, or use a speaker")]
    FastForwarded,
    #[error("there are {0} calls, and each must wait for a free channel; play them one at a time")]
    SeveralCalls(usize),
}
