//! Notes frequency-shift keying from which no call was read, so that "no calls" is not all that a
//! sender with a wrong rate or swapped tones gets.
//!
//! A short spectrum now and then finds steady power around the DSC tones, which is all that noise
//! and silence cost. Only such a stretch is demodulated, once no call can explain it.

mod keying;

use std::collections::VecDeque;
use std::fmt;
use std::ops::Range;

use super::message::INFO;
use crate::dsp::rate::SampleRate;
use crate::dsp::{Clip, Spectrum};

pub use keying::Keying;

const BIN_HZ: f64 = 62.5;
/// A frame is looked at, and then as much is skipped.
const FRAMES_PER_HOP: usize = 2;
/// Between bursts only one hop in so many is looked at, which no burst can fit between.
const IDLE_HOPS: usize = 4;
const TONES_HZ: Range<f64> = 950.0..2550.0;
/// The rest of the voice band. Noise fills at least one side, even through a radio's filter.
const SIDES_HZ: [Range<f64>; 2] = [300.0..950.0, 2550.0..3600.0];
/// How much denser the power around the tones must be than that on either side.
const MIN_DENSITY_RATIO: f32 = 2.7;
/// -80 dBFS.
const MIN_POWER: f32 = 1e-8;
/// 9 dB. A larger change of level is another signal.
const MAX_POWER_RATIO: f32 = 8.0;
const MIN_BURST_S: f64 = 0.15;
/// Of a longer burst, only the start is demodulated.
const MAX_KEPT_S: f64 = 6.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Burst {
    pub span_s: Range<f64>,
    pub keying: Keying,
}

/// Takes a stream of any number of channels, and the calls read from it.
pub struct BurstFinder {
    rate: SampleRate,
    spectrum: Spectrum,
    wait_s: f64,
    channels: Vec<Channel>,
    waiting: Vec<Stretch>,
    /// The spans of recent calls, and of the bursts that were given.
    calls: VecDeque<Range<u64>>,
}

#[derive(Default)]
struct Channel {
    /// The hops that are being filled, and how many samples came before them.
    hops: Vec<f32>,
    position: u64,
    stretch: Option<Stretch>,
}

/// Hops in a row that have steady power around the tones.
struct Stretch {
    span: Range<u64>,
    samples: Vec<f32>,
    hops: f32,
    power: f32,
    /// The sum of each hop's power times its mean frequency.
    moment: f32,
    /// A message was read in it, however long before its end.
    is_read: bool,
}

impl BurstFinder {
    pub fn new(rate: SampleRate) -> Self {
        Self {
            rate,
            spectrum: Spectrum::new(rate, BIN_HZ),
            // By then a call in a burst has been reported, on whichever channel.
            wait_s: INFO.longest_s,
            channels: Vec::new(),
            waiting: Vec::new(),
            calls: VecDeque::new(),
        }
    }

    /// For a display, where a call that comes late can still take a burst's place.
    pub fn waiting_only(self, wait_s: f64) -> Self {
        Self { wait_s, ..self }
    }

    /// Takes the next samples of each channel and the spans of the messages that they completed. Returns the bursts
    /// that no call can still explain.
    pub fn push(&mut self, block: &[Vec<f32>], calls: &[Range<u64>]) -> Vec<Burst> {
        self.explain(calls);
        let mut channels = std::mem::take(&mut self.channels);
        if channels.is_empty() {
            channels.resize_with(block.len(), Channel::default);
        }
        let hop_size = FRAMES_PER_HOP * self.spectrum.size();
        for (channel, samples) in channels.iter_mut().zip(block.iter().cycle()) {
            let mut rest = &samples[..];
            loop {
                let wanted = hop_size * channel.stretch.as_ref().map_or(IDLE_HOPS, |_| 1);
                let Some((head, tail)) = rest.split_at_checked(wanted - channel.hops.len()) else {
                    break;
                };
                let mut held = std::mem::take(&mut channel.hops);
                if held.is_empty() {
                    self.read_hops(channel, head);
                } else {
                    held.extend_from_slice(head);
                    self.read_hops(channel, &held);
                    held.clear();
                }
                (channel.hops, rest) = (held, tail);
            }
            channel.hops.extend_from_slice(rest);
        }
        let position = channels.first().map_or(0, |first| first.position);
        let settled_s = self.rate.seconds(position) - self.wait_s;
        self.channels = channels;
        let is_past = |call: &mut Range<u64>| self.rate.seconds(call.end) < settled_s;
        while self.calls.pop_front_if(is_past).is_some() {}
        self.release_before(settled_s)
    }

    /// Demodulates the stretches that ended by then. Several channels give a burst once.
    fn release_before(&mut self, settled_s: f64) -> Vec<Burst> {
        let (rate, mut bursts) = (self.rate, Vec::new());
        let is_due = |stretch: &Stretch| rate.seconds(stretch.span.end) < settled_s;
        while let Some(index) = self.waiting.iter().position(is_due) {
            let stretch = self.waiting.remove(index);
            let center_hz = f64::from(stretch.moment / stretch.power);
            if let Some(keying) = Keying::of(&Clip::new(rate, stretch.samples), center_hz) {
                self.waiting.retain(|it| !overlap(&it.span, &stretch.span));
                let span_s = rate.seconds(stretch.span.start)..rate.seconds(stretch.span.end);
                self.calls.push_back(stretch.span);
                bursts.push(Burst { span_s, keying });
            }
        }
        bursts
    }

