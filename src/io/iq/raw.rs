//! Samples with no header, in one stretch or in SigMF's segments.

use std::collections::VecDeque;
use std::io;

use num_complex::Complex32;

use super::format::{Format, Spoiled};
use super::sigmf::{Metadata, Segment};
use crate::io::audio::ByteSource;

pub struct Raw {
    pub input: ByteSource,
    format: Format,
    /// Those that have yet to begin.
    segments: VecDeque<Segment>,
    center_hz: Option<f64>,
    trailing_bytes: u64,
    position: u64,
    /// Why it ended early, worded to follow the file's name.
    pub flaw: Option<&'static str>,
}

impl Raw {
    pub fn new(input: ByteSource, format: Format) -> Self {
        Self {
            input,
            format,
            segments: VecDeque::new(),
            center_hz: None,
            trailing_bytes: 0,
            position: 0,
            flaw: None,
        }
    }

    pub fn in_segments(self, metadata: Metadata) -> Self {
        Self {
            center_hz: metadata.request().center_hz,
            trailing_bytes: metadata.global.trailing_bytes,
            segments: metadata.captures.into(),
            ..self
        }
    }

    /// Replaces `samples` with up to `most` more, or with none at the end. Also returns whether a
    /// new segment began with them.
    pub fn read(
        &mut self,
        most: usize,
        samples: &mut Vec<Complex32>,
    ) -> io::Result<(Spoiled, bool)> {
        let (mut is_break, position) = (false, self.position);
        while let Some(segment) = self.segments.pop_front_if(|it| it.first_sample <= position) {
            if segment.center_hz.is_some() && segment.center_hz != self.center_hz {
                self.flaw = Some("moves to another center frequency, and was read that far");
            }
            self.input.skip(segment.header_bytes)?;
            is_break = position > 0;
        }
        if self.flaw.is_some() {
            samples.clear();
            return Ok((Spoiled::default(), true));
        }
        let size = self.format.sample_bytes();
        let to_segment = self.segments.front().map(|it| it.first_sample - position);
        let most = to_segment.unwrap_or(u64::MAX).min(most as u64);
        let left = self.input.bytes_left().unwrap_or(u64::MAX);
        let most_bytes = (most * size as u64).min(left.saturating_sub(self.trailing_bytes));
        let held = self.input.peek(size)?;
        let held = &held[..held.len().min(most_bytes as usize)];
        let spoiled = self.format.decode(held, samples);
        if samples.is_empty() && !(held.is_empty() && self.segments.is_empty()) {
            self.flaw = Some("is cut off, and was read that far");
        }
        self.input.consume(samples.len() * size);
        self.position += samples.len() as u64;
        Ok((spoiled, is_break))
    }
}
