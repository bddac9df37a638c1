//! What the runtime needs from the hardware, or from a simulation of it.

use embedded_storage::nor_flash::NorFlash;

use crate::signals::dsc::frame::Frame;
use crate::unit::logic::{Lamp, Report, Senses};
use crate::unit::protocol::Hello;

pub trait Board {
    /// Two banks of 16 KiB or more, each half of it and erased by itself.
    type Memory: NorFlash;

    fn hello(&self) -> Hello;

    /// Milliseconds from any start. It may wrap.
    fn now_ms(&self) -> u32;

    fn sense(&mut self) -> Senses;

    fn memory(&mut self) -> &mut Self::Memory;

    /// The next byte from the host, if one is waiting.
    fn read_serial(&mut self) -> Option<u8>;

    /// Sends a line to the host, or drops it. It must not wait for a host to listen.
    fn write_serial(&mut self, line: &[u8]);

    fn set_ptt(&mut self, is_keyed: bool);

    /// Starts the frame's audio, and returns at once.
    fn play(&mut self, frame: Frame);

    fn set_lamp(&mut self, lamp: Lamp);

    /// Each event, as it also goes to the host.
    fn notice(&mut self, _report: &Report) {}
}
