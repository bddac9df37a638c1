//! Calls from a live input: a receiver to each channel, started afresh after each loss.
//!
//! Unlike a file's, a good call is reported at once and doesn't wait for the other channels.

use std::sync::Arc;

use super::channel;
use super::hearing::{HeardCall, History, Origin};
use super::input::Block;
use crate::dsp::rate::SampleRate;
use crate::io::audio::{is_same_call, quality};
use crate::signals::dsc::{Band, Heard, Receiver};

/// How long a damaged call waits for another channel to read it better.
const WAIT_S: f64 = 1.0;
/// Longer than any channel takes to close its reading of a call.
const MEMORY_S: f64 = 40.0;

pub struct LiveDecoder {
    band: Option<Band>,
    /// A channel gets its receiver once it differs from silence and from the channels that have one.
    channels: Vec<Option<Channel>>,
    position_s: f64,
    /// The best reading of each recent call.
    recent: Vec<Reading>,
    has_unmarked_loss: bool,
}

struct Channel {
    receiver: Receiver,
    history: History,
}

struct Reading {
    channel: usize,
    /// Its positions count from the start of the stream.
    heard: Heard,
    read_at_s: f64,
    /// `None` once it has been reported.
    call: Option<HeardCall>,
}

impl LiveDecoder {
    /// Listens on one band, or on both if `band` is `None`.
    pub fn new(band: Option<Band>) -> Self {
        Self {
            band,
            channels: Vec::new(),
            position_s: 0.0,
            recent: Vec::new(),
            has_unmarked_loss: false,
        }
    }

    /// The audio so far, with its losses.
    pub fn position_s(&self) -> f64 {
        self.position_s
    }

    pub fn push(&mut self, block: &Block) -> Vec<HeardCall> {
        let mut calls = Vec::new();
        if let Some(lost_s) = block.lost_s {
            calls = self.interrupt();
            self.position_s += lost_s;
        }
        self.start_channels(block.clip.rate, &block.channels);
        self.position_s += block.clip.seconds();
        self.read(|index, channel| {
            channel.history.push(&block.channels[index]);
            channel.receiver.push(&block.channels[index])
        });
        let is_alone = self.channels.iter().flatten().count() == 1;
        calls.extend(self.report(is_alone));
        calls
    }

    /// Breaks the stream, and returns the calls still open. The damaged ones are marked, since the
    /// loss may have cut them, and so is the next call.
    pub fn interrupt(&mut self) -> Vec<HeardCall> {
        let mut calls = self.finish();
        for call in &mut calls {
            call.samples_lost_before |= !call.heard.is_good();
        }
        self.has_unmarked_loss = true;
        calls
    }

    /// Ends the stream, and returns the calls still open.
    pub fn finish(&mut self) -> Vec<HeardCall> {
        self.read(|_, channel| channel.receiver.finish());
        self.channels.clear();
        self.report(true)
    }

    fn start_channels(&mut self, rate: SampleRate, samples: &[Arc<[f32]>]) {
        self.channels.resize_with(samples.len(), || None);
        for (index, own) in samples.iter().enumerate() {
            let is_copy_of =
                |other: &[f32]| **own == *other || own.iter().zip(other).all(|(a, b)| *a == -b);
            let is_needed = self.channels[index].is_none()
                && channel::moves(own)
                && !(self.channels.iter().zip(samples))
                    .any(|(channel, other)| channel.is_some() && is_copy_of(other));
            if is_needed {
                let start = rate.samples(self.position_s) as u64;
                self.channels[index] = Some(Channel {
                    receiver: Receiver::new(rate, self.band),
                    history: History::new(rate, Origin::Live).starting_at(start),
                });
            }
        }
    }

    fn read(&mut self, mut calls_of: impl FnMut(usize, &mut Channel) -> Vec<Heard>) {
        let mut readings = Vec::new();
        for (index, channel) in self.channels.iter_mut().enumerate() {
            let Some(channel) = channel else { continue };
            for heard in calls_of(index, channel) {
                let call = channel.history.cut(heard);
                readings.push(Reading {
                    channel: index,
                    heard: call.in_stream(),
                    read_at_s: self.position_s,
                    call: Some(call),
                });
            }
        }
        readings.into_iter().for_each(|new| self.keep_best(new));
    }

    fn keep_best(&mut self, new: Reading) {
        let is_rival =
            |old: &&mut Reading| old.channel != new.channel && is_same_call(&old.heard, &new.heard);
        let Some(old) = self.recent.iter_mut().find(is_rival) else {
            return self.recent.push(new);
        };
        let is_better = match old.call {
            Some(_) => quality(&new.heard) > quality(&old.heard),
            // A call that was reported as damaged is worth a second line once it has been read.
            None => new.heard.is_good() && !old.heard.is_good(),
        };
        if is_better {
            *old = new;
        }
    }

    fn report(&mut self, is_all_due: bool) -> Vec<HeardCall> {
        let now_s = self.position_s;
        self.recent
            .sort_by_key(|reading| reading.heard.start_sample);
        let mut calls = Vec::new();
        for reading in &mut self.recent {
            let is_due =
                is_all_due || reading.heard.is_good() || now_s > reading.read_at_s + WAIT_S;
            if let Some(mut call) = reading.call.take_if(|_| is_due) {
                call.samples_lost_before = std::mem::take(&mut self.has_unmarked_loss);
                calls.push(call);
            }
        }
        self.recent
            .retain(|reading| now_s < reading.read_at_s + MEMORY_S);
        calls
    }
}
