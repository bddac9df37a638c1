//! How far a transmission has come, and how it ended.

use crate::gate::Refusal;
use crate::io::serial::PortError;
use crate::io::sound::SoundError;

/// A channel that stays busy for this long is given up on.
pub const LONGEST_WAIT_S: f64 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Preparing,
    WaitingForChannel,
    /// The input is all zeros, so its silence proves nothing.
    WaitingForSignOfLife,
    Sounding,
}

/// A signal that went out to its last sample.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Played {
    pub seconds: f64,
    /// A PTT line was held throughout. With VOX nothing tells us whether the radio keyed.
    pub was_keyed: bool,
    /// The card ran dry on the way. For a radio that is an error instead.
    pub had_gap: bool,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum PlayError {
    #[error("refused: {0}")]
    Refused(#[from] Refusal),
    #[error(transparent)]
    Sound(#[from] SoundError),
    #[error("PTT failed: {0}")]
    Ptt(#[from] PortError),
    #[error("stopped before the end")]
    Stopped,
    #[error("something else is playing; stop it, or wait for it to end")]
    Busy,
    #[error("nobody has said what this output leads to; say whether it is a speaker or a radio")]
    Undeclared,
    #[error("a speaker or signal generator is never keyed")]
    NeverKeyed,
    #[error(
        "refused: this output was declared as leading to a radio; if that has changed, say so with `ch70 devices --declare speaker`"
    )]
    DeclaredRadio,
    #[error("this output leads to a radio, and keying is not armed; arm it first")]
    NotArmed,
    #[error("the audio was cleared for another destination than this output's")]
    ClearedForOther,
    #[error(
        "the channel is unknown, so nothing goes to an antenna; choose the sound input that carries the receiver's audio"
    )]
    ChannelUnknown,
    #[error(
        "the channel stayed busy for {} s, and nothing was sent; close the receiver's squelch, or try later",
        LONGEST_WAIT_S
    )]
    ChannelBusy,
    #[error(
        "the sound input gives only zeros, so the channel is unknown and nothing was sent; choose the receiver's input, unmute it and allow ch70 the microphone, or open the squelch for a moment while ch70 waits"
    )]
    InputLifeless,
    #[error(
        "the sound card ran dry and broke the signal, so it was cut off; close other programs and try again"
    )]
    Gap,
    #[error(
        "the watchdog ended a transmission that overran its length, and released PTT; check the sound card"
    )]
    Watchdog,
}

impl PlayError {
    /// Enters it in the log, as a device's error or as a refusal.
    pub fn log(&self) {
        match self {
            Self::Stopped | Self::Busy => {}
            Self::Sound(_) | Self::Ptt(_) | Self::Gap | Self::Watchdog => {
                tracing::error!("device error: {self}")
            }
            _ => tracing::warn!(
                "refused: {}",
                self.to_string().trim_start_matches("refused: ")
            ),
        }
    }
}
