//! Calls from any number of channels, each reported once.
//!
//! Mixing the channels would cancel a call that is inverted on one of them, and add one channel's
//! noise to another's call. So each has its own receiver, and their reports are merged.

use std::ops::ControlFlow;

use super::error::AudioError;
use super::reader::Reader;
use crate::dsp::rate::SampleRate;
use crate::signals::dsc::frame::{MAX_SYMBOLS, call_slot_count};
use crate::signals::dsc::word::WORD_BITS;
use crate::signals::dsc::{Band, Burst, BurstFinder, Heard, Receiver};

/// Two channels' reports of one call begin within this many bits of each other.
const SAME_CALL_BITS: f64 = 120.0;
/// How long a report waits for other channels: one may read on through the longest call and expansion.
const WAIT_BITS: usize = 2 * call_slot_count(MAX_SYMBOLS) * WORD_BITS;

pub struct ChannelReceivers {
    rate: SampleRate,
    band: Option<Band>,
    receivers: Vec<Receiver>,
    frames: u64,
    /// The best report so far of each recent call, and the frame at which it is let go.
    waiting: Vec<(Heard, u64)>,
}

impl ChannelReceivers {
    /// Listens on one band, or on both if `band` is `None`.
    pub fn new(rate: SampleRate, band: Option<Band>) -> Self {
        Self {
            rate,
            band,
            receivers: Vec::new(),
            frames: 0,
            waiting: Vec::new(),
        }
    }

    /// Takes the next samples of each channel, and returns the calls that are now complete.
    pub fn push(&mut self, channels: &[Vec<f32>]) -> Vec<Heard> {
        while self.receivers.len() < channels.len() {
            let receiver = self.receivers.push_mut(Receiver::new(self.rate, self.band));
            silence(self.frames).for_each(|samples| drop(receiver.push(samples)));
        }
        self.frames += channels.first().map_or(0, Vec::len) as u64;
        // A stream may change its channels partway, and every receiver must still keep time.
        let reports: Vec<Heard> = self
            .receivers
            .iter_mut()
            .zip(channels.iter().cycle())
            .flat_map(|(receiver, samples)| receiver.push(samples))
            .collect();
        self.merge(reports, self.frames)
    }

    /// Ends the stream, and returns the calls still open.
    pub fn finish(&mut self) -> Vec<Heard> {
        let reports = self
            .receivers
            .iter_mut()
            .flat_map(Receiver::finish)
            .collect();
        self.merge(reports, u64::MAX)
    }

    fn merge(&mut self, mut reports: Vec<Heard>, now: u64) -> Vec<Heard> {
        if self.receivers.len() > 1 {
            reports.drain(..).for_each(|heard| self.keep_best(heard));
            reports.extend(
                self.waiting
                    .extract_if(.., |(_, due)| *due <= now)
                    .map(|(heard, _)| heard),
            );
        }
        reports.sort_by_key(|heard| heard.start_sample);
        reports
    }

    fn keep_best(&mut self, heard: Heard) {
        match self
            .waiting
            .iter_mut()
            .find(|(other, _)| is_same_call(other, &heard))
        {
            Some((other, _)) if quality(&heard) > quality(other) => *other = heard,
            Some(_) => (),
            None => {
                let due = self.frames + (WAIT_BITS as f64 * heard.samples_per_bit) as u64;
                self.waiting.push((heard, due));
            }
        }
    }
}

/// Silence in blocks, to bring the listener to a channel that begins late up to the present.
pub fn silence(frames: u64) -> impl Iterator<Item = &'static [f32]> {
    static BLOCK: [f32; 4096] = [0.0; 4096];
    let block_frames = BLOCK.len() as u64;
    (0..frames)
        .step_by(BLOCK.len())
        .map(move |start| &BLOCK[..(frames - start).min(block_frames) as usize])
}

/// Two receivers on two channels may well hear different calls at once.
pub(crate) fn is_same_call(one: &Heard, other: &Heard) -> bool {
    let are_different =
        one.is_good() && other.is_good() && one.call.values() != other.call.values();
    one.band == other.band
        && (one.phasing_sample - other.phasing_sample).abs() < SAME_CALL_BITS * one.samples_per_bit
        && !are_different
}

pub(crate) fn quality(heard: &Heard) -> (bool, bool, f32) {
    let has_good_expansion = heard
        .expansion
        .as_ref()
        .is_some_and(|block| block.damage.is_none());
    (heard.is_good(), has_good_expansion, heard.snr_db)
}

/// Reads a recording to its end in constant memory. After every block, `each` gets the reader, for
/// its progress, the calls just completed and the bursts that gave no call, often none of either.
/// Those before a fault are still given.
pub fn for_each_call<Stop>(
    reader: &mut Reader,
    band: Option<Band>,
    mut each: impl FnMut(&Reader, Vec<Heard>, Vec<Burst>) -> ControlFlow<Stop>,
) -> Result<ControlFlow<Stop>, AudioError> {
    let mut receivers = ChannelReceivers::new(reader.rate(), band);
    let mut bursts = BurstFinder::new(reader.rate());
    let ending = loop {
        let (calls, unread) = match reader.next_block() {
            Ok(Some(channels)) => {
                let calls = receivers.push(channels);
                let unread = bursts.push(channels, &calls);
                (calls, unread)
            }
            ending => break ending.map(drop),
        };
        if let stop @ ControlFlow::Break(_) = each(reader, calls, unread) {
            return Ok(stop);
        }
    };
    let calls = receivers.finish();
    let unread = bursts.finish(&calls);
    let flow = each(reader, calls, unread);
    ending.map(|()| flow)
}
