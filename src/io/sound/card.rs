//! What the rest of ch70 knows of a sound card, real or a stand-in.

use std::fmt;
use std::sync::Arc;

use crate::dsp::iq::IqBlock;
use crate::dsp::rate::SampleRate;

pub const DEFAULT_ID: &str = "default";
pub const WIRING_SEPARATOR: &str = " with ";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Output,
    Input,
}

/// One output or input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Card {
    /// What `--device` and the settings call it.
    pub id: String,
    pub name: String,
    /// Changes whenever `id` may have come to mean another socket. The system's default does so
    /// when a card is plugged in or out, and what the user said of it then no longer holds.
    pub wiring_id: String,
}

impl Card {
    /// Whether a `wiring_id` is this card's, now or with other cards plugged in.
    pub fn had_wiring(&self, wiring_id: &str) -> bool {
        wiring_id.split(WIRING_SEPARATOR).next() == Some(&self.id)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SoundError {
    #[error("there is no sound {0}; plug in a sound card, or start the sound server")]
    NoCard(Direction),
    #[error(
        "the sound {0} \"{1}\" is missing; plug it in, or choose another (`ch70 devices` lists them)"
    )]
    Missing(Direction, String),
    #[error("\"{1}\" names more than one sound {0}; use its id from `ch70 devices`")]
    Ambiguous(Direction, String),
    #[error("the sound {0} \"{1}\" is busy; close the program that is using it")]
    Busy(Direction, String),
    #[error(
        "no permission to use the sound {0} \"{1}\"; allow it in the system's privacy settings, or on Linux join the group `audio`"
    )]
    Denied(Direction, String),
    #[error("the sound {0} \"{1}\" has stopped; check that it is still plugged in")]
    Lost(Direction, String),
    #[error(
        "the sound input \"{0}\" has stopped giving samples; check the card and the sound server"
    )]
    Stalled(String),
    #[error("the sound {0} \"{1}\" can't be used ({2}); choose another")]
    Unusable(Direction, String, String),
    #[error("{0}")]
    Sdr(String),
}

/// The machine's sound cards, or a stand-in for them.
pub trait Cards: Send + Sync {
    fn list(&self, direction: Direction) -> Vec<Card>;

    /// Finds a card by its id or name, or the system's default, and opens nothing.
    fn find(&self, direction: Direction, wanted: Option<&str>) -> Result<Card, SoundError>;

    /// Opens an output, which plays silence until [`Playback::start`].
    fn open_output(
        &self,
        card: &Card,
        rate: SampleRate,
        samples: Arc<[f32]>,
    ) -> Result<Box<dyn Playback>, SoundError>;

    fn open_input(&self, card: &Card) -> Result<Box<dyn Capture>, SoundError>;
}

/// One signal on an open output. Dropping it stops the sound at once.
pub trait Playback {
    fn start(&mut self);

    fn poll(&mut self) -> Result<Progress, SoundError>;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Progress {
    /// The card has yet to ask for samples.
    Opening,
    /// The card is running, and this share of the signal has gone to it.
    Running { fraction: f32, had_gap: bool },
    /// The last sample has left the card's own buffer too.
    Drained { had_gap: bool },
}

/// An open input.
pub trait Capture {
    fn rate(&self) -> SampleRate;

    /// The samples that have come since the last call, up to the next loss. It doesn't wait.
    fn read(&mut self) -> Result<Option<Frames>, SoundError>;

    /// What an SDR has beside the audio that was read last.
    fn take_radio(&mut self) -> Option<Radio> {
        None
    }
}

/// The IQ from which an SDR's audio came.
#[derive(Clone, Debug)]
pub struct Radio {
    pub channel: IqBlock,
    /// The whole capture, as cu8.
    pub captured: Vec<u8>,
    /// What its calibration is kept under.
    pub dongle: Arc<str>,
    /// How long its last sample had waited in this program when it was read.
    pub age_s: f64,
}

/// Unbroken samples from an input.
pub struct Frames {
    /// At least one, and all of one length.
    pub channels: Vec<Vec<f32>>,
    /// The card overran just before these.
    pub follows_loss: bool,
}

impl fmt::Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Output => "output",
            Self::Input => "input",
        })
    }
}
