//! Direct printing's entry in the registry.

use super::heard::Heard;
use super::measure::measure;
use super::message::{INFO, restored};
use super::receiver::Receiver;
use super::transmission::Transmission;
use super::transmitter::Sending;
use crate::dsp::iq::{Channel, Mode};
use crate::dsp::rate::SampleRate;
use crate::dsp::{Clip, Samples, Stream};
use crate::signals::measurement::{Measurement, Options};
use crate::signals::message::{Message, SignalInfo};
use crate::signals::signal::{Hazard, MessageDecoder, Meter, Signal, Step};

/// NAVTEX's frequencies.
const CHANNELS: [Channel; 3] = [
    channel("518 kHz", 518e3),
    channel("490 kHz", 490e3),
    channel("4209.5 kHz", 4209.5e3),
];
/// A longer loss ends the message, as a fade that long does.
const LONGEST_BRIDGE_S: f64 = 10.0;

const fn channel(name: &'static str, hz: f64) -> Channel {
    let mode = Mode::DATA;
    Channel { name, hz, mode }
}

pub struct Nbdp;

/// Every message in the clip, however quiet the clip is.
pub fn hear(clip: &Clip) -> Vec<Heard> {
    let gain = 0.5 / clip.peak().max(f32::MIN_POSITIVE);
    Receiver::decode(clip.rate, &clip.scaled(gain).samples)
}

/// Any NAVTEX message would be printed on every bridge in range, and believed.
pub fn hazard_of(heard: &Heard) -> Option<Hazard> {
    heard
        .header
        .as_ref()
        .map(|_| match heard.is_search_and_rescue() {
            true => Hazard::distress("a NAVTEX search-and-rescue message"),
            false => Hazard::alert("a NAVTEX message"),
        })
}

impl Signal for Nbdp {
    fn info(&self) -> &'static SignalInfo {
        &INFO
    }

    fn channels(&self) -> &'static [Channel] {
        &CHANNELS
    }

    fn example(&self, rate: SampleRate) -> Clip {
        let message = Transmission::navtex_with_header("XD00", "TEST").expect("the code has these");
        Sending::default()
            .render(&message, rate)
            .expect("it has no fault")
    }

    fn hazard(&self, clip: &Clip) -> Option<Hazard> {
        let heard = hear(clip);
        heard
            .iter()
            .filter_map(hazard_of)
            .max_by_key(|hazard| hazard.is_distress)
    }

    fn restored(&self, saved: &str) -> Option<Message> {
        restored(saved)
    }

    fn decoder(&self, stream: Stream, first_sample: u64) -> Option<Box<dyn MessageDecoder>> {
        let rate = stream.rate();
        let receiver = Receiver::joining_at(rate, first_sample);
        Some(Box::new(TextDecoder { receiver, rate }))
    }

    fn meter(&self, stream: Stream, options: Options) -> Option<Box<dyn Meter>> {
        let receiver = Receiver::new(stream.rate());
        Some(Box::new(KeyingMeter { receiver, options }))
    }
}

struct TextDecoder {
    receiver: Receiver,
    rate: SampleRate,
}

impl TextDecoder {
    fn messages(&self, heard: Vec<Heard>) -> Vec<Message> {
        heard
            .into_iter()
            .map(|it| it.into_message(self.rate))
            .collect()
    }
}

impl MessageDecoder for TextDecoder {
    fn push(&mut self, samples: Samples) -> Vec<Message> {
        let heard = self.receiver.push(samples.audio());
        self.messages(heard)
    }

    fn arriving(&self) -> Option<Message> {
        Some(self.receiver.arriving()?.into_message(self.rate))
    }

    /// To the receiver, a loss is a fade and a slip.
    fn bridge(&mut self, lost_samples: u64) -> Option<Vec<Message>> {
        let is_short = self.rate.seconds(lost_samples) <= LONGEST_BRIDGE_S;
        is_short.then(|| self.push(Samples::Audio(&vec![0.0; lost_samples as usize])))
    }

    fn finish(&mut self) -> Vec<Message> {
        let heard = self.receiver.finish();
        self.messages(heard)
    }
}

struct KeyingMeter {
    receiver: Receiver,
    options: Options,
}

impl Meter for KeyingMeter {
    fn advance(&mut self, step: Step) -> Vec<Measurement> {
        let heard = match step.is_end {
            true => self.receiver.finish(),
            false => self.receiver.push(step.samples.audio()),
        };
        let measured = |heard: Heard| {
            let mut measurement = measure(step.history, &heard, self.options)?;
            // Damage to a text says nothing against its keying.
            measurement.message = heard
                .is_good()
                .then(|| heard.into_message(step.history.rate()));
            Some(measurement)
        };
        heard.into_iter().filter_map(measured).collect()
    }
}
