//! The lines that equipment under test writes to its data port.

use std::collections::VecDeque;
use std::time::Duration;

use crate::io::serial::{Port, PortError};

/// Far over NMEA's 82. At the wrong speed there may be no line ends at all.
const LONGEST_LINE: usize = 512;
const READ_TIMEOUT: Duration = Duration::from_millis(50);

pub struct PortLines {
    port: Port,
    begun: Vec<u8>,
    whole: VecDeque<String>,
}

impl PortLines {
    pub fn open(name: &str, baud: u32) -> Result<Self, PortError> {
        Ok(Self {
            port: Port::open(name, baud)?,
            begun: Vec::new(),
            whole: VecDeque::new(),
        })
    }

    /// The next line, or `None` if none is whole within a moment.
    pub fn poll(&mut self) -> Result<Option<String>, PortError> {
        if self.whole.is_empty() {
            let mut bytes = [0; 4096];
            let count = self.port.read(&mut bytes, READ_TIMEOUT)?;
            bytes[..count].iter().for_each(|&byte| self.take(byte));
        }
        Ok(self.whole.pop_front())
    }

    fn take(&mut self, byte: u8) {
        let is_end = matches!(byte, b'\r' | b'\n');
        if !self.begun.is_empty() && (is_end || byte == b'$' || self.begun.len() == LONGEST_LINE) {
            (self.whole).push_back(String::from_utf8_lossy(&self.begun).into());
            self.begun.clear();
        }
        self.begun.extend((!is_end).then_some(byte));
    }
}
