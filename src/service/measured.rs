//! A measured signal with its own audio, so that it can be measured again by another clock or rule.

use std::borrow::Borrow;

use jiff::Timestamp;

use super::message_log::Entry;
use crate::dsp::{Clip, SampleHistory};
use crate::signals::rf::figures::FREQUENCY_ERROR;
use crate::signals::{Analyzer, Measurement, Options};

/// More than a squelch cuts, so that a signal's start is judged as it was the first time.
const MARGIN_S: f64 = 0.5;

#[derive(Clone, Debug)]
pub struct Measured {
    pub measurement: Measurement,
    /// What its figures were made with.
    pub options: Options,
    /// When a live signal ended.
    pub received_at: Option<Timestamp>,
    /// It was heard while ch70 was playing, so it says nothing of the radio.
    pub is_own: bool,
    /// Where the audio begins in the stream, and the audio.
    excerpt: Option<(f64, Clip)>,
}

impl Borrow<Measurement> for Measured {
    fn borrow(&self) -> &Measurement {
        &self.measurement
    }
}

impl Measured {
    pub fn new(measurement: Measurement, options: Options) -> Self {
        Self {
            measurement,
            options,
            received_at: None,
            is_own: false,
            excerpt: None,
        }
    }

    /// A call in the log, which has no figures until it is measured [`Self::again`].
    pub fn logged(entry: &Entry, clip: Clip) -> Self {
        let measurement = Measurement {
            start_s: entry.line.start_s,
            end_s: entry.line.end_s,
            message: entry.message(),
            ..Measurement::default()
        };
        Self {
            received_at: entry.line.received_at,
            is_own: entry.line.own,
            excerpt: Some((clip.rate.seconds(entry.first_sample), clip)),
            ..Self::new(measurement, Options::default())
        }
    }

    /// Takes its audio from the stream, if all of that is still there.
    pub fn keep_audio(&mut self, history: &SampleHistory) {
        let (rate, Measurement { start_s, end_s, .. }) = (history.rate(), &self.measurement);
        let [start, end] =
            [start_s - MARGIN_S, end_s + MARGIN_S].map(|at_s| rate.samples(at_s) as u64);
        // What was measured of a carrier can't be measured again from audio.
        let is_of_iq = self.measurement.reading(FREQUENCY_ERROR.name).is_some();
        if !is_of_iq && history.held(start..end).start == start {
            let clip = Clip::new(rate, history.slice(start..end).to_vec());
            self.excerpt = Some((rate.seconds(start), clip));
        }
    }

    pub fn kept_samples(&self) -> usize {
        self.excerpt
            .as_ref()
            .map_or(0, |(_, clip)| clip.samples.len())
    }

    pub fn is_same(&self, other: &Self) -> bool {
        (self.received_at, self.measurement.start_s)
            == (other.received_at, other.measurement.start_s)
    }

    /// With no audio kept, it keeps its figures and their options.
    pub fn again(mut self, options: Options) -> Self {
        let is_current = self.options == options && !self.measurement.checks.is_empty();
        let Some((origin_s, clip)) = self.excerpt.as_ref().filter(|_| !is_current) else {
            return self;
        };
        let old = &self.measurement;
        let middle_s = old.start_s.midpoint(old.end_s) - origin_s;
        let is_it = |new: &Measurement| {
            (new.start_s..new.end_s).contains(&middle_s)
                && (new.signal == old.signal || (old.checks.is_empty() && new.message.is_some()))
        };
        if let Some(new) = Analyzer::measure(clip.rate, options, &clip.samples)
            .into_iter()
            .find(is_it)
        {
            let (start_s, end_s, message) = (old.start_s, old.end_s, old.message.clone());
            (self.measurement, self.options) = (
                Measurement {
                    start_s,
                    end_s,
                    message,
                    ..new
                },
                options,
            );
        }
        self
    }
}
