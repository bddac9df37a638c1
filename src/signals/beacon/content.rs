//! A burst that was heard, as a generic [`Message`].

use std::sync::Arc;

use serde_json::Value;

use super::burst::Burst;
use super::codec::FrameSync;
use super::{annotations, figures, formats, saved};
use crate::dsp::Clip;
use crate::dsp::rate::SampleRate;
use crate::signals::annotation::Annotations;
use crate::signals::message::{Content, Message, SignalInfo};

pub const INFO: SignalInfo = SignalInfo {
    name: figures::BURST,
    noun: "burst",
    longest_s: 2.0,
    csv_header: formats::CSV_HEADER,
};

#[derive(Debug)]
struct BeaconContent {
    burst: Burst,
    rate: SampleRate,
    phase: Option<(f64, Clip)>,
}

impl Burst {
    pub fn into_message(self, rate: SampleRate) -> Message {
        self.with_phase(rate, None)
    }

    /// In IQ a burst may be on another channel than the audio is of, so its phase stands in for that.
    pub(super) fn with_phase(self, rate: SampleRate, phase: Option<(f64, Clip)>) -> Message {
        Message {
            signal: &INFO,
            stream: rate.into(),
            samples: rate.samples(self.start_s()) as u64..rate.samples(self.end_s()) as u64,
            samples_lost_before: false,
            content: Arc::new(BeaconContent {
                burst: self,
                rate,
                phase,
            }),
        }
    }
}

impl Message {
    /// `None` if the message is another signal's.
    pub fn beacon(&self) -> Option<&Burst> {
        self.downcast::<BeaconContent>().map(|it| &it.burst)
    }
}

impl Content for BeaconContent {
    fn is_good(&self) -> bool {
        self.burst.is_good()
    }

    fn summary(&self) -> String {
        formats::summary(&self.burst)
    }

    fn text(&self) -> String {
        formats::text(&self.burst)
    }

    fn fields(&self) -> Value {
        formats::json(&self.burst)
    }

    fn csv_row(&self) -> String {
        formats::csv_row(&self.burst)
    }

    fn annotations(&self) -> Annotations {
        annotations::annotate(&self.burst, self.rate)
    }

    fn own_audio(&self) -> Option<(u64, Arc<[f32]>)> {
        let (start_s, clip) = self.phase.as_ref()?;
        Some((
            self.rate.samples(*start_s) as u64,
            clip.resampled(self.rate).samples,
        ))
    }

    /// Two receivers on two channels may hear different beacons at once.
    fn is_same_transmission(&self, other: &Message) -> bool {
        other.beacon().is_some_and(|other| {
            let both = self.burst.message.zip(other.message);
            (self.burst.first_bit_s - other.first_bit_s).abs() < 0.2
                && both.is_none_or(|(one, other)| one.id() == other.id())
        })
    }

    fn rank(&self) -> (bool, f32) {
        (self.burst.message.is_some(), self.burst.snr_db as f32)
    }

    /// The two frame syncs differ in eight bits, so even a damaged burst tells them apart.
    fn is_distress(&self) -> bool {
        self.burst.sync == FrameSync::Live
    }

    fn repeats(&self, earlier: &Message) -> bool {
        let said = |burst: &Burst| (burst.sync, burst.message);
        self.is_good() && earlier.beacon().map(said) == Some(said(&self.burst))
    }

    fn saved(&self) -> Option<String> {
        saved::write(&self.burst, self.rate)
    }

    fn snr_db(&self) -> Option<f32> {
        Some(self.burst.snr_db as f32)
    }
}
