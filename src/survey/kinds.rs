//! The kinds of equipment that have a guided test.

use jiff::Timestamp;

use super::guided::{Equipment, Outcome, Test, TestVerdict, VirtualBench};
use super::{epirb, navtex, radio};

/// The command, the window, the history and the report all take their kinds from here.
pub static KINDS: &[&Equipment] = &[&radio::VHF, &radio::HF, &epirb::EPIRB, &navtex::NAVTEX];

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

    /// Whether any of the usual steps is left out.
    pub fn is_partial(&self) -> bool {
        let mut steps = self.equipment().steps.iter();
        steps.any(|step| !step.is_optional && !self.includes(step.name))
    }

    /// Its verdict in one word, for a list.
    pub fn standing(&self, verdict: TestVerdict) -> &'static str {
        match verdict {
            TestVerdict::Pass if self.is_partial() => "partial",
            verdict => verdict.name(),
        }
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
