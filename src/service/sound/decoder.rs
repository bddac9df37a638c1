//! Messages from a live input, whose decoders start afresh after a loss unless they can bridge it.

use std::time::Duration;

use super::input::Block;
use super::messages::{HeardMessage, Origin};
use super::own_sound::OwnSound;
use crate::dsp::rate::SampleRate;
use crate::signals::{Decoders, Message, Received, Signal};

pub struct LiveDecoder {
    signals: Vec<&'static dyn Signal>,
    /// Those of the stretch that is under way.
    decoders: Option<Decoders>,
    rate: SampleRate,
    position_s: f64,
    has_unmarked_loss: bool,
    own_sound: OwnSound,
}

impl LiveDecoder {
    pub fn new(signals: &[&'static dyn Signal]) -> Self {
        Self {
            signals: signals.to_vec(),
            decoders: None,
            rate: SampleRate::DEFAULT,
            position_s: 0.0,
            has_unmarked_loss: false,
            own_sound: OwnSound::default(),
        }
    }

    /// The audio so far, with its losses.
    pub fn position_s(&self) -> f64 {
        self.position_s
    }

    pub fn push(&mut self, block: &Block) -> Vec<HeardMessage> {
        let mut heard = Vec::new();
        if let Some(lost_s) = block.lost_s {
            self.position_s += lost_s;
            heard = match &mut self.decoders {
                Some(decoders) if decoders.stream() == block.stream() => {
                    let found = decoders.skip_to(self.rate.samples(self.position_s) as u64);
                    self.cut_short(found)
                }
                _ => self.interrupt(),
            };
        }
        self.own_sound.note(self.position_s, block.is_sounding);
        self.rate = block.clip.rate;
        let decoders = self.decoders.get_or_insert_with(|| {
            Decoders::new(&self.signals, block.stream())
                .live_from(self.rate.samples(self.position_s) as u64)
                .keeping_audio()
        });
        let found = decoders.push(block.samples());
        self.position_s += block.clip.seconds();
        heard.extend(self.stamp(found));
        heard
    }

    pub fn arriving(&self) -> Option<Message> {
        self.decoders.as_ref()?.arriving()
    }

    /// Breaks the stream, and returns the messages still open.
    pub fn interrupt(&mut self) -> Vec<HeardMessage> {
        let found = self.decoders.take().map(Decoders::finish);
        self.cut_short(found.unwrap_or_default())
    }

    /// The damaged ones are marked, since the loss may have cut them, and so is the next message.
    fn cut_short(&mut self, found: Vec<Received>) -> Vec<HeardMessage> {
        let mut heard = self.stamp(found);
        for HeardMessage { message, .. } in &mut heard {
            message.samples_lost_before |= !message.is_good();
        }
        self.has_unmarked_loss = true;
        heard
    }

    /// Ends the stream, and returns the messages still open.
    pub fn finish(&mut self) -> Vec<HeardMessage> {
        let found = self.decoders.take().map(Decoders::finish);
        self.stamp(found.unwrap_or_default())
    }

    fn stamp(&mut self, found: Vec<Received>) -> Vec<HeardMessage> {
        let stamped = |mut received: Received| {
            received.message.samples_lost_before = std::mem::take(&mut self.has_unmarked_loss);
            let span_s = received.message.start_s()..received.message.end_s();
            let mut heard = HeardMessage::new(received, self.rate, Origin::Live);
            // A receiver reports some while after the end, on MF/HF by seconds.
            heard.at -= Duration::from_secs_f64((self.position_s - span_s.end).max(0.0));
            heard.is_own = self.own_sound.holds(span_s);
            heard
        };
        found.into_iter().map(stamped).collect()
    }
}
