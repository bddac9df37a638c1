//! Telling the bench's own signals from the radio's, by when they were heard.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::dsp::Span;

/// No signal is reported as many transmissions late as this.
const MOST_SPANS: usize = 256;

/// Whether any output is sounding, for the input to ask.
#[derive(Clone, Default)]
pub(super) struct Sounding(Arc<AtomicUsize>);

/// An output sounds for as long as this lives.
pub(super) struct SoundingGuard(Sounding);

impl Sounding {
    pub fn begin(&self) -> SoundingGuard {
        self.0.fetch_add(1, Relaxed);
        SoundingGuard(self.clone())
    }

    pub fn is_on(&self) -> bool {
        self.0.load(Relaxed) > 0
    }
}

impl Drop for SoundingGuard {
    fn drop(&mut self) {
        self.0.0.fetch_sub(1, Relaxed);
    }
}

/// The stretches of a live input during which ch70 was playing.
#[derive(Clone, Debug, Default)]
pub struct OwnSound(VecDeque<Span>);

impl OwnSound {
    /// Says whether ch70 is playing from this time in the stream on.
    pub fn note(&mut self, at_s: f64, is_sounding: bool) {
        match self.0.back_mut().filter(|span| span.end.is_infinite()) {
            Some(open) if !is_sounding => open.end = at_s,
            None if is_sounding => self.0.push_back(at_s..f64::INFINITY),
            _ => {}
        }
        if self.0.len() > MOST_SPANS {
            self.0.pop_front();
        }
    }

    /// Judged by the signal's middle, since the cards' delays blur its ends.
    pub fn holds(&self, signal: Span) -> bool {
        let middle_s = signal.start.midpoint(signal.end);
        self.0.iter().any(|span| span.contains(&middle_s))
    }
}
