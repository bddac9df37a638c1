//! The things that the installer supposes, and the scenario that they add up to.

use crate::install::Scenario;
use crate::unit::logic::{Channel, Input};
use crate::unit::simulator::{Action, Step};

/// Room after the last change for the longest series of calls, and some silence.
const TAIL_MS: u64 = 3_600_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Trouble {
    Trip(Input),
    Busy,
    PowerCut,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Spell {
    pub trouble: Trouble,
    pub from_s: f64,
    /// `None` if it never ends.
    pub length_s: Option<f64>,
}

impl Trouble {
    fn action(self, holds: bool) -> Action {
        match (self, holds) {
            (Self::Trip(input), true) => Action::Trip(input),
            (Self::Trip(input), false) => Action::Clear(input),
            (Self::Busy, true) => Action::Channel(Channel::Busy),
            (Self::Busy, false) => Action::Channel(Channel::Free),
            (Self::PowerCut, true) => Action::PowerOff,
            (Self::PowerCut, false) => Action::PowerOn,
        }
    }
}

impl Spell {
    fn start_ms(&self) -> u64 {
        (self.from_s * 1000.0) as u64
    }

    fn end_ms(&self) -> Option<u64> {
        Some(((self.from_s + self.length_s?) * 1000.0) as u64)
    }

    fn covers(&self, at_ms: u64) -> bool {
        self.start_ms() <= at_ms && self.end_ms().is_none_or(|end_ms| at_ms < end_ms)
    }
}

/// Spells of one trouble that overlap count as one.
pub(super) fn scenario(spells: &[Spell]) -> Scenario {
    let edges = spells.iter().flat_map(|spell| {
        [Some(spell.start_ms()), spell.end_ms()].map(|at_ms| Some((at_ms?, spell.trouble)))
    });
    let mut steps: Vec<Step> = edges
        .flatten()
        .map(|(at_ms, trouble)| {
            let holds = spells
                .iter()
                .any(|spell| spell.trouble == trouble && spell.covers(at_ms));
            Step {
                at_ms,
                action: trouble.action(holds),
            }
        })
        .collect();
    steps.sort_by_key(|step| step.at_ms);
    Scenario {
        length_ms: steps.last().map_or(0, |step| step.at_ms) + TAIL_MS,
        steps,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_end_of_one_spell_does_not_cut_another_short() {
        let cut = |from_s, length_s| Spell {
            trouble: Trouble::PowerCut,
            from_s,
            length_s: Some(length_s),
        };
        let steps = scenario(&[cut(20.0, 60.0), cut(10.0, 20.0)]).steps;
        let restored: Vec<_> = steps
            .iter()
            .filter(|step| step.action == Action::PowerOn)
            .map(|step| step.at_ms)
            .collect();
        assert_eq!((steps[0].at_ms, restored), (10_000, vec![80_000]));
    }
}
