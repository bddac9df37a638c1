//! One signal, sent alike to every channel of an output.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use cpal::traits::DeviceTrait;
use cpal::{FromSample, SizedSample};

use super::card::{Card, Direction, Playback, Progress, SoundError};
use super::health::{Health, Pulse};
use super::list;
use super::stream::{self, OpenStream, Setup, with_sample_type};
use crate::dsp::Clip;
use crate::dsp::rate::SampleRate;

/// A card fills its two buffers before it starts, so only a third callback shows it running.
const CALLBACKS_TO_RUN: u64 = 3;

pub struct CardPlayback {
    _stream: OpenStream,
    cursor: Arc<Cursor>,
    health: Health,
    gaps_before_start: Option<u64>,
}

struct Cursor {
    samples: Arc<[f32]>,
    is_started: AtomicBool,
    /// Frames given to the card since the start. It runs on past the end, through silence.
    given: AtomicUsize,
    is_drained: AtomicBool,
}

pub fn open(
    card: &Card,
    rate: SampleRate,
    samples: Arc<[f32]>,
) -> Result<CardPlayback, SoundError> {
    let direction = Direction::Output;
    let device = list::reopen(direction, card)?;
    let setup = stream::setup(&device, card, direction)?;
    let clip = Clip { rate, samples }.resampled(setup.rate);
    let cursor = Arc::new(Cursor::new(clip.samples));
    let health = Health::new(card, direction);
    let stream = with_sample_type!(
        setup.format,
        build(&device, &setup, Arc::clone(&cursor), health.pulse.clone())
    );
    Ok(CardPlayback {
        _stream: OpenStream::start(stream, card, direction)?,
        cursor,
        health,
        gaps_before_start: None,
    })
}

fn build<T: SizedSample + FromSample<f32>>(
    device: &cpal::Device,
    setup: &Setup,
    cursor: Arc<Cursor>,
    pulse: Arc<Pulse>,
) -> Result<cpal::Stream, cpal::Error> {
    let (channels, rate) = (usize::from(setup.config.channels), setup.rate);
    let buffering = setup.buffering;
    let errors = Arc::clone(&pulse);
    let on_error = move |error: cpal::Error| errors.note(error.kind());
    let on_data = move |buffer: &mut [T], info: &cpal::OutputCallbackInfo| {
        if buffering.has_run_dry(pulse.callbacks(), buffer.len() / channels) {
            pulse.note(cpal::ErrorKind::Xrun);
        }
        let times = info.timestamp();
        let delay = times.playback.saturating_duration_since(times.callback);
        cursor.fill(buffer, channels, rate.samples(delay.as_secs_f64()));
        pulse.beat();
    };
    device.build_output_stream(setup.config, on_data, on_error, None)
}

impl Cursor {
    fn new(samples: Arc<[f32]>) -> Self {
        Self {
            samples,
            is_started: false.into(),
            given: 0.into(),
            is_drained: false.into(),
        }
    }

    /// `queued_frames` were given to the card earlier, and have yet to sound.
    fn fill<T: SizedSample + FromSample<f32>>(
        &self,
        buffer: &mut [T],
        channels: usize,
        queued_frames: usize,
    ) {
        buffer.fill(T::EQUILIBRIUM);
        if !self.is_started.load(Relaxed) {
            return;
        }
        let frames = buffer.len() / channels;
        let given = self.given.fetch_add(frames, Relaxed);
        let rest = self.samples.get(given..).unwrap_or_default();
        for (frame, &sample) in buffer.chunks_mut(channels).zip(rest) {
            // Exactly 1.0 would wrap round in a 24-bit format.
            frame.fill(T::from_sample(sample.clamp(-1.0, 1.0 - f32::EPSILON)));
        }
        // A card that reports no delay still has the previous buffer to play.
        if given >= self.samples.len() + queued_frames.max(frames) {
            self.is_drained.store(true, Relaxed);
        }
    }
}

impl Playback for CardPlayback {
    fn start(&mut self) {
        self.gaps_before_start = Some(self.health.pulse.gaps());
        self.cursor.is_started.store(true, Relaxed);
    }

    fn poll(&mut self) -> Result<Progress, SoundError> {
        self.health.check(Instant::now())?;
        let had_gap = self
            .gaps_before_start
            .is_some_and(|before| self.health.pulse.gaps() > before);
        let fraction =
            self.cursor.given.load(Relaxed) as f32 / self.cursor.samples.len().max(1) as f32;
        Ok(if self.cursor.is_drained.load(Relaxed) {
            Progress::Drained { had_gap }
        } else if self.health.pulse.callbacks() < CALLBACKS_TO_RUN {
            Progress::Opening
        } else {
            Progress::Running {
                fraction: fraction.min(1.0),
                had_gap,
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_channel_gets_the_signal_in_the_cards_format_once_started() {
        let cursor = Cursor::new(Arc::from([0.5, -1.0]));
        let mut buffer = [7u8; 9];
        cursor.fill(&mut buffer, 3, 0);
        assert_eq!(buffer, [128; 9]);
        cursor.is_started.store(true, Relaxed);
        cursor.fill(&mut buffer, 3, 0);
        assert_eq!(buffer, [192, 192, 192, 0, 0, 0, 128, 128, 128]);
    }

    #[test]
    fn it_is_drained_only_when_the_cards_queue_holds_nothing_but_silence() {
        let cursor = Cursor::new(Arc::from([0.5; 15]));
        cursor.is_started.store(true, Relaxed);
        let drained: Vec<bool> = (0..6)
            .map(|_| {
                cursor.fill(&mut [0i16; 10], 1, 25);
                cursor.is_drained.load(Relaxed)
            })
            .collect();
        assert_eq!(drained, [false, false, false, false, true, true]);
    }
}
