//! The bench of a guided test on real equipment: one sound output, through the gate, and one input.

use std::collections::VecDeque;

use jiff::Timestamp;

use super::sdr_bench::SdrBench;
use crate::gate::{Destination, Play};
use crate::io::sound::SoundError;
use crate::service::sound::{Block, LiveDecoder, PlayError, Stop, Tap, TxPath};
use crate::signals::Measurement;
use crate::signals::rf::Program;
use crate::survey::guided::{Arrival, Bench, Equipment, Halt, Sent};

/// Older messages that no step has asked for are dropped.
const MOST_WAITING: usize = 64;
/// What a loss too short to be timed counts as.
const LEAST_LOSS_S: f64 = 0.001;

/// It opens the input when it is first used, and listens from then on.
pub struct LiveBench<'a> {
    /// A step that uses no sound runs whatever is wrong with the output.
    tx_path: Result<&'a TxPath, PlayError>,
    stop: &'a Stop,
    tap: Option<Tap>,
    decoder: LiveDecoder,
    waiting: VecDeque<Arrival>,
    lost_s: f64,
    sdr: Option<SdrBench>,
}

impl<'a> LiveBench<'a> {
    pub fn new(kind: &Equipment, tx_path: Result<&'a TxPath, PlayError>, stop: &'a Stop) -> Self {
        Self {
            tx_path,
            stop,
            tap: None,
            decoder: LiveDecoder::new(kind.signals),
            waiting: VecDeque::new(),
            lost_s: 0.0,
            sdr: None,
        }
    }

    pub fn with_sdr(self, sdr: Option<SdrBench>) -> Self {
        Self { sdr, ..self }
    }

    /// Decodes what `read` takes from the input, and returns whether there was any.
    fn hear(
        &mut self,
        read: impl FnOnce(&mut Tap) -> Result<Vec<Block>, SoundError>,
    ) -> Result<bool, Halt> {
        if self.stop.is_set() {
            return Err(Halt::Stopped);
        }
        let input = self.tx_path.clone()?.input.as_ref();
        let input = input.ok_or(Halt::Broken(super::ProcedureError::NoInput.to_string()))?;
        let blocks = read(self.tap.get_or_insert_with(|| input.tap())).map_err(|error| {
            tracing::error!("device error: {error}");
            self.tap = None;
            self.decoder.interrupt();
            Halt::Broken(error.to_string())
        })?;
        blocks.iter().for_each(|block| self.decode(block));
        Ok(!blocks.is_empty())
    }

    fn hear_next(&mut self) -> Result<bool, Halt> {
        self.hear(|tap| Ok(tap.next_block()?.into_iter().collect()))
    }

    fn decode(&mut self, block: &Block) {
        self.lost_s += block.lost_s.map_or(0.0, |lost_s| lost_s.max(LEAST_LOSS_S));
        for heard in self.decoder.push(block) {
            if self.waiting.len() == MOST_WAITING {
                self.waiting.pop_front();
            }
            let message = heard.message;
            self.waiting.push_back(Arrival {
                start_s: message.start_s(),
                end_s: message.end_s(),
                audio: heard.clip.samples,
                first_sample: heard.first_sample,
                message,
            });
        }
    }
}

impl Bench for LiveBench<'_> {
    fn destination(&self) -> Option<Destination> {
        self.tx_path.as_ref().ok()?.route.destination()
    }

    fn card(&self) -> Option<String> {
        let input = self.tx_path.as_ref().ok().and_then(|it| it.input.as_ref());
        Some(input.map(|it| it.card().id.clone()).unwrap_or_default())
    }

    fn now(&self) -> Timestamp {
        Timestamp::now()
    }

    fn time_s(&self) -> f64 {
        self.decoder.position_s()
    }

    fn lost_s(&self) -> f64 {
        self.lost_s
    }

    fn send(&mut self, play: &Play) -> Result<Sent, Halt> {
        self.hear(Tap::waiting_blocks)?;
        let start_s = self.time_s();
        let had_gap = match self.tx_path.clone()?.play(play, self.stop, |_, _| {}) {
            Err(PlayError::Gap) => true,
            played => played?.had_gap,
        };
        self.hear(Tap::waiting_blocks)?;
        Ok(Sent {
            start_s,
            end_s: self.time_s(),
            had_gap,
        })
    }

    fn listen(&mut self, until_s: f64) -> Result<Option<Arrival>, Halt> {
        while self.waiting.is_empty() && self.time_s() < until_s {
            self.hear_next()?;
        }
        Ok(self.waiting.pop_front_if(|it| it.start_s < until_s))
    }

    fn pause(&mut self, until_s: f64) -> Result<(), Halt> {
        while self.time_s() < until_s {
            self.hear_next()?;
        }
        Ok(())
    }

    fn has_sdr(&self) -> bool {
        self.sdr.is_some()
    }

    fn start_rf(&mut self, program: Program) -> Result<(), Halt> {
        (self.sdr.as_mut()).map_or(Ok(()), |sdr| sdr.start(program, self.stop))
    }

    fn next_rf(&mut self, until_s: f64) -> Result<Option<Measurement>, Halt> {
        (self.sdr.as_mut()).map_or(Ok(None), |sdr| sdr.next(until_s, self.stop))
    }

    /// If the tap overflowed meanwhile, only the next block tells how much time has passed.
    fn catch_up(&mut self) -> Result<(), Halt> {
        self.hear(Tap::waiting_blocks)?;
        while !self.hear_next()? {}
        Ok(())
    }
}

impl From<PlayError> for Halt {
    fn from(error: PlayError) -> Self {
        match error {
            PlayError::Stopped => Self::Stopped,
            PlayError::Refused(why) => Self::Refused(why),
            _ => Self::Broken(error.to_string()),
        }
    }
}
