//! The tones' entry in the registry, and their hazard.

use super::alarm::{self, HIGH_TONE_HZ, LOW_TONE_HZ};
use super::sorter::Sorter;
use super::telegraph;
use crate::dsp::iq::{Channel, Mode};
use crate::dsp::rate::SampleRate;
use crate::dsp::{Clip, Run, Stream, ToneTracker, length_s, steady_tones};
use crate::signals::measurement::Options;
use crate::signals::message::SignalInfo;
use crate::signals::signal::{Hazard, Meter, Signal};

/// As a share of the nominal tones.
const PITCH_TOLERANCE: f64 = 0.05;

pub struct ToneSignals;

impl Signal for ToneSignals {
    fn info(&self) -> &'static SignalInfo {
        &SignalInfo {
            name: "tones",
            noun: "signal",
            // An alarm is reported only once its longest gap has passed.
            longest_s: ToneTracker::HISTORY_S + telegraph::MAX_GAP_S,
            csv_header: "",
        }
    }

    fn channels(&self) -> &'static [Channel] {
        &[Channel {
            name: "2182 kHz",
            hz: 2182e3,
            mode: Mode::VOICE,
        }]
    }

    fn example(&self, rate: SampleRate) -> Clip {
        let tones = alarm::two_tone(3.0).expect("the length is in range");
        Clip::new(rate, tones.samples(rate).collect())
    }

    /// Three tones in the rhythm of either alarm, the last of which may be cut short.
    fn hazard(&self, clip: &Clip) -> Option<Hazard> {
        let what = steady_tones(clip).windows(3).find_map(|three| {
            let all = |is_step: fn(&Run, &Run) -> bool| {
                is_step(&three[0], &three[1]) && is_step(&three[1], &three[2])
            };
            let two_tone = all(is_two_tone_step).then_some("the two-tone alarm");
            two_tone.or(all(is_dash_step).then_some("the radiotelegraph alarm"))
        })?;
        Some(Hazard::distress(what))
    }

    fn meter(&self, stream: Stream, options: Options) -> Option<Box<dyn Meter>> {
        Some(Box::new(Sorter::new(stream.rate(), options)))
    }
}

fn is_two_tone_step(tone: &Run, next: &Run) -> bool {
    let is_near = |hz: f64, nominal_hz: f64| (hz / nominal_hz - 1.0).abs() <= PITCH_TOLERANCE;
    is_near(tone.hz.max(next.hz), HIGH_TONE_HZ)
        && is_near(tone.hz.min(next.hz), LOW_TONE_HZ)
        && (0.15..=0.36).contains(&(next.span.start - tone.span.start))
}

fn is_dash_step(dash: &Run, next: &Run) -> bool {
    (next.hz / dash.hz - 1.0).abs() <= PITCH_TOLERANCE
        && (3.0..=6.0).contains(&length_s(&dash.span))
        && (0.5..=1.6).contains(&(next.span.start - dash.span.end))
}
