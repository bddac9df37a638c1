//! VHF calls from IQ, also under a discriminator's threshold. docs/receiver.md walks through it.
//!
//! The discriminator's audio goes to the receiver as any radio's does. Beside it, an energy detector
//! marks the weak transmissions. One that gave no call is demodulated again from its IQ, by methods
//! that have no threshold, and their audio goes to the same receiver. What that calls good must
//! also fit the IQ word by word. Nothing that the discriminator reads is lost.

mod bursts;
mod cross_check;
mod excerpt;
mod product_detector;
mod stations;
mod waveform_bank;

use std::collections::VecDeque;
use std::ops::Range;

use num_complex::Complex32;

use super::band::Band;
use super::heard::Heard;
use super::receiver::Receiver;
use crate::dsp::Line;
use crate::dsp::iq::{RATE, Tuning};
use bursts::{BurstFinder, FRAME_LEN};
use excerpt::Excerpt;
use stations::Station;

const FRAME: u64 = FRAME_LEN as u64;
/// The receiver has reported a good call by this long after its end.
const REPORT_DELAY: u64 = 6 * FRAME;
/// The shortest call lasts over five frames.
const SHORTEST_STRETCH: u64 = 4 * FRAME;
/// What is read on each side of a stretch, since the detector may have missed its ends.
const MARGIN: u64 = 2 * FRAME;
/// Two readings of one call begin within this many bits of each other.
const SAME_CALL_BITS: f64 = 120.0;
/// How many reported calls are remembered, to know them again.
const REMEMBERED: usize = 16;

/// Takes an excerpt to audio.
type Demodulator = fn(&Excerpt) -> Vec<f32>;

/// The first is the more sensitive and the cheaper; the second also
/// serves where the carrier's phase wanders.
const DEMODULATORS: [Demodulator; 2] = [product_detector::demodulate, waveform_bank::demodulate];

/// The calls, and their order, don't depend on how the stream is cut into pushes.
pub struct FmReceiver {
    receiver: Receiver,
    finder: BurstFinder,
    spike: Line,
    /// Less than a frame of audio. `iq` reaches as far as it does.
    audio: Vec<f32>,
    iq: Vec<Complex32>,
    first_iq_sample: u64,
    /// The end of the last whole frame.
    position: u64,
    /// Weak transmissions that wait for the discriminator to have had its try.
    bursts: VecDeque<Range<u64>>,
    /// Calls that wait for a better reading, or for an earlier call.
    held: Vec<Heard>,
    reported: VecDeque<Heard>,
}

impl FmReceiver {
    /// `band` is what the discriminator's audio is searched for: both bands if it is `None`.
    pub fn new(tuning: Tuning, band: Option<Band>) -> Self {
        Self {
            receiver: Receiver::new(RATE, band),
            finder: BurstFinder::new(tuning),
            spike: Line {
                cycles_per_sample: -tuning.offset_hz / f64::from(RATE.hz()),
                first_sample: 0,
            },
            audio: Vec::new(),
            iq: Vec::new(),
            first_iq_sample: 0,
            position: 0,
            bursts: VecDeque::new(),
            held: Vec::new(),
            reported: VecDeque::new(),
        }
    }

    /// Takes the same stretch of the channel as audio and as IQ.
    pub fn push(&mut self, audio: &[f32], iq: &[Complex32]) -> Vec<Heard> {
        self.audio.extend_from_slice(audio);
        self.iq.extend_from_slice(iq);
        let (mut heard, mut waiting) = (Vec::new(), std::mem::take(&mut self.audio));
        for audio in waiting.as_chunks::<FRAME_LEN>().0 {
            let first = (self.position - self.first_iq_sample) as usize;
            (self.bursts).extend(self.finder.push(&self.iq[first..first + FRAME_LEN]));
            self.position += FRAME;
            let calls = self.receiver.push(audio);
            self.hold(calls);
            let position = self.position;
            while let Some(burst) =
                (self.bursts).pop_front_if(|it| it.end + REPORT_DELAY <= position)
            {
                self.read_again(burst);
            }
            let undecided = self.bursts.front().map(|burst| burst.start);
            let undecided = undecided.or(self.finder.open_since());
            heard.extend(self.release_before(undecided.map(|it| it.saturating_sub(MARGIN))));
            self.forget_before(undecided.unwrap_or(position));
        }
        waiting.drain(..waiting.len() / FRAME_LEN * FRAME_LEN);
        self.audio = waiting;
        heard
    }

    /// Ends the stream, and returns the calls still open.
    pub fn finish(&mut self) -> Vec<Heard> {
        let mut calls = self.receiver.push(&self.audio);
        calls.extend(self.receiver.finish());
        self.hold(calls);
        self.position += self.audio.len() as u64;
        self.bursts.extend(self.finder.finish());
        while let Some(burst) = self.bursts.pop_front() {
            self.read_again(burst);
        }
        self.release_before(None)
    }

