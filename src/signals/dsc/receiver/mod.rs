//! The streaming receiver. docs/receiver.md walks through its stages in signal order.

mod acquired;
mod baseband;
mod coherent;
mod discriminator;
mod dots;
mod echo;
mod fit;
mod front_end;
mod grammar;
mod level;
mod likelihood;
mod listener;
mod per_bit;
mod phasing;
mod reading;
mod report;
mod rivals;
mod slicer;
mod timing;
mod tones;
mod trellis;
mod verdict;

use super::band::Band;
use super::heard::Heard;
use crate::dsp::rate::SampleRate;
use front_end::FrontEnd;
use listener::Listener;

/// Finds and reads calls in a stream of mono samples, with full scale at ±1.
///
/// The calls, and their order, don't depend on how the stream is cut into pushes.
pub struct Receiver {
    front_end: FrontEnd,
    listeners: Vec<Listener>,
    /// Calls that wait for an earlier one on the other band.
    held: Vec<Heard>,
}

impl Receiver {
    /// Listens on one band, or on both if `band` is `None`.
    pub fn new(rate: SampleRate, band: Option<Band>) -> Self {
        let front_end = FrontEnd::new(rate);
        let listeners = [Band::Vhf, Band::Hf]
            .into_iter()
            .filter(|&each| band.is_none_or(|only| only == each))
            .map(|band| Listener::new(band, front_end.scale()))
            .collect();
        Self {
            front_end,
            listeners,
            held: Vec::new(),
        }
    }

    /// Reads a whole recording.
    pub fn decode(rate: SampleRate, band: Option<Band>, samples: &[f32]) -> Vec<Heard> {
        let mut receiver = Self::new(rate, band);
        let mut heard = receiver.push(samples);
        heard.extend(receiver.finish());
        heard
    }

    /// Takes the next samples, and returns the calls that they complete.
    pub fn push(&mut self, mut samples: &[f32]) -> Vec<Heard> {
        let mut heard = Vec::new();
        while self.front_end.fill(&mut samples) {
            self.listen_to_block();
            let undecided = self
                .listeners
                .iter()
                .filter_map(Listener::likely_call_sample)
                .min();
            heard.extend(self.release_before(undecided.unwrap_or(u64::MAX)));
        }
        heard
    }

    /// Ends the stream, and returns the calls still open.
    pub fn finish(&mut self) -> Vec<Heard> {
        let last_sample = self.front_end.samples_taken();
        let mut heard = self.push(&vec![0.0; self.front_end.flush_samples()]);
        for listener in &mut self.listeners {
            self.held.extend(listener.finish());
        }
        heard.extend(self.release_before(u64::MAX));
        for call in &mut heard {
            call.end_sample = call.end_sample.min(last_sample);
        }
        heard
    }

    fn listen_to_block(&mut self) {
        for listener in &mut self.listeners {
            let block = self.front_end.band_block(listener.band());
            self.held.extend(listener.push(block));
        }
    }

    fn release_before(&mut self, sample: u64) -> impl Iterator<Item = Heard> {
        self.held.sort_by_key(|call| call.start_sample);
        let count = self.held.partition_point(|call| call.start_sample < sample);
        self.held.drain(..count)
    }
}
