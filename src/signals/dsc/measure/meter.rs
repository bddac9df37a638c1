//! Finds the calls and the dot patterns in a stream, and tells a call's own dots from a pattern.

use super::call;
use super::dots::DotFinder;
use crate::dsp::rate::SampleRate;
use crate::signals::dsc::band::Band;
use crate::signals::dsc::receiver::Receiver;
use crate::signals::measurement::{Measurement, Options};
use crate::signals::signal::{Meter, Step};

/// By this many bits and a second after its dots, the receiver has reported a call.
const CALL_REPORT_BITS: f64 = 1600.0;

pub struct DscMeter {
    options: Options,
    receiver: Receiver,
    /// A band's dots wait beside its finder, in case they turn out to begin a call.
    dots: [(Band, DotFinder, Vec<Measurement>); 2],
    last_call_end_s: f64,
    last_call_start_s: f64,
}

impl DscMeter {
    pub fn new(rate: SampleRate, options: Options) -> Self {
        Self {
            options,
            receiver: Receiver::new(rate, None),
            dots: [Band::Vhf, Band::Hf]
                .map(|band| (band, DotFinder::new(band, options.clock), Vec::new())),
            last_call_end_s: f64::NEG_INFINITY,
            last_call_start_s: f64::NEG_INFINITY,
        }
    }

    fn drop_dots_of_last_call(&mut self) {
        for (.., held) in &mut self.dots {
            held.retain(|dots| !dots.lies_within(self.last_call_start_s, self.last_call_end_s));
        }
    }
}

impl Meter for DscMeter {
    fn advance(&mut self, step: Step) -> Vec<Measurement> {
        let history = step.history;
        for (_, finder, held) in &mut self.dots {
            held.extend(finder.advance(history, step.is_end));
        }
        let mut found = Vec::new();
        let calls = if step.is_end {
            self.receiver.finish()
        } else {
            self.receiver.push(step.samples.audio())
        };
        for heard in calls {
            let previous_end_s = self.last_call_end_s;
            let mut call = call::measure(history, heard, previous_end_s, self.options);
            if let Some(message) = &mut call.message {
                let since_s = previous_end_s.min(call.start_s);
                message.samples_lost_before = step.losses.any_between(since_s, call.end_s);
            }
            (self.last_call_start_s, self.last_call_end_s) = (call.start_s, call.end_s);
            self.drop_dots_of_last_call();
            found.push(call);
        }
        self.drop_dots_of_last_call();
        for (band, _, held) in &mut self.dots {
            let settled_s = history.end_s() - CALL_REPORT_BITS / f64::from(band.baud()) - 1.0;
            found.extend(held.extract_if(.., |dots| step.is_end || dots.end_s < settled_s));
        }
        found
    }
}
