//! The whole unit: what it senses and is told comes in, events and PTT go out.

mod orders;
mod showing;

use super::channel::Listener;
use super::config::{Config, Sensor};
use super::event::Event;
use super::gps::{Fix, GpsReport};
use super::input::{Circuit, Input, Reading};
use super::input_state::{InputContext, InputState};
use super::keyword::{Set, keywords};
use super::limits::INPUT_COUNT;
use super::persistent_state::{Arming, PersistentState};
use super::position::Position;
use super::rules::Rules;
use super::schedule::Schedule;
use super::status::{Blocker, Channel, Fault};
use super::tuning::Tuning;

keywords! {
    pub enum Kind {
        /// It can key a radio.
        Real = "real", "real unit";
        /// It has no radio, so it needs no attestation and takes the demo identities.
        Virtual = "virtual", "virtual unit";
    }
}

/// All that a board reads at one moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Senses {
    /// By [`Input::index`].
    pub circuits: [Circuit; INPUT_COUNT],
    /// For showing only. `None` is open.
    pub ohms: [Option<u32>; INPUT_COUNT],
    /// Other stations only: a line that follows the board's own transmitter must be masked.
    pub channel: Channel,
    pub is_moored: bool,
    pub is_reset_pressed: bool,
    pub gps: GpsReport,
}

/// Why a unit won't do as it is told.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Denied {
    Blocked(Set<Blocker>),
    WalkTest,
    TooSoon { wait_ms: u32 },
}

#[derive(Clone, Debug)]
pub(crate) struct Unit {
    kind: Kind,
    config: Option<Config>,
    now_ms: u64,
    boot: u32,
    arming: Arming,
    is_under_way: bool,
    was_reset_pressed: bool,
    centre: Option<Position>,
    walk_test_until_ms: Option<u64>,
    /// The fault stands until a configuration is written, so that someone sees it.
    pub is_memory_damaged: bool,
    memory_fault: Option<Fault>,
    listener: Listener,
    schedule: Schedule,
}

impl Unit {
    /// A unit at time 0, with what it had stored. A new virtual unit stands at its mooring, and
    /// arms once it is configured; a new real one waits to be commissioned.
    pub fn start(
        kind: Kind,
        config: Option<Config>,
        persistent: Option<PersistentState>,
        rules: Rules,
        seed: u32,
    ) -> Self {
        let persistent = persistent.unwrap_or_else(|| match kind {
            Kind::Real => PersistentState::default(),
            Kind::Virtual => PersistentState {
                arming: Arming::Wanted,
                is_channel_proven: true,
                ..PersistentState::default()
            },
        });
        Self {
            kind,
            config,
            now_ms: 0,
            boot: persistent.boots.saturating_add(1),
            arming: persistent.arming,
            is_under_way: persistent.was_under_way,
            // A button that is stuck down must not reset the latches at each start.
            was_reset_pressed: true,
            centre: persistent.centre,
            walk_test_until_ms: None,
            is_memory_damaged: persistent.is_memory_damaged,
            memory_fault: None,
            listener: Listener::new(persistent.is_channel_proven, seed ^ persistent.boots),
            schedule: Schedule::after_restart(&persistent, rules),
        }
    }

    pub fn persistent(&self) -> PersistentState {
        PersistentState {
            boots: self.boot,
            arming: self.arming,
            was_under_way: self.is_under_way,
            is_channel_proven: self.listener.is_proven,
            has_called: self.schedule.has_called,
            is_trial_recent: self.schedule.trial_allowed_at_ms.is_some(),
            is_memory_damaged: self.is_memory_damaged,
            centre: self.centre,
            series: self.schedule.inputs.each_ref().map(|state| state.series),
            tuning: self.tuning(),
            started_at_unix_s: None,
        }
    }

    pub fn config(&self) -> Option<&Config> {
        self.config.as_ref()
    }

    pub fn tuning(&self) -> Tuning {
        self.schedule.tuning
    }

    pub fn boot(&self) -> u32 {
        self.boot
    }

    pub fn is_keyed(&self) -> bool {
        self.schedule.is_keyed()
    }

    pub fn step(&mut self, now_ms: u64, senses: &Senses, emit: &mut impl FnMut(Event)) {
        self.now_ms = now_ms;
        self.listener
            .step(now_ms, senses.channel, &self.schedule.rules, emit);
        let was_watching = self.is_watching();
        self.follow_controls(senses, emit);
        self.read_inputs(senses, was_watching, emit);
        let is_watching = self.is_watching();
        self.schedule
            .step(now_ms, &self.listener, is_watching, emit);
    }

