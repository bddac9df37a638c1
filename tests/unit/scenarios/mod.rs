//! Seeded random days on a boat, judged for calls too many and too few. The benchmark runs these too.

mod boat;
pub mod checker;
mod liveness;

use std::ops::Range;

use ch70::internal::signals::dsc::Mmsi;
use ch70::internal::unit::logic::{
    Cause, Channel, Circuit, Condition, Config, Event, Input, Keyword, Rules, Sensor, Tone, Tuning,
};
use ch70::internal::unit::protocol::{Command, LinkError};
use ch70::internal::unit::simulator::{
    Action, GpsState, Happening, MEMORY_BYTES, Setup, Simulator, Step, Timed,
};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use checker::{Breach, Checker, require};
use liveness::Liveness;

const MOVES: usize = 32;
/// Few enough that they often meet, and that a rewrite often moves a sensor between them.
const INPUTS: [Input; 3] = [Input::ALL[0], Input::ALL[1], Input::ALL[7]];
const GPS_INPUT: Input = INPUTS[2];
/// The longest in the STM32F411's datasheet.
const ERASE_MS: u32 = 800;

/// Ways to silence a sound unit behind the judges' backs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(dead_code, reason = "the benchmark runs sound units only")]
pub enum Sabotage {
    BlipRestartsRearmTime,
    LostFixRestartsRearmTime,
    WriteDisarms,
    FlippedBitDisarms,
    FlippedBitErasesJob,
    EraseJamsSquelch,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub calls: u64,
    /// Those whose absence would have been a breach.
    pub owed: u64,
}

pub fn run(seed: u64, rules: Rules, sabotage: Option<Sabotage>) -> Result<Tally, Breach> {
    let mut scenario = Scenario::new(seed, rules, sabotage);
    for _ in 0..MOVES {
        scenario.make_a_move();
        scenario.verdict?;
    }
    scenario.put_right_and_flood()?;
    Ok(Tally {
        calls: scenario.checker.calls,
        owed: scenario.liveness.calls_owed,
    })
}

struct Scenario {
    random: Pcg32,
    unit: Simulator,
    sabotage: Option<Sabotage>,
    checker: Checker,
    liveness: Liveness,
    slack_ms: u64,
    /// The one to write next.
    config: Config,
    held: Option<Config>,
    /// What a write may have left, while the power is off and the unit can't be asked.
    unconfirmed: Option<Option<Config>>,
    /// It has a GPS radius, and is never disarmed, so that the judges know its center.
    is_anchored: bool,
    has_flipped_a_bit: bool,
    /// The first breach.
    verdict: Result<(), Breach>,
}

impl Scenario {
    fn new(seed: u64, rules: Rules, sabotage: Option<Sabotage>) -> Self {
        let mut random = Pcg32::seed_from_u64(seed);
        let setup = Setup {
            serial: seed.to_string(),
            // It wraps within the first two hours.
            clock_start_ms: u32::MAX - random.random_range(0..7_200_000),
            clock_error_ppm: random.random_range(-1_990..=1_990),
            erase_ms: if random.random() { ERASE_MS } else { 0 },
            is_deaf_while_keyed: random.random(),
            rules,
            ..Setup::default()
        };
        // A start or a write may bring two erases together, and a third may follow.
        let slack_ms = 3 * u64::from(setup.erase_ms);
        let mut scenario = Self {
            is_anchored: random.random_ratio(1, 3),
            random,
            sabotage,
            checker: Checker::new(slack_ms, setup.is_deaf_while_keyed),
            liveness: Liveness::new(slack_ms),
            slack_ms,
            unit: Simulator::blank(setup),
            config: Config::new(Mmsi::DEMO_OWN, Mmsi::DEMO_RECIPIENT),
            held: None,
            unconfirmed: None,
            has_flipped_a_bit: false,
            verdict: Ok(()),
        };
        for input in &INPUTS[..2] {
            scenario.config.sensors[input.index()] = Some(scenario.any_sensor());
        }
        scenario.config.sensors[GPS_INPUT.index()] = scenario.is_anchored.then(|| Sensor {
            gps_radius_m: Some(50),
            ..Sensor::new(Condition::Adrift)
        });
        scenario.run_until(0);
        scenario.tell(Command::Write(scenario.config.clone()));
        scenario.run_until(10_000);
        match scenario.random.random_range(0..4) {
            0 => scenario.fill_the_bank(700..2_000),
            1 => {
                scenario.fill_the_bank(850..1_100);
                scenario.run_until(20_000);
                scenario.talk_just_after_a_trip(INPUTS[0]);
            }
            _ => {}
        }
        scenario
    }

