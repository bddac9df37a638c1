//! A conversation with one unit: each command is carried through to its end.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::connected::Connected;
use super::error::UnitError;
use crate::install::back_up;
use crate::io::serial::{Port, PortError};
use crate::unit::logic::{Config, LogEntry, Report, Status, Telemetry};
use crate::unit::protocol::{
    BAUD, Capability, Client, Command, EMPTY_CRC, Hello, LineError, LinkError, Outcome,
};

/// Of lines and of events that nobody has taken yet.
const MAX_KEPT: usize = 2_000;

/// The bytes between a host and a unit, and the clock that times them out.
pub trait Wire {
    fn name(&self) -> &str;
    /// A unit in this process changes nothing outside it, so its orders aren't logged.
    fn is_in_process(&self) -> bool {
        false
    }
    fn now_ms(&self) -> u64;
    fn send(&mut self, bytes: &[u8]) -> Result<(), PortError>;
    /// Waits up to `timeout_ms` for bytes. The result is empty if none came.
    fn receive(&mut self, timeout_ms: u64) -> Result<Vec<u8>, PortError>;
}

pub struct PortWire {
    port: Port,
    opened: Instant,
}

impl PortWire {
    pub fn open(name: &str) -> Result<Self, PortError> {
        let mut port = Port::open(name, BAUD)?;
        // Ends whatever half of a line the unit has heard, as plugging in can cause.
        port.write(b"\r\n")?;
        Ok(Self {
            port,
            opened: Instant::now(),
        })
    }
}

impl Wire for PortWire {
    fn name(&self) -> &str {
        self.port.name()
    }

    fn now_ms(&self) -> u64 {
        self.opened.elapsed().as_millis() as u64
    }

    fn send(&mut self, bytes: &[u8]) -> Result<(), PortError> {
        self.port.write(bytes)
    }

    fn receive(&mut self, timeout_ms: u64) -> Result<Vec<u8>, PortError> {
        let mut buffer = [0; 4096];
        let count = self
            .port
            .read(&mut buffer, Duration::from_millis(timeout_ms))?;
        Ok(buffer[..count].to_vec())
    }
}

/// A line of the raw log.
#[derive(Clone, Debug, PartialEq)]
pub struct SerialLine {
    pub at: jiff::Timestamp,
    pub is_from_unit: bool,
    /// Without its line end, and with anything unprintable replaced.
    pub text: String,
    pub damage: Option<LineError>,
}

impl SerialLine {
    fn new(bytes: &[u8], is_from_unit: bool, damage: Option<LineError>) -> Self {
        let text = String::from_utf8_lossy(bytes).replace(char::is_control, "\u{fffd}");
        Self {
            at: jiff::Timestamp::now(),
            is_from_unit,
            text,
            damage,
        }
    }
}

/// A write that was read back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Written {
    pub crc: u32,
    /// What the unit held before.
    pub replaced: Option<Config>,
    /// Where that was saved, if it differed.
    pub backup: Option<PathBuf>,
}

pub struct Session<W: ?Sized> {
    client: Client,
    pub(super) lines: VecDeque<SerialLine>,
    pub(super) reports: VecDeque<Report>,
    pub wire: W,
}

/// A request number unlike the last connection's, whose replies may still be on their way.
pub(super) fn fresh_number() -> u16 {
    (jiff::Timestamp::now().subsec_nanosecond() / 1000) as u16
}

impl<W: Wire> Session<W> {
    pub fn new(wire: W) -> Self {
        Self {
            client: Client::new(fresh_number()),
            lines: VecDeque::new(),
            reports: VecDeque::new(),
            wire,
        }
    }
}

impl<W: Wire + ?Sized> Session<W> {
    /// Logs each command that changes the unit, and what came of it.
    pub fn run(&mut self, command: Command) -> Result<Outcome, UnitError> {
        let change = match &command {
            _ if self.wire.is_in_process() => None,
            Command::Hello | Command::Status | Command::Read | Command::Log => None,
            Command::Telemetry | Command::SetTime { .. } => None,
            Command::Write(config) => Some(format!("Write, CRC {:08X}", config.crc())),
            Command::Trial { to } => Some(format!("Trial, to {to}")),
            order => Some(format!("{order:?}")),
        };
        let result = self.exchange(command);
        match (change, &result, self.wire.name()) {
            (Some(change), Ok(_), port) => tracing::info!("unit on {port}: {change}: done"),
            (Some(change), Err(error), port) => tracing::warn!("unit on {port}: {change}: {error}"),
            (None, ..) => {}
        }
        result
    }

