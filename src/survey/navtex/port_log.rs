//! What a receiver has said on its data port during one step.

use crate::dsp::nmea_checksum;
use crate::signals::nbdp::nrx::NrxReader;
use crate::signals::nbdp::{Navtex, NavtexId};
use crate::survey::guided::Halt;

/// The number that receivers give their search-and-rescue alarm in an `ALR` sentence.
pub const RESCUE_ALARM: &str = "003";
/// A receiver may play back its whole memory. The oldest are then dropped.
const MOST_UNCLAIMED: usize = 256;

#[derive(Default)]
pub struct PortLog {
    reader: NrxReader,
    /// Messages that no step has yet asked about.
    unclaimed: Vec<Navtex>,
    pub has_rescue_alarm: bool,
    has_sentence: bool,
    has_other_line: bool,
}

impl PortLog {
    /// A damaged `NRX` could hide a message that shouldn't be there, so it ends the step.
    pub fn push(&mut self, line: &str) -> Result<(), Halt> {
        let read = self.reader.push(line);
        if let Some(nrx) = read.map_err(|error| Halt::Broken(error.to_string()))? {
            if self.unclaimed.len() == MOST_UNCLAIMED {
                self.unclaimed.remove(0);
            }
            self.unclaimed.push(nrx.message);
            self.has_sentence = true;
        } else if let Some(fields) = fields(line) {
            self.has_sentence = true;
            self.has_rescue_alarm |= matches!(fields[..], [address, _, RESCUE_ALARM, "A", ..] if address.ends_with("ALR"));
        } else {
            self.has_other_line = true;
        }
        Ok(())
    }

    pub fn has(&self, id: NavtexId) -> bool {
        self.unclaimed.iter().any(|it| it.id == Some(id))
    }

    /// The text of the first message with this identity.
    pub fn claim(&mut self, id: NavtexId) -> Option<String> {
        let place = self.unclaimed.iter().position(|it| it.id == Some(id))?;
        Some(self.unclaimed.remove(place).text)
    }

    /// Something came, and none of it was NMEA.
    pub fn is_unreadable(&self) -> bool {
        self.has_other_line && !self.has_sentence
    }
}

/// Of a sentence whose checksum holds.
fn fields(line: &str) -> Option<Vec<&str>> {
    let (body, checksum) = line.trim_end().strip_prefix('$')?.rsplit_once('*')?;
    (u8::from_str_radix(checksum, 16) == Ok(nmea_checksum(body))).then(|| body.split(',').collect())
}
