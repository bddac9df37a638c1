//! The real runtime on a simulated board, in virtual time that jumps to the next deadline.
//!
//! `simulate`, the forecast, the booth and the virtual unit all run on this. To forecast, clone a
//! simulator and run the clone on.

mod board;
mod events;
mod flash;
mod setup;

use super::logic::{Config, Lamp, Status, Tone};
use super::protocol::{Client, Command, LinkError, Outcome, Reason};
use super::runtime::Runtime;
use super::store::{MemoryError, Store};
use board::{SERIAL_BUFFER_BYTES, SimulatedBoard};

pub use events::{Action, GpsState, Happening, SentCall, Step, Timed};
pub use flash::{MEMORY_BYTES, SimulatedFlash};
pub use setup::Setup;

/// A unit on a moored boat. At time 0 it is powered, each input is clear and the channel is free.
#[derive(Clone, Debug)]
pub struct Simulator {
    board: SimulatedBoard,
    /// `None` while the power is off.
    runtime: Option<Box<Runtime>>,
    wake_at_ms: u64,
    request_number: u16,
}

impl Simulator {
    /// A unit with a blank memory. A virtual one arms by itself once it is configured.
    pub fn blank(setup: Setup) -> Self {
        Self::start(setup, SimulatedFlash::default())
    }

    /// A unit whose memory is an earlier one's [`SimulatedFlash::image`].
    pub fn with_memory(setup: Setup, image: &[u8]) -> Result<Self, MemoryError> {
        let mut flash = SimulatedFlash::from_image(image)?;
        Store::open(&mut flash)?;
        Ok(Self::start(setup, flash))
    }

    /// An armed virtual unit to which `config` has been written, with nothing yet to report.
    pub fn armed(config: &Config) -> Result<Self, LinkError> {
        let mut simulator = Self::blank(Setup::default());
        simulator.command(Command::Write(config.clone()))?;
        simulator.board.happenings.clear();
        Ok(simulator)
    }

    fn start(setup: Setup, flash: SimulatedFlash) -> Self {
        let board = SimulatedBoard::new(setup, flash);
        let mut simulator = Self {
            board,
            runtime: None,
            wake_at_ms: 0,
            request_number: 0,
        };
        simulator.power_on();
        simulator.settle();
        simulator
    }

    fn power_on(&mut self) {
        let board = &mut self.board;
        self.runtime
            .get_or_insert_with(|| Box::new(Runtime::start_under(board.setup.rules, board)));
    }

    /// Polls until the unit has nothing more to do at this instant.
    fn settle(&mut self) {
        while let Some(runtime) = &mut self.runtime {
            self.board.fit_sensors(runtime.controller.unit.config());
            let sleep_ms = runtime.poll(&mut self.board);
            self.board.pass_stall();
            if self.board.flash.has_power_failed {
                self.apply(Action::PowerOff);
            } else if sleep_ms > 0 {
                self.wake_at_ms = self.board.time_after(sleep_ms);
                break;
            }
        }
    }

    pub fn now_ms(&self) -> u64 {
        self.board.now_ms
    }

    /// When the unit may next do something by itself. `None` while the power is off.
    pub fn next_deadline_ms(&self) -> Option<u64> {
        self.runtime.as_ref().map(|_| self.wake_at_ms)
    }

    /// Takes an action now. What comes of it is in the next run's result.
    pub fn apply(&mut self, action: Action) {
        self.board.apply(action);
        match action {
            Action::PowerOff => self.runtime = None,
            Action::PowerOn => self.power_on(),
            _ => {}
        }
        self.settle();
        if std::mem::take(&mut self.board.is_reset_pressed) {
            self.settle();
        }
    }

    /// Runs on to `end_ms`, and returns all that has happened since the last run.
    pub fn run_until(&mut self, end_ms: u64) -> Vec<Timed> {
        self.play(&[], end_ms)
    }

    /// As [`Self::run_until`], taking the steps up to `end_ms` on the way, in order of time.
    /// A step in the past is taken now. An erase may carry the clock past `end_ms`.
    pub fn play(&mut self, steps: &[Step], end_ms: u64) -> Vec<Timed> {
        let mut steps: Vec<Step> = steps
            .iter()
            .copied()
            .filter(|step| step.at_ms <= end_ms)
            .collect();
        steps.sort_by_key(|step| step.at_ms);
        self.board.steps = steps.into();
        // The board takes the steps that fall within an erase, so the next one may change.
        loop {
            let next_ms = self.board.steps.front().map_or(end_ms, |step| step.at_ms);
            if let Some(wake_at_ms) = self.next_deadline_ms().filter(|&at_ms| at_ms < next_ms) {
                self.board.now_ms = wake_at_ms;
                self.settle();
                continue;
            }
            self.board.now_ms = self.board.now_ms.max(next_ms);
            match self.board.steps.pop_front() {
                Some(step) => self.apply(step.action),
                None => break,
            }
        }
        self.settle();
        std::mem::take(&mut self.board.happenings)
    }

    /// Spoils one bit of the memory, counted from the lowest bit of its first byte.
    pub fn flip_memory_bit(&mut self, bit: usize) {
        self.board.flash.flip(bit);
    }

    /// Bytes from a host. The unit answers at once, if it has power.
    pub fn write_serial(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(SERIAL_BUFFER_BYTES) {
            if self.runtime.is_some() {
                self.board.to_unit.extend(chunk);
                self.settle();
            }
        }
    }

    /// The bytes that the unit has sent since this was last asked.
    pub fn read_serial(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.board.to_host)
    }

    /// Carries out a command over the serial line, taking no time, and uses up what the unit has
    /// sent. While the unit is keyed, a command that would change it is refused as busy.
    pub fn command(&mut self, command: Command) -> Result<Outcome, LinkError> {
        self.read_serial();
        let mut client = Client::new(self.request_number);
        client.start(command);
        while let Some(line) = client.transmit(0) {
            self.request_number = self.request_number.wrapping_add(1);
            self.write_serial(line.as_bytes());
            for byte in self.read_serial() {
                client.receive(byte);
            }
        }
        client.take_outcome().unwrap_or(Err(match self.runtime {
            Some(_) => LinkError::Refused(Reason::Busy.into()),
            None => LinkError::Silent,
        }))
    }

    /// What a `status` request would give. `None` while the power is off.
    pub fn status(&self) -> Option<Status> {
        let controller = &self.runtime.as_ref()?.controller;
        Some(controller.unit.status(controller.config_crc))
    }

    /// `None` while the power is off, too.
    pub fn config(&self) -> Option<&Config> {
        self.runtime.as_ref()?.controller.unit.config()
    }

    pub fn lamp(&self) -> Lamp {
        self.board.lamp
    }

    /// The test tone on the audio line.
    pub fn tone(&self) -> Option<Tone> {
        self.board.tone
    }

    pub fn memory(&self) -> &SimulatedFlash {
        &self.board.flash
    }

    /// The memory's image, if it has changed since this was last asked. To outlive its process,
    /// a virtual unit saves this before it passes on a reply or a call.
    pub fn take_changed_memory(&mut self) -> Option<&[u8]> {
        std::mem::take(&mut self.board.flash.is_changed).then(|| self.board.flash.image())
    }
}