    fn follow_controls(&mut self, senses: &Senses, emit: &mut impl FnMut(Event)) {
        self.disarm_if_unfit(emit);
        let was_under_way = core::mem::replace(&mut self.is_under_way, !senses.is_moored);
        if self.is_under_way {
            self.disarm(emit);
        } else if was_under_way {
            self.arming = Arming::Wanted;
        }
        if self.arming == Arming::Wanted {
            // If it is blocked, the status says why, and the next step tries again.
            _ = self.arm(emit);
        }
        if self.arming == Arming::Armed {
            self.centre = self.centre.or(senses.gps.steady_position);
        }
        let was_pressed = core::mem::replace(&mut self.was_reset_pressed, senses.is_reset_pressed);
        if senses.is_reset_pressed && !was_pressed {
            self.reset_latches(emit);
        }
        if self
            .walk_test_until_ms
            .is_some_and(|until_ms| until_ms <= self.now_ms)
        {
            self.end_walk_test(emit);
        }
    }

    /// It arms again by itself once it has a configuration that it may use.
    fn disarm_if_unfit(&mut self, emit: &mut impl FnMut(Event)) {
        if self.arming == Arming::Armed && !self.config_blockers().is_empty() {
            self.disarm(emit);
            self.arming = Arming::Wanted;
        }
    }

    fn read_inputs(&mut self, senses: &Senses, was_watching: bool, emit: &mut impl FnMut(Event)) {
        let is_watching = self.is_watching();
        for (input, state) in Input::ALL.into_iter().zip(&mut self.schedule.inputs) {
            let config = self.config.as_ref();
            let Some((config, sensor)) = config.and_then(|it| Some((it, it.sensor(input)?))) else {
                state.step_unused(self.now_ms, emit);
                continue;
            };
            let reading = read(
                sensor,
                senses.circuits[input.index()],
                senses.gps.fix,
                self.centre,
            );
            let context = |is_watching| InputContext {
                sensor,
                rearm_s: config.rearm_s,
                is_watching,
            };
            // The time up to now counts only if the unit was watching all through it.
            state.step(
                self.now_ms,
                reading,
                context(was_watching && is_watching),
                emit,
            );
            if self.walk_test_until_ms.is_some() {
                state.note_seen();
            }
        }
    }

    /// When the next step is needed, if nothing that it senses changes before then.
    pub fn deadline_ms(&self) -> Option<u64> {
        let inputs = self
            .duties()
            .map(|(_, state, context)| state.deadline_ms(context));
        let unused = Input::ALL
            .into_iter()
            .filter(|&input| self.config().is_none_or(|it| it.sensor(input).is_none()))
            .map(|input| self.schedule.inputs[input.index()].unused_deadline_ms());
        let others = [
            self.walk_test_until_ms,
            self.listener.deadline_ms(),
            self.schedule
                .deadline_ms(self.now_ms, &self.listener, self.is_watching()),
        ];
        inputs.chain(unused).chain(others).flatten().min()
    }

    fn duties(&self) -> impl Iterator<Item = (Input, &InputState, InputContext<'_>)> {
        let is_watching = self.is_watching();
        self.config.iter().flat_map(move |config| {
            config.inputs().map(move |(input, sensor)| {
                let context = InputContext {
                    sensor,
                    rearm_s: config.rearm_s,
                    is_watching,
                };
                (input, &self.schedule.inputs[input.index()], context)
            })
        })
    }

    fn is_watching(&self) -> bool {
        self.arming == Arming::Armed && self.walk_test_until_ms.is_none()
    }

    /// The count of the call that is about to be keyed has been stored, at `now_ms`.
    pub fn confirm_keying(&mut self, now_ms: u64) {
        self.schedule.restart_lead(now_ms);
    }

    /// The count could not be stored at once, so the call is not made yet.
    pub fn cancel_keying(&mut self) {
        self.schedule.uncount();
    }

    /// Keeps the next try as far off as a next call would be.
    pub fn postpone_calls(&mut self) {
        self.schedule.keep_quiet(self.now_ms);
    }

    /// The board has not read the channel for a while, up to `now_ms`.
    pub fn listen_again(&mut self, now_ms: u64) {
        self.listener.restart_wait(now_ms);
    }

    pub fn note_memory(&mut self, works: bool, emit: &mut impl FnMut(Event)) {
        let fault = (!works || self.is_memory_damaged).then_some(Fault::Memory);
        Event::for_fault_change(self.memory_fault, fault, None, emit);
        self.memory_fault = fault;
    }
}

fn read(sensor: &Sensor, circuit: Circuit, fix: Fix, centre: Option<Position>) -> Reading {
    let Some(radius_m) = sensor.gps_radius_m else {
        return circuit.reading(sensor.contact, sensor.supervision);
    };
    match (fix, centre) {
        (Fix::Rough { position, error_m }, Some(centre))
            if centre.metres_to(position) > (radius_m + u32::from(error_m)) as f32 =>
        {
            Reading::Tripped
        }
        (Fix::Lost | Fix::Rough { .. }, _) => Reading::FixLost,
        (Fix::Jumping, _) => Reading::FixJumping,
        (Fix::At(_), None) => Reading::Waiting,
        (Fix::At(here), Some(centre)) if centre.metres_to(here) > radius_m as f32 => {
            Reading::Tripped
        }
        (Fix::At(_), Some(_)) => Reading::Clear,
    }
}
