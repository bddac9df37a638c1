//! Sound cards, through cpal. Full scale is ±1. An output is mono, and an input keeps its channels.
//!
//! The callbacks only copy samples and set atomics: they never lock or allocate.

pub mod alsa_names;
pub mod buffering;
mod capture;
mod card;
mod health;
mod list;
mod playback;
mod stream;

use std::sync::Arc;

use crate::dsp::rate::SampleRate;

pub use card::{Capture, Card, Cards, Direction, Frames, Playback, Progress, Radio, SoundError};
pub use stream::is_access_denied;

/// The real sound cards.
pub(crate) struct SystemCards;

impl Cards for SystemCards {
    fn list(&self, direction: Direction) -> Vec<Card> {
        list::usable(direction)
    }

    fn find(&self, direction: Direction, wanted: Option<&str>) -> Result<Card, SoundError> {
        list::find(direction, wanted).map(|(card, _)| card)
    }

    fn open_output(
        &self,
        card: &Card,
        rate: SampleRate,
        samples: Arc<[f32]>,
    ) -> Result<Box<dyn Playback>, SoundError> {
        Ok(Box::new(playback::open(card, rate, samples)?))
    }

    fn open_input(&self, card: &Card) -> Result<Box<dyn Capture>, SoundError> {
        Ok(Box::new(capture::open(card)?))
    }
}
