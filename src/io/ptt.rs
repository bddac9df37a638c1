//! Push-to-talk by a serial port's RTS or DTR line.

use super::serial::{Port, PortError, PortInfo};
use super::settings::{PttLine, PttSettings};

/// No byte is ever sent, so any speed will do.
const BAUD: u32 = 9600;

/// A line that keys a transmitter. Dropping it closes its port, and the system then lowers it.
pub trait PttPort: Send {
    fn set(&mut self, is_keyed: bool) -> Result<(), PortError>;
}

/// The machine's ports as PTT lines, or a stand-in for them.
pub trait Lines: Send + Sync {
    fn open(&self, port: &str, line: PttLine) -> Result<Box<dyn PttPort>, PortError>;
}

/// The real serial ports.
pub(crate) struct SystemLines;

struct SerialLine {
    port: Port,
    line: PttLine,
}

impl Lines for SystemLines {
    fn open(&self, port: &str, line: PttLine) -> Result<Box<dyn PttPort>, PortError> {
        let port = Port::open(port, BAUD)?;
        Ok(Box::new(SerialLine { port, line }))
    }
}

impl PttPort for SerialLine {
    fn set(&mut self, is_keyed: bool) -> Result<(), PortError> {
        match self.line {
            PttLine::Rts => self.port.set_rts(is_keyed),
            PttLine::Dtr => self.port.set_dtr(is_keyed),
        }
    }
}

/// The adapter among `ports` that has taken the name of the one that was chosen, if any has.
pub fn other_adapter<'a>(ptt: &PttSettings, ports: &'a [PortInfo]) -> Option<&'a PortInfo> {
    let chosen = ptt.adapter.as_ref()?;
    ports
        .iter()
        .find(|port| port.name == ptt.port && port.description != *chosen)
}
