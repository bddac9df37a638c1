//! Serial ports. Opening one can key a radio, so they are listed without being opened.

mod error;
mod list;
#[cfg(unix)]
mod pty;

use std::io::{ErrorKind, Read, Write};
use std::time::Duration;

use serialport::{ClearBuffer, SerialPort};

pub use error::PortError;
pub use list::{PortInfo, list_ports};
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
}

impl Port {
    /// Opens the port with RTS and DTR low, and discards what had arrived before.
    pub fn open(name: &str, baud: u32) -> Result<Self, PortError> {
        // macOS refuses to set the speed of a pseudo-terminal.
        let is_mac_pty = cfg!(target_os = "macos") && is_pseudo_terminal(name);
        let mut port = serialport::new(name, if is_mac_pty { 0 } else { baud })
            .dtr_on_open(false)
            .open()
            .map_err(|error| PortError::from_opening(name, &error))?;
        // A pseudo-terminal has no modem lines, and is no worse a port for it.
        let _ = port.write_request_to_send(false);
        let _ = port.clear(ClearBuffer::Input);
        Ok(Self {
            name: name.to_owned(),
            port,
        })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Waits up to `timeout` for bytes, and returns how many came: 0 if none did.
    pub fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, PortError> {
        self.port.set_timeout(timeout).map_err(|_| self.gone())?;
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
        let result = self.port.write_request_to_send(is_high);
        result.map_err(|_| self.line_failure())
    }

    pub fn set_dtr(&mut self, is_high: bool) -> Result<(), PortError> {
        let result = self.port.write_data_terminal_ready(is_high);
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