    /// A restart goes on from the last bit that isn't blank, so this brings an erase near.
    fn fill_the_bank(&mut self, room_bytes: Range<usize>) {
        let room = self.random.random_range(room_bytes);
        self.act(Action::PowerOff);
        self.unit.flip_memory_bit(8 * (MEMORY_BYTES - room));
        self.act(Action::PowerOn);
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.random_range(0..choices.len())]
    }

    fn any_sensor(&mut self) -> Sensor {
        Sensor {
            contact: self.pick(Keyword::ALL),
            supervision: self.pick(Keyword::ALL),
            set_delay_ms: self.pick(&[0, 0, 700, 2_000, 10_000]),
            clear_delay_ms: self.pick(&[0, 4_000, 30_000]),
            latch: self.random.random(),
            ..Sensor::new(self.pick(Condition::ALL))
        }
    }

    /// Often to just about the unit's next deadline, where the races are.
    fn any_time_ms(&mut self) -> u64 {
        let now_ms = self.unit.now_ms();
        let deadline_ms = self
            .unit
            .next_deadline_ms()
            .unwrap_or(now_ms)
            .min(now_ms + 1_000_000);
        match self.random.random_range(0..10) {
            0..2 => now_ms + self.random.random_range(0..300),
            2..5 => now_ms + self.random.random_range(0..15_000),
            5 => (deadline_ms + self.random.random_range(0..3)).saturating_sub(1),
            6..8 => deadline_ms + self.random.random_range(0..1_000),
            8 => now_ms + self.random.random_range(880_000..920_000),
            _ => now_ms + self.random.random_range(0..3_600_000),
        }
    }

    fn play(&mut self, steps: &[Step], end_ms: u64) -> Vec<Timed> {
        let erases = self.unit.memory().erases();
        let happened = self.unit.play(steps, end_ms);
        for timed in &happened {
            self.verdict = self
                .verdict
                .and(self.checker.see(timed))
                .and(self.liveness.see(timed));
        }
        self.verdict = self.verdict.and(self.liveness.advance(self.unit.now_ms()));
        if self.unit.memory().erases() > erases {
            self.sabotage(Sabotage::EraseJamsSquelch);
        }
        happened
    }

    fn run_until(&mut self, time_ms: u64) -> Vec<Timed> {
        self.play(&[], time_ms)
    }

    fn act(&mut self, action: Action) {
        self.act_at(0, action);
    }

    fn act_at(&mut self, at_ms: u64, action: Action) {
        self.play(&[Step { at_ms, action }], at_ms);
        self.ask_what_it_holds();
    }

    fn tell(&mut self, command: Command) {
        let outcome = self.unit.command(command.clone());
        self.checker
            .told(self.unit.now_ms(), &command, outcome.is_ok());
        let happened = self.run_until(0);
        self.liveness.told(&command, outcome.is_ok());
        let written = match command {
            Command::Write(config) => Some(config),
            Command::Erase => None,
            _ => return,
        };
        // The power may fail after a write has taken effect, so that the unit can't be asked.
        let is_taken = |it: &Timed| {
            matches!(
                it.what,
                Happening::Unit(Event::Configured { .. } | Event::Erased)
            )
        };
        let is_cut = |it: &Timed| it.what == Happening::Action(Action::PowerOff);
        if outcome.is_ok() || happened.iter().any(is_taken) {
            self.holds(written);
            self.sabotage(Sabotage::WriteDisarms);
        } else if outcome.err() == Some(LinkError::Silent) && happened.iter().any(is_cut) {
            self.unconfirmed = Some(written);
        }
    }

    fn ask_what_it_holds(&mut self) {
        if self.unit.next_deadline_ms().is_some() {
            match self.unconfirmed.take() {
                Some(written) if written.as_ref() == self.unit.config() => self.holds(written),
                _ => self.expect(self.unit.config() == self.held.as_ref(), Breach::Forgetful),
            }
        }
    }

    fn holds(&mut self, config: Option<Config>) {
        if config != self.held {
            self.checker.holds(self.unit.now_ms(), config.as_ref());
            self.liveness.holds(config.as_ref());
            self.held = config;
        }
    }

    fn expect(&mut self, holds: bool, otherwise: Breach) {
        self.verdict = self.verdict.and(require(holds, otherwise));
    }

    /// Does the harm, if it is this scenario's, and keeps it from the judges.
    fn sabotage(&mut self, occasion: Sabotage) {
        if self.sabotage != Some(occasion) || self.unit.status().is_none_or(|it| it.keyed) {
            return;
        }
        match occasion {
            Sabotage::BlipRestartsRearmTime | Sabotage::LostFixRestartsRearmTime => {
                // A restart also delays a call that is due, which is another fault.
                let mut inputs = self
                    .unit
                    .status()
                    .into_iter()
                    .flat_map(|it| it.inputs)
                    .flatten();
                if inputs.all(|it| it.next_call_ms.is_none()) {
                    self.unit.apply(Action::PowerOff);
                    self.unit.apply(Action::PowerOn);
                }
            }
            Sabotage::WriteDisarms if self.unit.now_ms() < 10_000 => {}
            Sabotage::WriteDisarms | Sabotage::FlippedBitDisarms => {
                _ = self.unit.command(Command::Disarm)
            }
            Sabotage::FlippedBitErasesJob => _ = self.unit.command(Command::Erase),
            Sabotage::EraseJamsSquelch => self.unit.apply(Action::Channel(Channel::Busy)),
        }
        self.unit.run_until(0);
    }

    fn make_a_move(&mut self) {
        let (input, at_ms) = (self.pick(&INPUTS), self.any_time_ms());
        let action = match self.random.random_range(0..120) {
            0..24 => Action::Trip(input),
            24..38 => Action::Clear(input),
            38..42 => Action::Wire(
                input,
                self.pick(&[None, Some(Circuit::Open), Some(Circuit::Short)]),
            ),
            42..47 => Action::Channel(self.pick(&[Channel::Busy, Channel::Busy, Channel::Unknown])),
            47..59 => Action::Channel(Channel::Free),
            59..63 if self.is_anchored => Action::Gps(self.pick(&[
                GpsState::Good,
                GpsState::Good,
                GpsState::Lost,
                GpsState::Jumping,
            ])),
            59..63 => Action::Moored(self.pick(&[true, true, true, false])),
            63..65 => Action::PressReset,
            65..69 => Action::PowerOff,
            69..71 => {
                let most = self.pick(&[300, 300, 20_000]);
                Action::PowerOffAfterBytes(self.random.random_range(0..most))
            }
            71..86 => Action::PowerOn,
            other => {
                self.run_until(at_ms);
                return match other {
                    86..100 => self.give_a_command(input),
                    100..106 => self.blip_between_two_trips(input),
                    106..109 => self.flip_a_bit(),
                    109..113 => self.talk_just_after_a_trip(input),
                    113..117 => self.rewire_after_an_alarm(input),
                    _ => self.try_readiness(input),
                };
            }
        };
        self.act_at(at_ms, action);
    }

    /// A spell that is quiet but for short bounces, wire faults or lost fixes.
    fn blip_between_two_trips(&mut self, input: Input) {
        let (start, end, length_ms, occasion) = match self.random.random_range(0..3) {
            0 => (
                Action::Trip(input),
                Action::Clear(input),
                200,
                Sabotage::BlipRestartsRearmTime,
            ),
            _ if self.is_anchored && input == GPS_INPUT => (
                Action::Gps(GpsState::Lost),
                Action::Gps(GpsState::Good),
                7_000,
                Sabotage::LostFixRestartsRearmTime,
            ),
            _ => (
                Action::Wire(input, Some(Circuit::Open)),
                Action::Wire(input, None),
                500,
                Sabotage::BlipRestartsRearmTime,
            ),
        };
        self.act(Action::Trip(input));
        self.act_at(self.unit.now_ms() + 100_000, Action::Clear(input));
        for _ in 0..self.random.random_range(1..5) {
            let at_ms = self.unit.now_ms() + self.random.random_range(60_000..600_000);
            self.act_at(at_ms, start);
            self.act_at(at_ms + length_ms, end);
            self.sabotage(occasion);
        }
        self.act_at(self.unit.now_ms() + 60_000, Action::Trip(input));
    }

    /// Two writes, each before or after the re-arm time is over, and then a trip on any input.
    fn rewire_after_an_alarm(&mut self, input: Input) {
        self.act(Action::Trip(input));
        self.act_at(self.unit.now_ms() + 3_000_000, Action::Clear(input));
        let other = self.pick(&INPUTS);
        for changed in [input, other] {
            let wait_ms = self.pick(&[1_000, 600_000, 1_000_000]);
            self.run_until(self.unit.now_ms() + wait_ms);
            let config = self.changed_config(changed);
            self.tell(Command::Write(config));
        }
        self.act(Action::Trip(other));
    }

    /// One in a scenario, since two in one record are more than a unit can put right.
    fn flip_a_bit(&mut self) {
        if std::mem::replace(&mut self.has_flipped_a_bit, true) {
            return;
        }
        let image = self.unit.memory().image();
        let bank = self.random.random_range(0..2) * MEMORY_BYTES / 2;
        let mut bytes = image[bank..].chunks(64).take(MEMORY_BYTES / 128);
        let used = bytes
            .position(|chunk| chunk == [0xFF; 64])
            .map_or(MEMORY_BYTES / 2, |at| at * 64 + 64);
        self.unit
            .flip_memory_bit(8 * bank + self.random.random_range(0..8 * used));
        if self.random.random() {
            self.act(Action::PowerOff);
            self.act(Action::PowerOn);
        }
        self.sabotage(Sabotage::FlippedBitDisarms);
        self.sabotage(Sabotage::FlippedBitErasesJob);
    }

    /// A station starts up just as the unit stores an alarm and its call.
    fn talk_just_after_a_trip(&mut self, input: Input) {
        let now_ms = self.unit.now_ms();
        let sensor = self.held.as_ref().and_then(|it| it.sensor(input));
        let busy_ms = now_ms
            + sensor.map_or(0, |it| it.set_delay_ms.into())
            + self.random.random_range(0..1_200);
        let steps = [
            (now_ms, Action::Trip(input)),
            (busy_ms, Action::Channel(Channel::Busy)),
            (busy_ms + 3_000, Action::Channel(Channel::Free)),
        ];
        self.play(
            &steps.map(|(at_ms, action)| Step { at_ms, action }),
            busy_ms + 3_000,
        );
    }

    /// If the unit says that it is ready, a copy of it must call for a trip.
    fn try_readiness(&mut self, input: Input) {
        let sensor = self.unit.config().and_then(|it| it.sensor(input));
        let Some(sensor) = sensor.filter(|_| self.unit.status().is_some_and(|it| it.is_ready()))
        else {
            return;
        };
        let mut copy = self.unit.clone();
        for action in [
            Action::Trip(input),
            Action::Wire(input, None),
            Action::Channel(Channel::Free),
        ] {
            copy.apply(action);
        }
        // The other inputs' calls may go first.
        let happened = copy.run_until(copy.now_ms() + u64::from(sensor.set_delay_ms) + 30_000);
        let mut calls = happened.iter().filter_map(Timed::call);
        let is_sent =
            calls.any(|it| matches!(it.cause, Cause::Alarm { input: of, .. } if of == input));
        self.expect(is_sent || copy.status().is_none(), Breach::FalselyReady);
    }

    fn give_a_command(&mut self, input: Input) {
        let command = match self.random.random_range(0..34) {
            0..2 | 21 if self.is_anchored => Command::Arm,
            0..2 => Command::Disarm,
            2..8 => Command::Arm,
            8..11 => Command::Reset,
            11..13 => Command::StartWalkTest,
            13..16 => Command::EndWalkTest,
            16..21 => Command::Trial {
                to: self.config.call_to,
            },
            21 => Command::Erase,
            // With a longer lead, PTT would be on for more than the second that the judge allows.
            22..24 => Command::Tune(Tuning {
                ptt_lead_ms: self.random.random_range(50..=350),
                trim_ppm: 0,
            }),
            24..26 => Command::SetTime {
                unix_s: self.random.random_range(1_800_000_000..2_000_000_000),
            },
            26..28 => Command::Tone(Some(self.pick(Tone::ALL))),
            _ => Command::Write(self.changed_config(input)),
        };
        self.tell(command);
    }

    fn changed_config(&mut self, input: Input) -> Config {
        let other = self.pick(&INPUTS);
        match self.random.random_range(0..5) {
            _ if self.is_anchored && [input, other].contains(&GPS_INPUT) => {}
            0 => self.config.sensors.swap(input.index(), other.index()),
            2 if self.config.inputs().count() > 1 => self.config.sensors[input.index()] = None,
            1 => std::mem::swap(&mut self.config.mmsi, &mut self.config.call_to),
            _ => self.config.sensors[input.index()] = Some(self.any_sensor()),
        }
        self.config.clone()
    }

    /// No history may leave the unit deaf, or late.
    fn put_right_and_flood(&mut self) -> Result<(), Breach> {
        self.act(Action::PowerOff);
        for input in INPUTS {
            self.act(Action::Clear(input));
            self.act(Action::Wire(input, None));
        }
        for action in [
            Action::Channel(Channel::Free),
            Action::Moored(true),
            Action::Gps(GpsState::Good),
            Action::PowerOn,
        ] {
            self.act(action);
        }
        if self.unit.config().is_none() {
            self.tell(Command::Write(self.config.clone()));
        }
        self.tell(Command::Reset);
        self.tell(Command::Arm);
        let flood_ms = self.unit.now_ms() + 910_000 + self.slack_ms;
        self.run_until(flood_ms);

        let (input, sensor) = self
            .unit
            .config()
            .and_then(|it| it.inputs().next())
            .ok_or(Breach::Deaf)?;
        let set_ms = flood_ms + u64::from(sensor.set_delay_ms);
        self.act(Action::Trip(input));
        let happened = self.run_until(flood_ms + 7_200_000);
        let starts_ms: Vec<u64> = happened
            .iter()
            .filter_map(Timed::call)
            .map(|it| it.start_ms)
            .collect();
        let latest_ms = [1_000, 7_000, 912_000, 1_817_000, 2_722_000]
            .map(|after_ms| set_ms + after_ms + self.slack_ms);
        self.verdict?;
        require(
            starts_ms.len() == 5
                && starts_ms
                    .iter()
                    .zip(&latest_ms)
                    .all(|(start, latest)| start <= latest),
            Breach::Deaf,
        )
    }
}
