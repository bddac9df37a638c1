//! The streaming receiver.

use super::{ConventionalReceiver, Heard, SampleRate};
use crate::dsc::Band;

/// Finds and reads calls in a stream of mono samples, with full scale at ±1.
pub struct Receiver {
    bands: Vec<ConventionalReceiver>,
}

impl Receiver {
    /// Listens on one band, or on both if `band` is `None`.
    pub fn new(rate: SampleRate, band: Option<Band>) -> Self {
        let bands = [Band::Vhf, Band::Hf]
            .into_iter()
            .filter(|&each| band.is_none_or(|only| only == each));
        Self {
            bands: bands
                .map(|band| ConventionalReceiver::new(rate, band))
                .collect(),
        }
    }

    /// Reads a whole recording.
    pub fn decode(rate: SampleRate, band: Option<Band>, samples: &[f32]) -> Vec<Heard> {
        let mut receiver = Self::new(rate, band);
        let mut heard = receiver.push(samples);
        heard.extend(receiver.finish());
        heard.sort_by_key(|call| call.start_sample);
        heard
    }

    /// Takes the next samples, and returns the calls that they complete.
    pub fn push(&mut self, samples: &[f32]) -> Vec<Heard> {
        self.bands
            .iter_mut()
            .flat_map(|band| band.push(samples))
            .collect()
    }

    /// Ends the stream, and returns the calls still open.
    pub fn finish(&mut self) -> Vec<Heard> {
        self.bands
            .iter_mut()
            .flat_map(ConventionalReceiver::finish)
            .collect()
    }
}
