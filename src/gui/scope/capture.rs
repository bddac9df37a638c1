//! A stretch of audio that the scope can freeze on.

use std::ops::Range;
use std::sync::Arc;

use super::span::Span;
use crate::dsp::rate::SampleRate;
use crate::dsp::{Clip, quantile};
use crate::signals::{Annotation, Annotations, Message, RowKind};

/// Samples to a stored extreme. It keeps a frame quick when minutes of audio are in view.
const BLOCK_SAMPLES: usize = 256;
const VOICE_BAND_TONES_HZ: [f64; 2] = [1300.0, 2100.0];
/// A bit under this share of the stronger bits' swing is silence: -18 dB.
const SILENT_SHARE: f32 = 0.125;

/// Audio, and the message that was read from it, if any was.
#[derive(Debug)]
pub struct Capture {
    pub rate: SampleRate,
    pub samples: Arc<[f32]>,
    pub message: Option<Message>,
    /// Built once, so that a frame only draws. With no message they are empty.
    pub(super) annotations: Annotations,
    pub(super) first_sample: u64,
    /// The two tones that its frequency trace is scaled for, the lower first.
    pub(super) tones_hz: [f64; 2],
    blocks: Vec<Extremes>,
}

/// The lowest and the highest of some samples.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Extremes {
    pub low: f32,
    pub high: f32,
}

impl Extremes {
    const NONE: Self = Self {
        low: f32::INFINITY,
        high: f32::NEG_INFINITY,
    };

    fn of(samples: &[f32]) -> Self {
        let each = samples.iter().map(|&sample| Self {
            low: sample,
            high: sample,
        });
        each.fold(Self::NONE, Self::joined)
    }

    fn joined(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
        }
    }
}

impl Capture {
    /// `first_sample` and the positions in `message` count from the start of the same stream.
    pub fn new(
        rate: SampleRate,
        first_sample: u64,
        samples: Arc<[f32]>,
        message: Option<Message>,
    ) -> Self {
        let blocks = samples.chunks(BLOCK_SAMPLES).map(Extremes::of).collect();
        let tones_hz = match message.as_ref().map(|it| it.markers()).as_deref() {
            Some(&[(_, one), (_, other)]) if one != other => [one.min(other), one.max(other)],
            _ => VOICE_BAND_TONES_HZ,
        };
        let mut capture = Self {
            tones_hz,
            rate,
            samples,
            annotations: message
                .as_ref()
                .map(|it| it.annotations())
                .unwrap_or_default(),
            message,
            first_sample,
            blocks,
        };
        capture.drop_silent_bits();
        capture
    }

    /// For keying that gave no message.
    pub fn with_tones(self, tones_hz: [f64; 2]) -> Self {
        Self { tones_hz, ..self }
    }

    /// A receiver decides bits to the end of a call that was cut off, but silence has none.
    fn drop_silent_bits(&mut self) {
        let mut rows = std::mem::take(&mut self.annotations.rows);
        let swing = |bit: &Annotation| {
            self.extremes(bit.samples.clone().into())
                .map_or(0.0, |it| it.high - it.low)
        };
        for (row, bits) in &mut rows {
            if row.kind == RowKind::Bits && !self.samples.is_empty() && !bits.is_empty() {
                let floor = SILENT_SHARE * quantile(bits.iter().map(swing), 0.9);
                bits.retain(|bit| swing(bit) >= floor);
            }
        }
        self.annotations.rows = rows;
    }

    pub fn clip(&self) -> Clip {
        Clip {
            rate: self.rate,
            samples: Arc::clone(&self.samples),
        }
    }

    /// The message with a margin, or else all the audio.
    pub(super) fn home(&self) -> Span {
        match self.message.as_ref().map(|message| &message.samples) {
            Some(samples) => Span::from(samples.start as f64..samples.end as f64).padded(0.01),
            None => self.audio(),
        }
    }

    /// All that there is to look at.
    pub(super) fn limits(&self) -> Span {
        let (home, audio) = (self.home(), self.audio());
        (home.start.min(audio.start)..home.end.max(audio.end)).into()
    }

    /// The sample that the time axis counts from.
    pub(super) fn origin(&self) -> f64 {
        self.message
            .as_ref()
            .map_or(self.first_sample, |it| it.samples.start) as f64
    }

    fn audio(&self) -> Span {
        let first = self.first_sample as f64;
        (first..first + self.samples.len().max(1) as f64).into()
    }

    pub(super) fn peak(&self) -> f32 {
        let peaks = self.blocks.iter().map(|block| block.high.max(-block.low));
        peaks.fold(0.0, f32::max)
    }

    /// The samples that a line through `span` touches, so one beyond each end.
    pub(super) fn indices(&self, span: Span) -> Range<usize> {
        let index = |at: f64| ((at - self.first_sample as f64) as usize).min(self.samples.len());
        index(span.start.floor())..index(span.end.ceil() + 1.0)
    }

    /// The extremes of `span`, so that no spike is lost between two columns of pixels.
    pub(super) fn extremes(&self, span: Span) -> Option<Extremes> {
        let Range { start, end } = self.indices(span);
        let blocks = start.div_ceil(BLOCK_SAMPLES)..end / BLOCK_SAMPLES;
        if blocks.is_empty() {
            return (start < end).then(|| Extremes::of(&self.samples[start..end]));
        }
        let head = Extremes::of(&self.samples[start..blocks.start * BLOCK_SAMPLES]);
        let tail = Extremes::of(&self.samples[blocks.end * BLOCK_SAMPLES..end]);
        Some(
            self.blocks[blocks]
                .iter()
                .copied()
                .fold(head.joined(tail), Extremes::joined),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_single_spike_shows_in_every_span_that_holds_it_and_no_other() {
        for spike in [0, 255, 256, 700, 1999] {
            let mut samples = vec![0.0; 2000];
            samples[spike] = -0.9;
            let capture = Capture::new(SampleRate::DEFAULT, 5000, samples.into(), None);
            for (start, end) in [(0, 1999), (0, 254), (255, 257), (257, 1998), (600, 1300)] {
                let span = Span::from(5000.0 + start as f64..5000.0 + end as f64);
                let low = if (start..=end).contains(&spike) {
                    -0.9
                } else {
                    0.0
                };
                assert_eq!(capture.extremes(span), Some(Extremes { low, high: 0.0 }));
            }
            assert_eq!(capture.extremes((0.0..100.0).into()), None);
            assert_eq!(capture.extremes((8000.0..9000.0).into()), None);
        }
    }
}
