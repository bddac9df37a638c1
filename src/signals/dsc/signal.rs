//! DSC's entry in the registry.

use super::band::Band;
use super::frame::Frame;
use super::hazard;
use super::heard::Heard;
use super::measure::DscMeter;
use super::message::INFO;
use super::mmsi::Mmsi;
use super::receiver::Receiver;
use super::transmitter::{Modulation, modulate};
use crate::dsp::rate::SampleRate;
use crate::dsp::{Clip, Samples, Stream};
use crate::signals::measurement::Options;
use crate::signals::message::{Message, SignalInfo};
use crate::signals::signal::{Hazard, MessageDecoder, Meter, Signal};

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

    fn meter(&self, stream: Stream, options: Options) -> Option<Box<dyn Meter>> {
        Some(Box::new(DscMeter::new(stream.audio()?, options)))
    }

    fn decoder(&self, stream: Stream, first_sample: u64) -> Option<Box<dyn MessageDecoder>> {
        let rate = stream.audio()?;
        Some(Box::new(CallDecoder {
            receiver: Receiver::new(rate, self.0),
            rate,
            first_sample,
        }))
    }
}

struct CallDecoder {
    receiver: Receiver,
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
        let calls = self.receiver.push(samples.audio());
        self.messages(calls)
    }

    fn finish(&mut self) -> Vec<Message> {
        let calls = self.receiver.finish();
        self.messages(calls)
    }
}
