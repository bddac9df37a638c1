//! What a host can tell a unit. The runtime passes none of it on while the transmitter is keyed.

use super::{Denied, Unit};
use crate::unit::logic::input_state::Carryover;
use crate::unit::logic::{Arming, Config, Event, INPUT_COUNT, Input, Tuning, WALK_TEST_MS};

impl Unit {
    /// An input whose sensor is added, removed or rewired takes on the strictest count and waits
    /// among the open series of all such inputs and the unused ones. So no run of writes can shed
    /// a count before its re-arm time is over.
    pub fn configure(&mut self, config: Option<Config>, emit: &mut impl FnMut(Event)) {
        let old = core::mem::replace(&mut self.config, config);
        let is_kept = Input::ALL.map(|input| {
            let [old, new] = [&old, &self.config].map(|config| config.as_ref()?.sensor(input));
            old.zip(new)
                .is_some_and(|(old, new)| old.is_wired_like(new))
        });
        let changed = || (0..INPUT_COUNT).filter(|&index| !is_kept[index]);
        let inputs = &mut self.schedule.inputs;
        let strictest = changed()
            .filter_map(|index| inputs[index].carryover())
            .reduce(Carryover::strictest);
        for index in changed() {
            inputs[index].rewire(strictest, self.now_ms, emit);
        }
        self.is_memory_damaged = false;
        self.schedule.give_up_trial(emit);
        self.disarm_if_unfit(emit);
    }

    pub fn tune(&mut self, tuning: Tuning) {
        self.schedule.tuning = tuning;
    }

    pub fn arm(&mut self, emit: &mut impl FnMut(Event)) -> Result<(), Denied> {
        self.require_no_blockers()?;
        if core::mem::replace(&mut self.arming, Arming::Armed) != Arming::Armed {
            emit(Event::Armed);
        }
        Ok(())
    }

    pub fn disarm(&mut self, emit: &mut impl FnMut(Event)) {
        self.centre = None;
        self.schedule.give_up_trial(emit);
        if core::mem::take(&mut self.arming) == Arming::Armed {
            emit(Event::Disarmed);
        }
    }

    pub fn reset_latches(&mut self, emit: &mut impl FnMut(Event)) {
        for state in &mut self.schedule.inputs {
            state.reset(emit);
        }
    }

    pub fn start_walk_test(&mut self, emit: &mut impl FnMut(Event)) -> Result<(), Denied> {
        if self.config.is_none() {
            return Err(Denied::Blocked(self.config_blockers()));
        }
        self.walk_test_until_ms = Some(self.now_ms + u64::from(WALK_TEST_MS));
        for state in &mut self.schedule.inputs {
            state.forget_seen();
        }
        self.schedule.give_up_trial(emit);
        emit(Event::WalkTestStarted);
        Ok(())
    }

    pub fn end_walk_test(&mut self, emit: &mut impl FnMut(Event)) {
        if self.walk_test_until_ms.take().is_some() {
            emit(Event::WalkTestEnded);
        }
    }

    pub fn ask_trial(&mut self) -> Result<(), Denied> {
        self.require_no_blockers()?;
        if self.walk_test_until_ms.is_some() {
            return Err(Denied::WalkTest);
        }
        if let Some(at_ms) = self.schedule.trial_allowed_at_ms {
            return Err(Denied::TooSoon {
                wait_ms: self.ms_until(at_ms),
            });
        }
        self.schedule.ask_trial(self.now_ms);
        Ok(())
    }

    fn require_no_blockers(&self) -> Result<(), Denied> {
        match self.blockers() {
            blockers if blockers.is_empty() => Ok(()),
            blockers => Err(Denied::Blocked(blockers)),
        }
    }
}
