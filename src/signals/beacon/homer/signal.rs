//! The homer's entry in the registry.

use super::meter::{HOMING_HZ, HomerMeter};
use super::tracker::Tracker;
use crate::dsp::iq::{Channel, Mode};
use crate::dsp::rate::SampleRate;
use crate::dsp::{Clip, Stream};
use crate::signals::beacon::figures;
use crate::signals::beacon::virtual_beacon::VirtualHomer;
use crate::signals::measurement::Options;
use crate::signals::message::SignalInfo;
use crate::signals::signal::{Hazard, Meter, Signal};

const INFO: SignalInfo = SignalInfo {
    name: figures::HOMER,
    noun: "burst",
    longest_s: 4.0,
    csv_header: "",
};

const CHANNELS: [Channel; 2] = [
    channel("121.5 MHz", HOMING_HZ),
    channel("243 MHz", 2.0 * HOMING_HZ),
];

const fn channel(name: &'static str, hz: f64) -> Channel {
    let mode = Mode::Am;
    Channel { name, hz, mode }
}

pub struct Homer;

impl Signal for Homer {
    fn info(&self) -> &'static SignalInfo {
        &INFO
    }

    fn channels(&self) -> &'static [Channel] {
        &CHANNELS
    }

    fn example(&self, rate: SampleRate) -> Clip {
        VirtualHomer::default().audio(rate)
    }

    fn hazard(&self, clip: &Clip) -> Option<Hazard> {
        let (mut tracker, gain) = (
            Tracker::new(clip.rate),
            0.5 / clip.peak().max(f32::MIN_POSITIVE),
        );
        let trains = tracker.push(clip.samples.iter().map(|it| it * gain));
        let is_heard = !(trains.is_empty() && tracker.finish().is_empty());
        is_heard.then_some(Hazard::distress("a distress beacon's homing signal"))
    }

    /// Of IQ, it takes what is in AM or on an unknown frequency.
    fn meter(&self, stream: Stream, options: Options) -> Option<Box<dyn Meter>> {
        let is_heard =
            (stream.tuning()).is_none_or(|it| it.mode == Mode::Am || it.frequency_hz().is_none());
        is_heard.then(|| Box::new(HomerMeter::new(stream, options)) as Box<dyn Meter>)
    }
}
