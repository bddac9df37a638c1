//! An input, carried from its callback through a ring.

use std::iter;
use std::sync::Arc;
use std::time::Instant;

use cpal::traits::DeviceTrait;
use cpal::{FromSample, SizedSample};
use rtrb::{Consumer, Producer, RingBuffer};

use super::card::{Capture, Card, Direction, Frames, SoundError};
use super::health::{Health, Pulse};
use super::list;
use super::stream::{self, OpenStream, Setup, with_sample_type};
use crate::dsp::rate::SampleRate;

const RING_S: f64 = 4.0;
/// Stands in the ring where samples are missing. The callback lets no other NaN in.
const LOSS_MARK: f32 = f32::NAN;

pub struct CardCapture {
    _stream: OpenStream,
    ring: Consumer<f32>,
    rate: SampleRate,
    channels: usize,
    health: Health,
}

pub fn open(card: &Card) -> Result<CardCapture, SoundError> {
    let direction = Direction::Input;
    let device = list::reopen(direction, card)?;
    let setup = stream::setup(&device, card, direction)?;
    let channels = usize::from(setup.config.channels);
    let (producer, ring) = RingBuffer::new(setup.rate.samples(RING_S) * channels);
    let health = Health::new(card, direction);
    let stream = with_sample_type!(
        setup.format,
        build(&device, &setup, producer, health.pulse.clone())
    );
    Ok(CardCapture {
        _stream: OpenStream::start(stream, card, direction)?,
        ring,
        rate: setup.rate,
        channels,
        health,
    })
}

fn build<T: SizedSample>(
    device: &cpal::Device,
    setup: &Setup,
    ring: Producer<f32>,
    pulse: Arc<Pulse>,
) -> Result<cpal::Stream, cpal::Error>
where
    f32: FromSample<T>,
{
    let errors = Arc::clone(&pulse);
    let on_error = move |error: cpal::Error| errors.note(error.kind());
    let mut writer = Writer {
        ring,
        pulse,
        gaps_marked: 0,
    };
    let on_data = move |buffer: &[T], _: &cpal::InputCallbackInfo| {
        writer.write(buffer.iter().map(|&sample| sample.to_sample::<f32>()));
    };
    device.build_input_stream(setup.config, on_data, on_error, None)
}

/// The callback's end of the ring.
struct Writer {
    ring: Producer<f32>,
    pulse: Arc<Pulse>,
    gaps_marked: u64,
}

impl Writer {
    fn write(&mut self, samples: impl ExactSizeIterator<Item = f32>) {
        let gaps = self.pulse.gaps();
        let marks = usize::from(gaps != self.gaps_marked);
        // With the ring full the whole buffer is lost, which keeps the channels in step.
        match self.ring.write_chunk_uninit(marks + samples.len()) {
            Ok(chunk) => {
                let numbers = samples.map(|sample| if sample.is_finite() { sample } else { 0.0 });
                chunk.fill_from_iter(iter::repeat_n(LOSS_MARK, marks).chain(numbers));
                self.gaps_marked = gaps;
            }
            Err(_) => self.pulse.note(cpal::ErrorKind::Xrun),
        }
        self.pulse.beat();
    }
}

fn read_to_next_loss(ring: &mut Consumer<f32>, channel_count: usize) -> Option<Frames> {
    let follows_loss = ring.peek().ok()?.is_nan();
    let chunk = ring.read_chunk(ring.slots()).ok()?;
    let (first, second) = chunk.as_slices();
    let marks = usize::from(follows_loss);
    let unbroken = first
        .iter()
        .chain(second)
        .skip(marks)
        .take_while(|sample| !sample.is_nan());
    let interleaved: Vec<f32> = unbroken.copied().collect();
    chunk.commit(marks + interleaved.len());
    let channel = |index: usize| {
        let frames = interleaved.chunks_exact(channel_count);
        frames.map(|frame| frame[index]).collect()
    };
    Some(Frames {
        channels: (0..channel_count).map(channel).collect(),
        follows_loss,
    })
}

impl Capture for CardCapture {
    fn rate(&self) -> SampleRate {
        self.rate
    }

    fn read(&mut self) -> Result<Option<Frames>, SoundError> {
        // Checked on every read, so that a stall is timed from the last callback.
        let health = self.health.check(Instant::now());
        match read_to_next_loss(&mut self.ring, self.channels) {
            None => health.map(|()| None),
            frames => Ok(frames),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn channels_stay_apart_and_an_overrun_or_a_full_ring_is_marked_where_it_fell() {
        let (ring, mut reader) = RingBuffer::new(9);
        let mut writer = Writer {
            ring,
            pulse: Arc::default(),
            gaps_marked: 0,
        };
        let mut read = || {
            let frames = read_to_next_loss(&mut reader, 2)?;
            Some((frames.follows_loss, frames.channels))
        };
        writer.write([1.0, -1.0, 2.0, f32::NAN].into_iter());
        writer.pulse.note(cpal::ErrorKind::Xrun);
        writer.write([3.0, -3.0].into_iter());
        writer.write([4.0; 4].into_iter());
        assert_eq!(read(), Some((false, vec![vec![1.0, 2.0], vec![-1.0, 0.0]])));
        writer.write([5.0, -5.0].into_iter());
        writer.write([6.0, -6.0].into_iter());
        assert_eq!(read(), Some((true, vec![vec![3.0], vec![-3.0]])));
        assert_eq!(read(), Some((true, vec![vec![5.0, 6.0], vec![-5.0, -6.0]])));
        assert_eq!(read(), None);
    }
}
