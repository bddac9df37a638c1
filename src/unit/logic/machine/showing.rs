//! What a unit shows.

use super::{Kind, Senses, Unit};
use crate::unit::logic::input_state::InputState;
use crate::unit::logic::{
    Arming, Blocker, Channel, Config, Fault, INPUT_COUNT, Lamp, Set, Status, Telemetry,
};

impl Unit {
    pub(super) fn config_blockers(&self) -> Set<Blocker> {
        let on_air = self.config.as_ref().filter(|_| self.kind == Kind::Real);
        let is_unattested =
            |config: &Config| !(config.attested.one_watt && config.attested.channel_70);
        Set::EMPTY
            .with_if(self.config.is_none(), Blocker::NotConfigured)
            .with_if(
                on_air.is_some_and(Config::has_demo_identity),
                Blocker::DemoIdentity,
            )
            .with_if(on_air.is_some_and(is_unattested), Blocker::NotAttested)
    }

    pub(super) fn blockers(&self) -> Set<Blocker> {
        self.config_blockers()
            .with_if(self.is_under_way, Blocker::UnderWay)
            .with_if(
                self.listener.channel() == Channel::Unknown,
                Blocker::ChannelUnknown,
            )
            .with_if(!self.listener.is_proven, Blocker::ChannelUnproven)
    }

    fn faults(&self) -> Set<Fault> {
        self.schedule
            .inputs
            .iter()
            .map(|state| state.reading().fault())
            .chain([self.listener.fault(), self.memory_fault])
            .flatten()
            .collect()
    }

    pub(super) fn ms_until(&self, time_ms: u64) -> u32 {
        time_ms.saturating_sub(self.now_ms) as u32
    }

    pub fn status(&self, config_crc: Option<u32>) -> Status {
        let mut inputs = [None; INPUT_COUNT];
        for (input, state, context) in self.duties() {
            let next_call_at_ms = self
                .schedule
                .next_call_at_ms(input)
                .filter(|_| context.is_watching);
            let next_call_ms = next_call_at_ms.map(|at_ms| self.ms_until(at_ms));
            let outlook = state.outlook(self.now_ms, self.schedule.due_ms(input), context);
            inputs[input.index()] = Some(state.status(context, next_call_ms, outlook));
        }
        Status {
            boot: self.boot,
            uptime_ms: self.now_ms,
            config_crc,
            armed: self.arming == Arming::Armed,
            moored: !self.is_under_way,
            channel: self.listener.channel(),
            keyed: self.is_keyed(),
            walk_test_ms: self
                .walk_test_until_ms
                .map(|until_ms| self.ms_until(until_ms)),
            trial_wait_ms: self.ms_until(self.schedule.trial_allowed_at_ms.unwrap_or(0)),
            blockers: self.blockers(),
            faults: self.faults(),
            inputs,
        }
    }

    /// Without the clock and the tone, which are the runtime's.
    pub fn telemetry(&self, senses: &Senses) -> Telemetry {
        Telemetry {
            ohms: senses.ohms,
            walk: self.schedule.inputs.each_ref().map(|state| state.walk),
            fix: senses.gps.fix,
            is_steady: senses.gps.steady_position.is_some(),
            center: self.centre,
            gps_baud: senses.gps.baud,
            clock: None,
            tone_ms: None,
            tuning: Some(self.tuning()),
        }
    }

    pub fn lamp(&self) -> Lamp {
        match self.arming {
            _ if self.walk_test_until_ms.is_some() => Lamp::WalkTest,
            _ if self.schedule.inputs.iter().any(InputState::is_set) => Lamp::Alarm,
            _ if !self.faults().is_empty() => Lamp::Fault,
            // The owner has set the switch to moored, and must see that it didn't take.
            Arming::Wanted => Lamp::Fault,
            Arming::Armed if self.status(None).is_ready() => Lamp::Armed,
            Arming::Armed => Lamp::Fault,
            Arming::Disarmed => Lamp::Off,
        }
    }
}
