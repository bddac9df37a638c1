//! Serial ports. Opening one can key a radio, so they are listed without being opened.

mod error;
mod list;
#[cfg(unix)]
mod pty;
pub mod quirks;

use std::io::{ErrorKind, Read, Write};
use std::time::Duration;

use serialport::{ClearBuffer, SerialPort};

use super::settings::PttLine;

pub use error::PortError;
pub use list::{Found, PortInfo, list_ports, worth_listing};
#[cfg(unix)]
pub use pty::Pty;

/// What to tell the user before a port is first opened.
pub const OPENING_PULSE_WARNING: &str = "Opening a port raises DTR and RTS for a moment, which \
    can key a radio wired to them. ch70 opens only the port that you choose, and drops both at once.";

const WRITE_TIMEOUT: Duration = Duration::from_secs(2);

/// Whether it is a pseudo-terminal's own name, as opposed to a link that somebody made to one.
pub fn is_pseudo_terminal(name: &str) -> bool {
    name.starts_with("/dev/pts/") || name.starts_with("/dev/ttys")
}

/// An open port: 8N1, no flow control, and nobody else's while it is open.
pub struct Port {
    name: String,
    port: Box<dyn SerialPort>,
    is_dtr_high: bool,
}

impl Port {
    /// Opens the port with RTS and DTR low, and discards what had arrived before.
    pub fn open(name: &str, baud: u32) -> Result<Self, PortError> {
        // macOS refuses to set the speed of a pseudo-terminal.
        let is_mac_pty = cfg!(target_os = "macos") && is_pseudo_terminal(name);
        #[cfg(unix)]
        let _held = quirks::hang_up_on_close(name);
        let port = serialport::new(name, if is_mac_pty { 0 } else { baud })
            .dtr_on_open(false)
            .open()
            .map_err(|error| PortError::from_opening(name, &error))?;
        let mut opened = Self {
            name: name.to_owned(),
            port,
            is_dtr_high: false,
        };
        // A pseudo-terminal has no modem lines, and is no worse a port for it.
        let _ = opened.set_rts(false);
        let _ = opened.port.clear(ClearBuffer::Input);
        Ok(opened)
    }

    /// Makes it 8E1. A pseudo-terminal may refuse, and has no use for parity.
    pub fn set_even_parity(&mut self) {
        let _ = self.port.set_parity(serialport::Parity::Even);
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Waits up to `timeout` for bytes, and returns how many came: 0 if none did.
    pub fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, PortError> {
        self.port
            .set_timeout(quirks::read_timeout(timeout))
            .map_err(|_| self.gone())?;
        match self.port.read(buffer) {
            Ok(count @ 1..) => Ok(count),
            Err(error) if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted) => {
                Ok(0)
            }
            Ok(0) | Err(_) => Err(self.gone()),
        }
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<(), PortError> {
        self.port
            .set_timeout(WRITE_TIMEOUT)
            .map_err(|_| self.gone())?;
        self.port
            .write_all(bytes)
            .map_err(|error| match error.kind() {
                ErrorKind::TimedOut => PortError::Silent(self.name.clone()),
                _ => self.gone(),
            })
    }

    pub fn set_rts(&mut self, is_high: bool) -> Result<(), PortError> {
        self.set_line(PttLine::Rts, is_high)
    }

    pub fn set_dtr(&mut self, is_high: bool) -> Result<(), PortError> {
        self.is_dtr_high = is_high;
        self.set_line(PttLine::Dtr, is_high)
    }

    fn set_line(&mut self, line: PttLine, is_high: bool) -> Result<(), PortError> {
        let mut writes = quirks::line_writes(line, is_high, self.is_dtr_high).into_iter();
        let result = writes.try_for_each(|(line, is_high)| match line {
            PttLine::Rts => self.port.write_request_to_send(is_high),
            PttLine::Dtr => self.port.write_data_terminal_ready(is_high),
        });
        result.map_err(|_| self.line_failure())
    }

    fn line_failure(&self) -> PortError {
        match self.port.bytes_to_read() {
            Ok(_) => PortError::NoModemLines(self.name.clone()),
            Err(_) => self.gone(),
        }
    }

    fn gone(&self) -> PortError {
        PortError::Gone(self.name.clone())
    }
}
