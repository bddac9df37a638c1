//! The streaming soft-decision receiver. docs/receiver.md walks through its stages in signal order.
//!
//! A correlator finds candidates in the output of `dsp::fsk`. Two signal models give each slot a
//! likelihood for each of the 128 words, and a trellis over the error check finds the maximum a
//! posteriori call. A call is good only if all its rivals together are very unlikely.

mod acquisition;
mod clutter;
mod coherent;
mod correlator;
mod dots;
mod echo;
mod grammar;
mod heard_call;
mod hypothesis;
mod level;
mod likelihood;
mod listener;
mod model;
mod noncoherent;
mod phasing;
mod rivals;
mod slicer;
mod trellis;
mod verdict;
mod word_filters;

use super::band::Band;
use super::heard::Heard;
use crate::dsp::fsk::FrontEnd;
use crate::dsp::rate::SampleRate;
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
            .map(|band| Listener::new(band, &front_end))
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
            self.held.extend(listener.push(&mut self.front_end));
        }
    }

    fn release_before(&mut self, sample: u64) -> impl Iterator<Item = Heard> {
        self.held.sort_by_key(|call| call.start_sample);
        let count = self.held.partition_point(|call| call.start_sample < sample);
        self.held.drain(..count)
    }
}
