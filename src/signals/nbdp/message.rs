//! A message that was heard, as a generic [`Message`].

use std::sync::Arc;

use serde_json::Value;

use super::heard::Heard;
use super::{annotations, formats, measure, nrx};
use crate::check::Check;
use crate::dsp::fsk::FskFormat;
use crate::dsp::rate::SampleRate;
use crate::dsp::{SampleHistory, Samples};
use crate::signals::annotation::Annotations;
use crate::signals::measurement::Options;
use crate::signals::message::{Content, Marker, Message, SignalInfo};

pub const INFO: SignalInfo = SignalInfo {
    name: formats::NAME,
    noun: "message",
    // A message may last for many minutes. Only its last stretch is measured, and kept as audio.
    longest_s: 40.0,
    csv_header: formats::CSV_HEADER,
};

/// One channel may wait out a fade after another has read the end.
const CHANNEL_LAG_S: f64 = 12.0;
/// The layout of a saved line.
const SAVED_FORMAT: u32 = 1;

#[derive(Debug)]
struct NbdpContent {
    heard: Heard,
    rate: SampleRate,
}

impl Heard {
    pub fn into_message(self, rate: SampleRate) -> Message {
        Message {
            signal: &INFO,
            stream: rate.into(),
            samples: self.start_sample..self.end_sample,
            samples_lost_before: false,
            content: Arc::new(NbdpContent { heard: self, rate }),
        }
    }
}

impl Message {
    /// `None` if the message is another signal's.
    pub fn nbdp(&self) -> Option<&Heard> {
        self.downcast::<NbdpContent>().map(|content| &content.heard)
    }
}

/// The two tones about a center.
fn markers(center_hz: f64) -> [Marker; 2] {
    let half_shift_hz = f64::from(FskFormat::NARROW_BAND.shift_hz()) / 2.0;
    [
        ("Y", center_hz - half_shift_hz),
        ("B", center_hz + half_shift_hz),
    ]
}

pub fn restored(saved: &str) -> Option<Message> {
    let (format, rate_hz, heard): (u32, u32, Heard) = serde_json::from_str(saved).ok()?;
    let is_sound =
        format == SAVED_FORMAT && heard.text.is_ascii() && heard.start_sample <= heard.end_sample;
    Some(heard.into_message(SampleRate::new(rate_hz).ok()?)).filter(|_| is_sound)
}

impl Content for NbdpContent {
    fn is_good(&self) -> bool {
        self.heard.is_good()
    }

    fn summary(&self) -> String {
        formats::summary(&self.heard)
    }

    fn text(&self) -> String {
        formats::text(&self.heard, self.rate)
    }

    fn fields(&self) -> Value {
        formats::json(&self.heard, self.rate)
    }

    fn csv_row(&self) -> String {
        formats::csv_row(&self.heard, self.rate)
    }

    fn annotations(&self) -> Annotations {
        annotations::annotate(&self.heard)
    }

    fn modulation(&self, first_sample: u64, samples: Samples) -> Vec<(String, Check)> {
        let mut history = SampleHistory::new(self.rate, 0.0).starting_at(first_sample);
        history.push(samples.audio());
        let measured = measure::measure(&history, &self.heard, Options::default());
        let brief = |(name, check): (&str, Check)| {
            (
                format!("{name}{:.2} {}", check.value(), check.figure.unit),
                check,
            )
        };
        let checks = measured.map(|it| it.checks).unwrap_or_default();
        ["", "Shift "].into_iter().zip(checks).map(brief).collect()
    }

    fn is_same_transmission(&self, other: &Message) -> bool {
        let one = &self.heard;
        other.nbdp().is_some_and(|other| {
            let are_different = one.is_good() && other.is_good() && one.text != other.text;
            let shared = (one.end_sample.min(other.end_sample))
                .saturating_sub(one.start_sample.max(other.start_sample));
            let shorter =
                (one.end_sample - one.start_sample).min(other.end_sample - other.start_sample);
            let are_named_apart = one
                .id()
                .zip(other.id())
                .is_some_and(|(one, other)| one != other);
            2 * shared > shorter && !are_different && !are_named_apart
        })
    }

    fn rank(&self) -> (bool, f32) {
        let legible = self.heard.characters.iter().filter(|it| it.is_legible());
        (
            self.heard.id().is_some(),
            legible.count() as f32 - self.heard.doubt,
        )
    }

    fn channel_lag_s(&self) -> Option<f64> {
        Some(CHANNEL_LAG_S)
    }

    fn is_distress(&self) -> bool {
        self.heard.is_search_and_rescue()
    }

    fn repeats(&self, earlier: &Message) -> bool {
        let one = &self.heard;
        earlier.nbdp().is_some_and(|other| {
            one.id().is_some() && (one.id(), &one.text) == (other.id(), &other.text)
        })
    }

    fn saved(&self) -> Option<String> {
        serde_json::to_string(&(SAVED_FORMAT, self.rate.hz(), &self.heard)).ok()
    }

    fn snr_db(&self) -> Option<f32> {
        Some(self.heard.keying.snr_db())
    }

    fn markers(&self) -> Vec<Marker> {
        let keying = self.heard.keying;
        let mut markers = markers(keying.center_hz);
        if keying.is_inverted {
            (markers[0].1, markers[1].1) = (markers[1].1, markers[0].1);
        }
        markers.into()
    }

    /// As a NAVTEX receiver does, it leaves out a message with a bad header or too many errors.
    fn nmea(&self) -> Vec<String> {
        let sequence = (self.rate.seconds(self.heard.start_sample) as u64 % 100) as u8;
        let message = self.heard.navtex().filter(|it| it.is_printable());
        message.map_or(Vec::new(), |it| nrx::sentences(&it, sequence))
    }
}