    fn exchange(&mut self, command: Command) -> Result<Outcome, UnitError> {
        self.client.start(command);
        loop {
            if let Some(line) = self.client.transmit(self.wire.now_ms()) {
                let logged = SerialLine::new(line.text().as_bytes(), false, None);
                keep(&mut self.lines, logged);
                self.wire.send(line.as_bytes())?;
            }
            match self.client.take_outcome() {
                Some(Err(LinkError::Silent)) => {
                    return Err(PortError::Silent(self.wire.name().to_owned()).into());
                }
                Some(outcome) => return Ok(outcome?),
                None => {}
            }
            let deadline_ms = self.client.deadline_ms().unwrap_or_default();
            self.listen(deadline_ms.saturating_sub(self.wire.now_ms()))?;
        }
    }

    /// Takes in what the unit sends within `timeout_ms`.
    pub(super) fn listen(&mut self, timeout_ms: u64) -> Result<(), PortError> {
        for byte in self.wire.receive(timeout_ms)? {
            if let Some(line) = self.client.receive(byte) {
                let logged = SerialLine::new(line.bytes, true, line.damage);
                keep(&mut self.lines, logged);
                if let Some(report) = line.report {
                    keep(&mut self.reports, report);
                }
            }
        }
        Ok(())
    }

    pub fn hello(&mut self) -> Result<Hello, UnitError> {
        match self.run(Command::Hello)? {
            Outcome::Hello(hello) => Ok(hello),
            _ => Err(LinkError::WrongReply.into()),
        }
    }

    /// The hello, after which a unit with a clock is told the time, for its log.
    pub fn greet(&mut self) -> Result<Hello, UnitError> {
        let hello = self.hello()?;
        let now = u32::try_from(jiff::Timestamp::now().as_second());
        if let (true, Ok(unix_s)) = (hello.can(Capability::Clock), now) {
            match self.run(Command::SetTime { unix_s }) {
                Err(error) if error.is_loss_of_contact() => return Err(error),
                // A unit refuses a time that can't be right, and works as well without.
                _ => {}
            }
        }
        Ok(hello)
    }

    pub fn telemetry(&mut self) -> Result<Telemetry, UnitError> {
        match self.run(Command::Telemetry)? {
            Outcome::Telemetry(telemetry) => Ok(telemetry),
            _ => Err(LinkError::WrongReply.into()),
        }
    }

    pub(super) fn any_telemetry(&mut self, hello: &Hello) -> Result<Option<Telemetry>, UnitError> {
        let has_any = hello.can(Capability::Telemetry);
        has_any.then(|| self.telemetry()).transpose()
    }

    pub fn status(&mut self) -> Result<Status, UnitError> {
        match self.run(Command::Status)? {
            Outcome::Status(status) => Ok(status),
            _ => Err(LinkError::WrongReply.into()),
        }
    }

    /// The configuration, if the unit has one, and the unit's CRC of it.
    pub fn read(&mut self) -> Result<(Option<Config>, u32), UnitError> {
        match self.run(Command::Read)? {
            Outcome::Config { config, crc } => Ok((config, crc)),
            _ => Err(LinkError::WrongReply.into()),
        }
    }

    /// Reads the identity, the configuration and the status, and checks that their CRCs agree.
    pub fn handshake(&mut self) -> Result<Connected, UnitError> {
        let hello = self.greet()?;
        let (config, crc) = self.read()?;
        let status = self.status()?;
        if status.config_crc.unwrap_or(EMPTY_CRC) != crc {
            return Err(LinkError::BadRead.into());
        }
        Ok(Connected {
            telemetry: self.any_telemetry(&hello)?,
            hello,
            config,
            status,
        })
    }

    /// Oldest first.
    pub fn log(&mut self) -> Result<Vec<LogEntry>, UnitError> {
        match self.run(Command::Log)? {
            Outcome::Log(log) => Ok(log.into_iter().collect()),
            _ => Err(LinkError::WrongReply.into()),
        }
    }

    /// Backs up under `home` what the unit holds, writes `config`, and reads it back.
    pub fn write(&mut self, config: &Config, home: Option<&Path>) -> Result<Written, UnitError> {
        let serial_number = self.greet()?.serial;
        let (replaced, _) = self.read()?;
        let backup = replaced
            .as_ref()
            .filter(|&held| held != config)
            .zip(home)
            .map(|(held, home)| back_up(home, &serial_number, held))
            .transpose()
            .map_err(UnitError::Backup)?;
        match self.run(Command::Write(config.clone())) {
            Ok(Outcome::Written { crc }) => Ok(Written {
                crc,
                replaced,
                backup,
            }),
            Ok(_) => Err(LinkError::WrongReply.into()),
            Err(error) if error.is_loss_of_contact() => Err(UnitError::Unconfirmed(error.into())),
            Err(error) => Err(error),
        }
    }
}

pub(super) fn keep<T>(kept: &mut VecDeque<T>, item: T) {
    if kept.len() == MAX_KEPT {
        kept.pop_front();
    }
    kept.push_back(item);
}
