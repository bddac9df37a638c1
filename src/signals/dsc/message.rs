//! A call that was heard, as a generic [`Message`].

use std::sync::Arc;

use serde_json::Value;

use super::band::Band;
use super::call::Call;
use super::frame::{MAX_SYMBOLS, call_slot_count};
use super::heard::Heard;
use super::symbol::{ACKNOWLEDGEMENT, ALL_SHIPS};
use super::word::WORD_BITS;
use super::{annotations, formats, hazard, measure, saved};
use crate::check::Check;
use crate::dsp::Samples;
use crate::dsp::rate::SampleRate;
use crate::signals::annotation::Annotations;
use crate::signals::message::{Alert, Content, Marker, Message, SignalInfo};

pub const INFO: SignalInfo = SignalInfo {
    name: formats::NAME,
    noun: "call",
    // The longest MF/HF call with its dots, and the time that the receiver takes to close it.
    longest_s: 40.0,
    csv_header: formats::CSV_HEADER,
};

/// Two channels' reports of one call begin within this many bits of each other.
const SAME_CALL_BITS: f64 = 120.0;
/// Another channel may read on through the longest call and expansion.
const CHANNEL_LAG_BITS: usize = 2 * call_slot_count(MAX_SYMBOLS) * WORD_BITS;

#[derive(Debug)]
struct DscContent {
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
            content: Arc::new(DscContent { heard: self, rate }),
        }
    }
}

impl Message {
    /// `None` if the message is another signal's.
    pub fn dsc(&self) -> Option<&Heard> {
        self.downcast::<DscContent>().map(|content| &content.heard)
    }

    /// `None` unless the message is a good DSC call.
    pub fn dsc_call(&self) -> Option<Call> {
        formats::call(self.dsc()?)
    }
}

/// A band's two tones.
pub const fn markers(band: Band) -> &'static [Marker] {
    const fn of(band: Band) -> [Marker; 2] {
        [
            ("Mark", band.y_tone_hz() as f64),
            ("Space", band.b_tone_hz() as f64),
        ]
    }
    match band {
        Band::Vhf => &const { of(Band::Vhf) },
        Band::Hf => &const { of(Band::Hf) },
    }
}

impl Content for DscContent {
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
        let Samples::Audio(audio) = samples else {
            return Vec::new();
        };
        measure::call::modulation(self.rate, first_sample, audio, self.heard.clone())
    }

    /// Two receivers on two channels may well hear different calls at once.
    fn is_same_transmission(&self, other: &Message) -> bool {
        let one = &self.heard;
        other.dsc().is_some_and(|other| {
            let are_different =
                one.is_good() && other.is_good() && one.call.values() != other.call.values();
            let apart_bits = (one.phasing_sample - other.phasing_sample) / one.samples_per_bit;
            one.band == other.band && apart_bits.abs() < SAME_CALL_BITS && !are_different
        })
    }

    fn rank(&self) -> (bool, f32) {
        let expansion = self.heard.expansion.as_ref();
        let has_good_expansion = expansion.is_some_and(|block| block.damage.is_none());
        (has_good_expansion, self.heard.snr_db)
    }

    fn channel_lag_s(&self) -> Option<f64> {
        Some(CHANNEL_LAG_BITS as f64 / f64::from(self.heard.band.baud()))
    }

    fn is_distress(&self) -> bool {
        formats::call(&self.heard).is_some_and(|call| call.is_distress_class())
    }

    fn alert(&self) -> Option<Alert> {
        match hazard::of_symbols(&self.heard.call.symbol_values())? {
            hazard if hazard.is_distress => Some(Alert::Distress),
            hazard => (hazard == hazard::URGENCY_CALL).then_some(Alert::Urgency),
        }
    }

    fn acknowledges(&self, earlier: &Message) -> bool {
        // Most calls can be seen to be no answer without reading their fields.
        let end = self
            .heard
            .call
            .symbols
            .last()
            .and_then(|symbol| symbol.value);
        (end == Some(ACKNOWLEDGEMENT)
            || self
                .heard
                .call
                .symbols
                .first()
                .is_some_and(|it| it.value == Some(ALL_SHIPS)))
            && formats::call(&self.heard)
                .zip(earlier.dsc_call())
                .is_some_and(|(answer, call)| {
                    answer.band() == call.band() && answer.acknowledges(&call)
                })
    }

    fn repeats(&self, earlier: &Message) -> bool {
        formats::call(&self.heard).is_some_and(|call| Some(call) == earlier.dsc_call())
    }

    fn saved(&self) -> Option<String> {
        Some(saved::write(&self.heard, self.rate))
    }

    fn snr_db(&self) -> Option<f32> {
        Some(self.heard.snr_db)
    }

    fn markers(&self) -> Vec<Marker> {
        markers(self.heard.band).into()
    }

    fn nmea(&self) -> Vec<String> {
        formats::nmea(&self.heard)
    }
}
