//! The kinds of equipment that have a guided test.

use jiff::Timestamp;

use super::guided::{Equipment, Outcome, Test, VirtualBench};
use super::radio;

/// The command, the window, the history and the report all take their kinds from here.
pub static KINDS: &[&Equipment] = &[&radio::VHF, &radio::HF];

pub fn equipment(name: &str) -> Option<&'static Equipment> {
    KINDS.iter().copied().find(|kind| kind.name == name)
}

impl Test {
    pub fn equipment(&self) -> &'static Equipment {
        equipment(&self.kind).expect("a test of an unknown kind is neither made nor read")
    }

    pub fn outcome(&self) -> Outcome {
        Outcome::of(self.equipment(), self)
    }

    /// The bench of a rehearsal.
    pub fn virtual_bench<'a>(
        &self,
        now: Timestamp,
        is_stopped: &'a dyn Fn() -> bool,
    ) -> VirtualBench<'a> {
        let kind = self.equipment();
        VirtualBench::new((kind.make_virtual)(self), kind.signals, now, is_stopped)
    }
}
