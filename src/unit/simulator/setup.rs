//! Which board is simulated.

use crate::unit::logic::{Keyword, Kind, Rules, Set};
use crate::unit::protocol::{Capability, Hello};

/// The board to simulate. The default is a virtual unit with a true clock and an instant memory.
#[derive(Clone, Debug)]
pub struct Setup {
    pub model: &'static str,
    pub serial: String,
    pub kind: Kind,
    /// With [`Capability::FIRST_RELEASE`] it answers as firmware 0.1.0.
    pub capabilities: Set<Capability>,
    /// What the board's wrapping clock reads at time 0.
    pub clock_start_ms: u32,
    /// How fast that clock runs; less than zero is slow.
    pub clock_error_ppm: i16,
    /// How fast the clock that keeps the date through a power cut runs: 1 is true, and 0 has
    /// stopped. `None` has no battery.
    pub battery_clock_rate: Option<u32>,
    /// How long an erase stops the processor.
    pub erase_ms: u32,
    /// It ignores the squelch line while it is keyed, as the reference firmware does.
    pub is_deaf_while_keyed: bool,
    pub rules: Rules,
}

impl Default for Setup {
    fn default() -> Self {
        Self {
            model: "ch70-virtual",
            serial: "V-0001".to_owned(),
            kind: Kind::Virtual,
            capabilities: Capability::ALL.iter().copied().collect(),
            clock_start_ms: 0,
            clock_error_ppm: 0,
            battery_clock_rate: Some(1),
            erase_ms: 0,
            is_deaf_while_keyed: false,
            rules: Rules::LAWFUL,
        }
    }
}

impl Setup {
    pub(super) fn hello(&self) -> Hello {
        let mut hello = Hello::new(self.model, &self.serial, self.kind);
        hello.capabilities = self.capabilities;
        if self.capabilities == Capability::FIRST_RELEASE.into_iter().collect() {
            hello.firmware = "0.1.0".chars().collect();
        }
        hello
    }
}
