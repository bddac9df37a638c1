//! The bench of a guided test on real equipment: one sound output, through the gate, one input and a port.

use std::collections::VecDeque;
use std::time::Instant;

use jiff::Timestamp;

use super::ProcedureError;
use super::capturing::{Capturing, Recording};
use super::port_lines::PortLines;
use super::sdr_bench::SdrBench;
use crate::dsp::iq::Channel;
use crate::gate::{Destination, Play};
use crate::io::serial::PortError;
use crate::io::sound::SoundError;
use crate::service::sound::{Block, LiveDecoder, PlayError, Stop, Tap, TxPath};
use crate::signals::Measurement;
use crate::signals::rf::Program;
use crate::survey::guided::{Arrival, Bench, Capture, Equipment, Halt, Reach, Sent};

/// Older messages that no step has asked for are dropped.
const MOST_WAITING: usize = 64;
/// What a loss too short to be timed counts as.
const LEAST_LOSS_S: f64 = 0.001;

/// For a radio it opens the input when it is first used, and listens from then on.
pub struct LiveBench<'a> {
    kind: &'static Equipment,
    made: Instant,
    /// A step that uses no sound runs whatever is wrong with the output.
    tx_path: Result<&'a TxPath, PlayError>,
    stop: &'a Stop,
    tap: Option<Tap>,
    decoder: LiveDecoder,
    waiting: VecDeque<Arrival>,
    lost_s: f64,
    sdr: Option<SdrBench>,
    capturing: Option<Capturing>,
    recording: Option<Recording>,
    port: Option<PortLines>,
}

impl<'a> LiveBench<'a> {
    pub fn new(
        kind: &'static Equipment,
        tx_path: Result<&'a TxPath, PlayError>,
        stop: &'a Stop,
    ) -> Self {
        Self {
            kind,
            made: Instant::now(),
            tx_path,
            stop,
            tap: None,
            decoder: LiveDecoder::new(kind.signals),
            waiting: VecDeque::new(),
            lost_s: 0.0,
            sdr: None,
            capturing: None,
            recording: None,
            port: None,
        }
    }

    pub fn with_sdr(self, sdr: Option<SdrBench>) -> Self {
        Self { sdr, ..self }
    }

    pub fn with_capturing(self, capturing: Capturing) -> Self {
        let capturing = Some(capturing);
        Self { capturing, ..self }
    }

    fn takes_calls(&self) -> bool {
        self.kind.reach == Reach::Calls
    }

    /// Decodes what `read` takes from the input, and returns whether there was any.
    fn hear(
        &mut self,
        read: impl FnOnce(&mut Tap) -> Result<Vec<Block>, SoundError>,
    ) -> Result<bool, Halt> {
        if self.stop.is_set() {
            return Err(Halt::Stopped);
        }
        if !self.takes_calls() {
            return Ok(true);
        }
        let input = self.tx_path.clone()?.input.as_ref();
        let input = input.ok_or_else(no_input)?;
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
        match self.takes_calls() {
            true => self.decoder.position_s(),
            false => self.made.elapsed().as_secs_f64(),
        }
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

    fn start_capture(&mut self, channel: Channel) -> Result<(), Halt> {
        let capturing = self.capturing.as_ref().ok_or_else(no_input)?;
        self.recording = Some(capturing.start(self.kind.signals, channel, self.stop)?);
        Ok(())
    }

    fn finish_capture(
        &mut self,
        wait_s: f64,
        is_wanted: fn(&Measurement) -> bool,
    ) -> Result<Capture, Halt> {
        let recording = self.recording.take().ok_or_else(no_input)?;
        recording.finish(wait_s, is_wanted, self.stop)
    }

    fn open_port(&mut self, name: &str, baud: u32) -> Result<(), Halt> {
        // A port opens only once at a time.
        self.port = None;
        self.port = Some(PortLines::open(name, baud)?);
        Ok(())
    }

    fn next_line(&mut self, until_s: f64) -> Result<Option<String>, Halt> {
        while self.time_s() < until_s
            && let Some(port) = &mut self.port
        {
            if self.stop.is_set() {
                return Err(Halt::Stopped);
            }
            if let Some(line) = port.poll()? {
                return Ok(Some(line));
            }
        }
        Ok(None)
    }

    /// If the tap overflowed meanwhile, only the next block tells how much time has passed.
    fn catch_up(&mut self) -> Result<(), Halt> {
        self.hear(Tap::waiting_blocks)?;
        while !self.hear_next()? {}
        Ok(())
    }
}

fn no_input() -> Halt {
    Halt::Broken(ProcedureError::NoInput.to_string())
}

impl From<PortError> for Halt {
    fn from(error: PortError) -> Self {
        Self::Broken(ProcedureError::from(error).to_string())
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