    /// A burst in which a call was heard, good or damaged, needs no note.
    fn explain(&mut self, calls: &[Range<u64>]) {
        for call in calls {
            self.waiting.retain(|stretch| !overlap(&stretch.span, call));
            self.calls.push_back(call.clone());
            for stretch in self
                .channels
                .iter_mut()
                .filter_map(|it| it.stretch.as_mut())
            {
                stretch.is_read |= stretch.span.start < call.end;
            }
        }
    }

    /// Ends the stream, with its last calls.
    pub fn finish(mut self, calls: &[Range<u64>]) -> Vec<Burst> {
        self.explain(calls);
        for mut channel in std::mem::take(&mut self.channels) {
            let held = std::mem::take(&mut channel.hops);
            for hop in held.chunks_exact(FRAMES_PER_HOP * self.spectrum.size()) {
                self.read_hop(&mut channel, hop);
            }
            self.close(channel.stretch);
        }
        self.release_before(f64::INFINITY)
    }

    /// The earlier hops are read only if the last has power around the tones.
    fn read_hops(&mut self, channel: &mut Channel, hops: &[f32]) {
        if channel.stretch.is_none() && self.power_around_tones(hops).is_none() {
            channel.position += hops.len() as u64;
            return;
        }
        for hop in hops.chunks(FRAMES_PER_HOP * self.spectrum.size()) {
            self.read_hop(channel, hop);
        }
    }

    fn read_hop(&mut self, channel: &mut Channel, hop: &[f32]) {
        let span = channel.position..channel.position + hop.len() as u64;
        channel.position = span.end;
        let tones = self.power_around_tones(hop);
        let is_over = |stretch: &mut Stretch| match tones {
            Some((power, _)) => {
                let ratio = power * stretch.hops / stretch.power;
                ratio.max(1.0 / ratio) > MAX_POWER_RATIO
            }
            // Noise may spoil one hop.
            None => stretch.span.end < span.start,
        };
        self.close(channel.stretch.take_if(is_over));
        if let Some(stretch) = &mut channel.stretch
            && stretch.samples.len() < self.rate.samples(MAX_KEPT_S)
        {
            stretch.samples.extend_from_slice(hop);
        }
        if let Some((power, moment)) = tones {
            // The signal may begin anywhere in its first hop, so that one is not kept.
            let stretch = channel.stretch.get_or_insert_with(|| Stretch {
                span: span.clone(),
                samples: Vec::new(),
                hops: 0.0,
                power: 0.0,
                moment: 0.0,
                is_read: false,
            });
            stretch.span.end = span.end;
            stretch.hops += 1.0;
            stretch.power += power;
            stretch.moment += moment;
        }
    }

    /// With its first moment. `None` if it doesn't stand out.
    fn power_around_tones(&mut self, hop: &[f32]) -> Option<(f32, f32)> {
        self.spectrum.update(hop);
        let (powers, bin_hz) = (self.spectrum.powers(), self.spectrum.bin_hz());
        let bins = |hz: Range<f64>| (hz.start / bin_hz) as usize..(hz.end / bin_hz) as usize;
        let density =
            |hz: Range<f64>| powers[bins(hz.clone())].iter().sum::<f32>() / bins(hz).len() as f32;
        let tones: f32 = powers[bins(TONES_HZ)].iter().sum();
        let [below, above] = SIDES_HZ.map(density);
        let moment = |bin: usize| powers[bin] * bin as f32;
        let moment_hz = || bins(TONES_HZ).map(moment).sum::<f32>() * bin_hz as f32;
        (tones > MIN_POWER && density(TONES_HZ) > MIN_DENSITY_RATIO * below.max(above))
            .then(|| (tones, moment_hz()))
    }

    fn close(&mut self, stretch: Option<Stretch>) {
        let Some(mut stretch) = stretch.filter(|it| !it.is_read) else {
            return;
        };
        let is_short = self.rate.seconds(stretch.span.end - stretch.span.start) < MIN_BURST_S;
        if is_short || self.calls.iter().any(|call| overlap(call, &stretch.span)) {
            return;
        }
        let hop_size = FRAMES_PER_HOP * self.spectrum.size();
        stretch
            .samples
            .truncate((stretch.span.end - stretch.span.start) as usize - hop_size);
        self.waiting.push(stretch);
    }
}

fn overlap(one: &Range<u64>, other: &Range<u64>) -> bool {
    one.start < other.end && other.start < one.end
}

impl fmt::Display for Burst {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Range { start, end }, keying) = (&self.span_s, &self.keying);
        let decimals = usize::from(keying.baud < 500.0);
        write!(
            f,
            "Unread FSK burst from {start:.1} to {end:.1} s: about {:.0} and {:.0} Hz at {:.decimals$} Bd",
            keying.low_hz, keying.high_hz, keying.baud,
        )?;
        if keying.has_swapped_phasing {
            f.write_str(", with mark and space swapped")?;
        }
        let band = keying.band;
        write!(
            f,
            ". DSC has its mark at {} and its space at {} Hz, at {} Bd.",
            band.y_tone_hz(),
            band.b_tone_hz(),
            band.baud()
        )
    }
}
