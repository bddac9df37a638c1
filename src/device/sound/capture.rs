//! An input, carried from its callback through a ring and mixed down to mono.

use std::sync::Arc;
use std::time::Instant;

use cpal::traits::{DeviceTrait, StreamTrait};
use cpal::{FromSample, SizedSample};
use rtrb::{Consumer, Producer, RingBuffer};

use super::health::{Health, Pulse};
use super::stream::{self, Setup, with_sample_type};
use super::{Capture, Card, Direction, SoundError, list};
use crate::modem::SampleRate;

const PERIOD_S: f64 = 0.032;
const RING_S: f64 = 4.0;

pub struct CardCapture {
    _stream: cpal::Stream,
    ring: Consumer<f32>,
    rate: SampleRate,
    channels: usize,
    health: Health,
}

pub fn open(card: &Card) -> Result<CardCapture, SoundError> {
    let direction = Direction::Input;
    let device = list::reopen(direction, card)?;
    let setup = stream::setup(&device, card, direction, PERIOD_S)?;
    let channels = usize::from(setup.config.channels);
    let (producer, ring) = RingBuffer::new(setup.rate.samples(RING_S) * channels);
    let health = Health::new(card, direction);
    let stream = with_sample_type!(
        setup.format,
        build(&device, &setup, producer, health.pulse())
    )
    .and_then(|stream| stream.play().map(|()| stream))
    .map_err(|error| stream::explain(&error, card, direction))?;
    Ok(CardCapture {
        _stream: stream,
        ring,
        rate: setup.rate,
        channels,
        health,
    })
}

fn build<T: SizedSample>(
    device: &cpal::Device,
    setup: &Setup,
    mut ring: Producer<f32>,
    pulse: Arc<Pulse>,
) -> Result<cpal::Stream, cpal::Error>
where
    f32: FromSample<T>,
{
    let errors = Arc::clone(&pulse);
    let on_error = move |error: cpal::Error| errors.note(error.kind());
    let on_data = move |buffer: &[T], _: &cpal::InputCallbackInfo| {
        // With the ring full the whole buffer is lost, which keeps the channels in step.
        if let Ok(chunk) = ring.write_chunk_uninit(buffer.len()) {
            chunk.fill_from_iter(buffer.iter().map(|&sample| sample.to_sample::<f32>()));
        }
        pulse.beat();
    };
    device.build_input_stream(setup.config, on_data, on_error, None)
}

impl Capture for CardCapture {
    fn rate(&self) -> SampleRate {
        self.rate
    }

    fn read(&mut self) -> Result<Vec<f32>, SoundError> {
        let mut frames = vec![0.0; self.ring.slots() / self.channels * self.channels];
        let (frames, _) = self.ring.pop_partial_slice(&mut frames);
        if frames.is_empty() {
            self.health.check(Instant::now())?;
        }
        let mix = |frame: &[f32]| frame.iter().sum::<f32>() / self.channels as f32;
        Ok(frames.chunks(self.channels).map(mix).collect())
    }
}
