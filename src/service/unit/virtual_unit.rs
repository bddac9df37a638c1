//! The virtual unit in process: a simulator with a wire, a past and a forecast.

use std::collections::VecDeque;
use std::hash::{BuildHasher, RandomState};
use std::path::Path;

use super::session::{Wire, keep};
use crate::install::{UnitHistory, seconds};
use crate::io::files::{read_text, write_with_folder};
use crate::io::serial::PortError;
use crate::unit::simulator::{Action, SentCall, Setup, Simulator, Timed};

/// Past the longest set delay and an alarm's five calls.
const FORECAST_MS: u64 = 3 * 3_600_000;
const SERIAL_FILE: &str = "virtual-unit.serial";
const MAX_SERIAL_FILE_BYTES: u64 = 256;

/// The serial number of the virtual unit that lives in `folder`, where it is kept. A unit that was
/// there before it had a number of its own, as `state_file` shows, keeps the one that its backups
/// and findings are under.
pub(super) fn virtual_serial(folder: Option<&Path>, state_file: &str) -> String {
    let fresh = format!("V-{:06X}", RandomState::new().hash_one(()) >> 40);
    let Some(folder) = folder else { return fresh };
    let path = folder.join(SERIAL_FILE);
    match read_text(&path, MAX_SERIAL_FILE_BYTES) {
        Ok(text) if !text.trim().is_empty() => text.trim().to_owned(),
        _ if folder.join(state_file).exists() => Setup::default().serial,
        _ => {
            // A folder that can't be written keeps no job either.
            let _ = write_with_folder(&path, format!("{fresh}\n").as_bytes());
            fresh
        }
    }
}

pub struct VirtualUnit {
    simulator: Simulator,
    past: UnitHistory,
    /// The past and the forecast, until something changes them.
    outlook: Option<UnitHistory>,
    calls: VecDeque<SentCall>,
}

impl Default for VirtualUnit {
    fn default() -> Self {
        Self::with_serial(&Setup::default().serial)
    }
}

impl VirtualUnit {
    /// A unit with a blank memory, which arms once it is configured.
    pub fn with_serial(serial: &str) -> Self {
        Self {
            simulator: Simulator::blank(Setup {
                serial: serial.to_owned(),
                ..Setup::default()
            }),
            past: UnitHistory::default(),
            outlook: None,
            calls: VecDeque::new(),
        }
    }

    pub fn now_s(&self) -> f64 {
        seconds(self.simulator.now_ms())
    }

    pub fn is_keyed(&self) -> bool {
        self.simulator.status().is_some_and(|status| status.keyed)
    }

    pub fn act(&mut self, action: Action) {
        self.simulator.apply(action);
        self.run_for(0);
    }

    pub fn run_for(&mut self, ms: u64) {
        let happenings = self.simulator.run_until(self.simulator.now_ms() + ms);
        if !happenings.is_empty() {
            self.outlook = None;
        }
        self.past.follow(&happenings);
        for call in happenings.iter().filter_map(Timed::call) {
            keep(&mut self.calls, call.clone());
        }
    }

    /// Runs for `ms`, but stops as a call's audio starts.
    pub fn run_to_call(&mut self, ms: u64) {
        let until_call_ms = self.until_next_call_ms().unwrap_or(u64::MAX);
        self.run_for(ms.min(until_call_ms));
    }

    /// The wait for the next call, if nothing changes before then.
    pub fn until_next_call_ms(&mut self) -> Option<u64> {
        let now_s = self.now_s();
        let calls = &self.history().calls;
        let next = calls.iter().find(|call| call.seconds.start > now_s)?;
        Some(((next.seconds.start - now_s) * 1000.0).round() as u64)
    }

    /// The oldest call whose audio nobody has taken yet.
    pub fn take_call(&mut self) -> Option<SentCall> {
        self.calls.pop_front()
    }

    /// What has happened, and after [`Self::now_s`] what will if nothing is touched.
    pub fn history(&mut self) -> &UnitHistory {
        let now_ms = self.simulator.now_ms();
        let outlook = self.outlook.get_or_insert_with(|| {
            let mut outlook = self.past.clone();
            outlook.follow(&self.simulator.clone().run_until(now_ms + FORECAST_MS));
            outlook
        });
        outlook.extend_to(seconds(now_ms));
        outlook
    }
}

impl Wire for VirtualUnit {
    fn name(&self) -> &str {
        "of the virtual unit"
    }

    fn is_in_process(&self) -> bool {
        true
    }

    fn now_ms(&self) -> u64 {
        self.simulator.now_ms()
    }

    fn send(&mut self, bytes: &[u8]) -> Result<(), PortError> {
        self.simulator.write_serial(bytes);
        self.run_for(0);
        Ok(())
    }

    /// A host that waits, as it does while the unit is keyed, waits in the unit's own time.
    fn receive(&mut self, timeout_ms: u64) -> Result<Vec<u8>, PortError> {
        let waiting = self.simulator.read_serial();
        if !waiting.is_empty() {
            return Ok(waiting);
        }
        self.run_for(timeout_ms);
        Ok(self.simulator.read_serial())
    }
}
