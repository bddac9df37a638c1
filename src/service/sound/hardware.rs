//! The only door to the sound cards, the SDRs and the PTT lines.

use std::sync::Arc;

use super::input::outlet::HeldInputs;
use super::own_sound::Sounding;
use crate::gate::Cleared;
use crate::io::ptt::{Lines, PttPort, SystemLines, other_adapter};
use crate::io::sdr::{self, Sdr};
use crate::io::serial::{PortError, list_ports};
use crate::io::settings::PttSettings;
use crate::io::sound::{Capture, Card, Cards, Direction, Playback, SoundError, SystemCards};
use crate::signals::{ALL, usual_channels};

/// Holds the devices privately, so that an output can be given nothing but a `Cleared`.
#[derive(Clone)]
pub struct Hardware {
    cards: Arc<dyn Cards>,
    lines: Arc<dyn Lines>,
    pub(super) sounding: Sounding,
    pub(super) inputs: HeldInputs,
}

impl Hardware {
    pub fn new(cards: Arc<dyn Cards>, lines: Arc<dyn Lines>) -> Self {
        Self {
            cards,
            lines,
            sounding: Sounding::default(),
            inputs: HeldInputs::default(),
        }
    }

    pub fn system() -> Self {
        Self::new(Arc::new(SystemCards), Arc::new(SystemLines))
    }

    pub fn list(&self, direction: Direction) -> Vec<Card> {
        self.cards.list(direction)
    }

    /// Finds a card by its id or name, or the system's default, and opens nothing. An input may be
    /// an SDR, which no list holds.
    pub fn find(&self, direction: Direction, wanted: Option<&str>) -> Result<Card, SoundError> {
        match wanted.and_then(Sdr::from_id) {
            Some(sdr) if direction == Direction::Input => sdr.card(&usual_channels(ALL)),
            _ => self.cards.find(direction, wanted),
        }
    }

    pub(super) fn open_output(
        &self,
        card: &Card,
        cleared: &Cleared,
        level_db: f32,
    ) -> Result<Box<dyn Playback>, SoundError> {
        let clip = cleared.at_level(level_db);
        self.cards.open_output(card, clip.rate, clip.samples)
    }

    pub(super) fn open_input(&self, card: &Card) -> Result<Box<dyn Capture>, SoundError> {
        match Sdr::from_id(&card.id) {
            Some(sdr) => sdr::open(&sdr, &usual_channels(ALL)),
            None => self.cards.open_input(card),
        }
    }

    pub(super) fn open_line(&self, ptt: &PttSettings) -> Result<Box<dyn PttPort>, PortError> {
        if ptt.adapter.is_some() && other_adapter(ptt, &list_ports()).is_some() {
            return Err(PortError::OtherAdapter(ptt.port.clone()));
        }
        self.lines.open(&ptt.port, ptt.line)
    }
}
