//! What the runtime needs from the hardware, or from a simulation of it.

use embedded_storage::nor_flash::NorFlash;

use crate::signals::dsc::Modulation;
use crate::signals::dsc::frame::Frame;
use crate::unit::logic::{Lamp, Report, Senses, Tone};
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
    fn play(&mut self, frame: Frame, modulation: Modulation);

    /// Starts a steady tone on the audio line, or ends it.
    fn set_tone(&mut self, tone: Option<Tone>, modulation: Modulation);

    /// The Unix time from a clock that runs through power cuts. It must not wait for one that has
    /// failed, and neither must [`Self::set_battery_clock`].
    fn battery_clock(&mut self) -> Option<u32> {
        None
    }

    fn set_battery_clock(&mut self, _unix_s: u32) {}

    fn set_lamp(&mut self, lamp: Lamp);

    /// Each event, as it also goes to the host.
    fn notice(&mut self, _report: &Report) {}
}