    fn read_again(&mut self, burst: Range<u64>) {
        for demodulate in DEMODULATORS {
            // With one call read, the next beside it may be tuned more truly.
            let mut tried = Vec::new();
            while let Some(part) =
                (self.unread_parts(&burst).into_iter()).find(|it| !tried.contains(it))
            {
                let calls = self.read(part.clone(), demodulate);
                self.hold(calls);
                tried.push(part);
            }
        }
    }

    fn read(&self, part: Range<u64>, demodulate: Demodulator) -> Vec<Heard> {
        let first = (part.start.saturating_sub(MARGIN)).max(self.first_iq_sample);
        let end = (part.end + MARGIN).min(self.position);
        let place = |sample: u64| (sample - self.first_iq_sample) as usize;
        let mut samples = self.iq[place(first)..place(end)].to_vec();
        if self.spike.cycles_per_sample.abs() < 0.5 {
            let phasor = self.spike.correlate(samples.iter().copied()) / samples.len() as f64;
            self.spike.subtract(phasor, &mut samples);
        }
        let (lead, margin) = ((part.start - first) as usize, MARGIN as usize);
        let read = |station: Station| {
            let from = (lead + station.samples.start).saturating_sub(margin);
            let to = (lead + station.samples.end + margin).min(samples.len());
            let excerpt = Excerpt::new(&samples[from..to], &station);
            let calls = Receiver::decode(excerpt::RATE, Some(Band::Vhf), &demodulate(&excerpt));
            calls.into_iter().map(move |mut call| {
                cross_check::apply(&mut call, &excerpt);
                in_stream(call, first + from as u64)
            })
        };
        let found = stations::find(&samples[lead..(part.end - first) as usize]);
        found.into_iter().flat_map(read).collect()
    }

    /// The stretches of a burst that are long enough for a call, and hold none that was read whole.
    fn unread_parts(&self, burst: &Range<u64>) -> Vec<Range<u64>> {
        let known = self.held.iter().chain(&self.reported);
        let mut read: Vec<&Heard> = known.filter(|call| is_whole(call)).collect();
        read.sort_by_key(|call| call.start_sample);
        let (mut parts, mut from) = (Vec::new(), burst.start);
        for call in read {
            parts.push(from..call.start_sample.min(burst.end));
            from = from.max(call.end_sample);
        }
        parts.push(from..burst.end);
        parts.retain(|part| part.end >= part.start + SHORTEST_STRETCH);
        parts
    }

    /// Of several readings of one call, the best is kept. One that was reported as damaged is worth a
    /// second line once it has been read.
    fn hold(&mut self, calls: impl IntoIterator<Item = Heard>) {
        for call in calls {
            let is_told = |old: &Heard| is_same(old, &call) && (old.is_good() || !call.is_good());
            if self.reported.iter().any(is_told) {
                continue;
            }
            match self.held.iter_mut().find(|old| is_same(old, &call)) {
                Some(old) if rank(&call) > rank(old) => *old = call,
                Some(_) => {}
                None => self.held.push(call),
            }
        }
    }

    fn release_before(&mut self, sample: Option<u64>) -> Vec<Heard> {
        self.held.sort_by_key(|call| call.start_sample);
        let is_due = |call: &Heard| sample.is_none_or(|sample| call.end_sample < sample + MARGIN);
        let count = self.held.iter().take_while(|call| is_due(call)).count();
        let due: Vec<Heard> = self.held.drain(..count).collect();
        self.reported.extend(due.iter().cloned());
        (self.reported).drain(..self.reported.len().saturating_sub(REMEMBERED));
        due
    }

    /// In batches, since the rest is moved down each time.
    fn forget_before(&mut self, sample: u64) {
        let spare = sample.saturating_sub(self.first_iq_sample + MARGIN);
        if spare >= 16 * FRAME {
            self.iq.drain(..spare as usize);
            self.first_iq_sample += spare;
        }
    }
}

/// Moves a call from an excerpt's audio to the stream.
fn in_stream(call: Heard, first_sample: u64) -> Heard {
    let ratio = f64::from(RATE.hz()) / f64::from(excerpt::RATE.hz());
    let moved = |sample: f64| first_sample as f64 + sample * ratio;
    Heard {
        start_sample: moved(call.start_sample as f64) as u64,
        end_sample: moved(call.end_sample as f64) as u64,
        phasing_sample: moved(call.phasing_sample),
        samples_per_bit: call.samples_per_bit * ratio,
        ..call
    }
}

fn is_whole(call: &Heard) -> bool {
    call.is_read() && call.expansion.iter().all(|block| block.damage.is_none())
}

/// Two good calls that differ are two calls, one over the other.
fn is_same(one: &Heard, other: &Heard) -> bool {
    let apart_bits = (one.phasing_sample - other.phasing_sample) / one.samples_per_bit;
    let differ = one.is_good() && other.is_good() && one.call.values() != other.call.values();
    one.band == other.band && apart_bits.abs() < SAME_CALL_BITS && !differ
}

fn rank(call: &Heard) -> impl Ord + use<> {
    let readable = call.call.symbols_and_ecc().filter(|it| it.value.is_some());
    let expansion = call.expansion.as_ref().map(|block| block.damage.is_none());
    (call.is_good(), call.is_read(), expansion, readable.count())
}
