//! The whole unit: what it senses and is told comes in, events and PTT go out.

use super::channel::Listener;
use super::config::{Config, Sensor};
use super::event::Event;
use super::gps::{Fix, GpsReport};
use super::input::{Circuit, Input, Reading};
use super::input_state::{Carryover, InputContext, InputState};
use super::keyword::{Set, keywords};
use super::limits::INPUT_COUNT;
use super::persistent_state::{Arming, PersistentState};
use super::position::Position;
use super::rules::{Rules, WALK_TEST_MS};
use super::schedule::Schedule;
use super::status::{Blocker, Channel, Fault, Lamp, Status};
use super::telemetry::Telemetry;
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

/// What a host can tell a unit. The runtime passes none of it on while the transmitter is keyed.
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

/// What a unit shows.
impl Unit {
    fn config_blockers(&self) -> Set<Blocker> {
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

    fn blockers(&self) -> Set<Blocker> {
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

    fn ms_until(&self, time_ms: u64) -> u32 {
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
