//! Morse's entry in the registry, and its hazard.

use super::code::{MorseSpeed, alarm_in, key};
use crate::dsp::rate::SampleRate;
use crate::dsp::{Clip, power_ratio, steady_tones};
use crate::signals::message::SignalInfo;
use crate::signals::signal::{Hazard, Signal};

/// Keying is read from the envelope in blocks of this length, sliced this far below the loudest.
const ENVELOPE_S: f64 = 0.01;
const KEYED_DB: f64 = -6.0;

pub struct Morse;

impl Signal for Morse {
    fn info(&self) -> &'static SignalInfo {
        &SignalInfo {
            name: "morse",
            noun: "message",
            longest_s: 0.0,
            csv_header: "",
        }
    }

    fn example(&self, rate: SampleRate) -> Clip {
        let tones = key("<SOS>", MorseSpeed::default()).expect("the text is Morse");
        Clip::new(rate, tones.samples(rate).collect())
    }

    fn hazard(&self, clip: &Clip) -> Option<Hazard> {
        let marks = steady_tones(clip).into_iter();
        alarm_in(marks.map(|tone| (tone.span.start, tone.span.end)))
            .or_else(|| alarm_in(loud_spans(clip).into_iter()))
            .map(Hazard::distress)
    }
}

/// Where the envelope is high. It finds keying that is too noisy or harsh to follow as a tone.
fn loud_spans(clip: &Clip) -> Vec<(f64, f64)> {
    let edge_s = |index: usize| index as f64 * ENVELOPE_S;
    let powers = clip.envelope(ENVELOPE_S);
    let threshold = powers.iter().copied().fold(0.0, f64::max) * power_ratio(KEYED_DB);
    let (mut spans, mut start) = (Vec::new(), 0);
    for run in powers.chunk_by(|a, b| (*a > threshold) == (*b > threshold)) {
        if run[0] > threshold {
            spans.push((edge_s(start), edge_s(start + run.len())));
        }
        start += run.len();
    }
    spans
}
