//! DSC's entry in the registry.

use super::band::Band;
use super::fm_receiver::FmReceiver;
use super::frame::Frame;
use super::hazard;
use super::heard::Heard;
use super::measure::DscMeter;
use super::message::INFO;
use super::mmsi::Mmsi;
use super::receiver::Receiver;
use super::saved;
use super::transmitter::{Modulation, modulate};
use crate::dsp::iq::{Channel, Mode};
use crate::dsp::rate::SampleRate;
use crate::dsp::{Clip, Samples, Stream};
use crate::signals::measurement::Options;
use crate::signals::message::{Message, SignalInfo};
use crate::signals::signal::{Hazard, MessageDecoder, Meter, Signal};

/// VHF's only channel, and then MF/HF's for distress and safety (80.359(b)).
const CHANNELS: [Channel; 7] = [
    Channel {
        name: "Channel 70",
        hz: 156_525e3,
        mode: Mode::Fm,
    },
    hf("2187.5 kHz", 2187.5e3),
    hf("4207.5 kHz", 4207.5e3),
    hf("6312 kHz", 6312e3),
    hf("8414.5 kHz", 8414.5e3),
    hf("12577 kHz", 12577e3),
    hf("16804.5 kHz", 16804.5e3),
];

const fn hf(name: &'static str, hz: f64) -> Channel {
    let mode = Mode::DATA;
    Channel { name, hz, mode }
}

pub struct Dsc(Option<Band>);

impl Dsc {
    /// Decodes one band, or both if `band` is `None`.
    pub const fn on(band: Option<Band>) -> &'static dyn Signal {
        match band {
            None => &Self(None),
            Some(Band::Vhf) => &Self(Some(Band::Vhf)),
            Some(Band::Hf) => &Self(Some(Band::Hf)),
        }
    }
}

impl Signal for Dsc {
    fn info(&self) -> &'static SignalInfo {
        &INFO
    }

    fn channels(&self) -> &'static [Channel] {
        match self.0 {
            None => &CHANNELS,
            Some(Band::Vhf) => &CHANNELS[..1],
            Some(Band::Hf) => &CHANNELS[1..],
        }
    }

    /// A distress alert from the demo's identity, with no position or time.
    fn example(&self, rate: SampleRate) -> Clip {
        let band = self.0.unwrap_or(Band::Vhf);
        let from = Mmsi::DEMO_OWN.symbols();
        let symbols = [
            &[112, 112],
            &from[..],
            &[107, 99, 99, 99, 99, 99, 88, 88, 100, 127],
        ]
        .concat();
        let frame = Frame::new(band, &symbols).expect("the alert fits a frame");
        Clip::new(
            rate,
            modulate(frame.bits(), Modulation::nominal(band), rate),
        )
    }

    fn hazard(&self, clip: &Clip) -> Option<Hazard> {
        hazard::first(&hazard::hear(clip)).map(|(hazard, _)| hazard)
    }

    fn restored(&self, saved: &str) -> Option<Message> {
        saved::read(saved).map(|(heard, rate)| heard.into_message(rate))
    }

    fn meter(&self, stream: Stream, options: Options) -> Option<Box<dyn Meter>> {
        Some(Box::new(DscMeter::new(stream.rate(), options)))
    }

    fn decoder(&self, stream: Stream, first_sample: u64) -> Option<Box<dyn MessageDecoder>> {
        let rate = stream.rate();
        let receiver = match stream.tuning() {
            Some(tuning) if tuning.mode == Mode::Fm && self.0 != Some(Band::Hf) => {
                Listening::Fm(FmReceiver::new(tuning, self.0).into())
            }
            _ => Listening::Audio(Receiver::new(rate, self.0).into()),
        };
        Some(Box::new(CallDecoder {
            receiver,
            rate,
            first_sample,
        }))
    }
}

enum Listening {
    Audio(Box<Receiver>),
    Fm(Box<FmReceiver>),
}

struct CallDecoder {
    receiver: Listening,
    rate: SampleRate,
    first_sample: u64,
}

impl CallDecoder {
    fn messages(&self, calls: Vec<Heard>) -> Vec<Message> {
        let in_stream = |mut heard: Heard| {
            heard.start_sample += self.first_sample;
            heard.end_sample += self.first_sample;
            heard.phasing_sample += self.first_sample as f64;
            heard.into_message(self.rate)
        };
        calls.into_iter().map(in_stream).collect()
    }
}

impl MessageDecoder for CallDecoder {
    fn push(&mut self, samples: Samples) -> Vec<Message> {
        let calls = match &mut self.receiver {
            Listening::Audio(receiver) => receiver.push(samples.audio()),
            Listening::Fm(receiver) => (samples.iq()).map_or(Vec::new(), |block| {
                receiver.push(&block.audio, &block.narrow)
            }),
        };
        self.messages(calls)
    }

    fn finish(&mut self) -> Vec<Message> {
        let calls = match &mut self.receiver {
            Listening::Audio(receiver) => receiver.finish(),
            Listening::Fm(receiver) => receiver.finish(),
        };
        self.messages(calls)
    }
}
