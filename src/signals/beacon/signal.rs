//! The 406 MHz burst's entry in the registry.

use super::channels::CHANNELS;
use super::codec::{BeaconMessage, FrameSync};
use super::content::INFO;
use super::measure::BurstMeter;
use super::receiver::{AudioReceiver, Receiver, Reception};
use super::saved;
use super::virtual_beacon::VirtualBurst;
use crate::dsp::iq::Channel;
use crate::dsp::rate::SampleRate;
use crate::dsp::{Clip, Samples, Stream};
use crate::signals::dsc::Mmsi;
use crate::signals::measurement::Options;
use crate::signals::message::{Message, SignalInfo};
use crate::signals::signal::{Hazard, MessageDecoder, Meter, Signal};

pub struct Beacon;

impl Signal for Beacon {
    fn info(&self) -> &'static SignalInfo {
        &INFO
    }

    fn channels(&self) -> &'static [Channel] {
        &CHANNELS
    }

    fn example(&self, rate: SampleRate) -> Clip {
        let message = BeaconMessage::maritime_user(Mmsi::DEMO_OWN, true);
        VirtualBurst::new(&message, FrameSync::Live).audio(rate, 0.1)
    }

    fn hazard(&self, clip: &Clip) -> Option<Hazard> {
        let mut receiver = AudioReceiver::new(clip.rate);
        let gain = 0.5 / clip.peak().max(f32::MIN_POSITIVE);
        let mut heard = receiver.push(&clip.scaled(gain).samples);
        heard.extend(receiver.finish());
        let is_live = heard.iter().map(|it| it.burst.sync == FrameSync::Live);
        Some(match is_live.max()? {
            true => Hazard::distress("a distress beacon's live burst"),
            false => Hazard::alert("a distress beacon's self-test"),
        })
    }

    fn restored(&self, saved: &str) -> Option<Message> {
        saved::read(saved).map(|(burst, rate)| burst.into_message(rate))
    }

    fn decoder(&self, stream: Stream, first_sample: u64) -> Option<Box<dyn MessageDecoder>> {
        Some(Box::new(BurstDecoder {
            receiver: Receiver::new(stream, false)?,
            rate: stream.rate(),
            first_s: stream.seconds(first_sample),
        }))
    }

    fn meter(&self, stream: Stream, options: Options) -> Option<Box<dyn Meter>> {
        Some(Box::new(BurstMeter::new(stream, options)?))
    }
}

struct BurstDecoder {
    receiver: Receiver,
    rate: SampleRate,
    first_s: f64,
}

impl BurstDecoder {
    fn messages(&self, heard: Vec<Reception>) -> Vec<Message> {
        let in_stream = |Reception {
                             mut burst, phase, ..
                         }| {
            burst.first_bit_s += self.first_s;
            burst.with_phase(
                self.rate,
                phase.map(|(at_s, clip)| (at_s + self.first_s, clip)),
            )
        };
        heard.into_iter().map(in_stream).collect()
    }
}

impl MessageDecoder for BurstDecoder {
    fn push(&mut self, samples: Samples) -> Vec<Message> {
        let heard = self.receiver.push(samples);
        self.messages(heard)
    }

    fn finish(&mut self) -> Vec<Message> {
        let heard = self.receiver.finish();
        self.messages(heard)
    }
}
