//! Seeded random days on a boat, judged by the checker. The benchmark runs these too.

pub mod checker;

use ch70::dsc::Mmsi;
use ch70::link::Command;
use ch70::runtime::{Action, Happening, Setup, Simulator, Timed};
use ch70::unit::{Channel, Circuit, Condition, Config, Event, Input, Keyword, Rules, Sensor};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use checker::{Breach, Checker, require};

const MOVES: usize = 32;
/// Few enough that they often meet, and that a rewrite often moves a sensor between them.
const INPUTS: [Input; 3] = [Input::ALL[0], Input::ALL[1], Input::ALL[7]];

/// Runs one scenario. Returns how many calls were judged.
pub fn run(seed: u64, rules: Rules) -> Result<u64, Breach> {
    let mut scenario = Scenario::new(seed, rules);
    for _ in 0..MOVES {
        scenario.wait()?;
        scenario.make_a_move();
    }
    scenario.put_right_and_flood()?;
    Ok(scenario.checker.calls)
}

struct Scenario {
    random: Pcg32,
    unit: Simulator,
    checker: Checker,
    config: Config,
    /// The first breach that was seen while time stood still.
    verdict: Result<(), Breach>,
}

impl Scenario {
    fn new(seed: u64, rules: Rules) -> Self {
        let mut random = Pcg32::seed_from_u64(seed);
        let unit = Simulator::blank(Setup {
            serial: seed.to_string(),
            // It wraps within the first two hours.
            clock_start_ms: u32::MAX - random.random_range(0..7_200_000),
            clock_error_ppm: random.random_range(-1_990..=1_990),
            rules,
            ..Setup::default()
        });
        let config = Config::new(Mmsi::DEMO_OWN, Mmsi::DEMO_RECIPIENT);
        let mut scenario = Self {
            random,
            unit,
            checker: Checker::new(),
            config,
            verdict: Ok(()),
        };
        for input in &INPUTS[..2] {
            scenario.config.sensors[input.index()] = Some(scenario.any_sensor());
        }
        scenario.tell(Command::Write(scenario.config.clone()));
        scenario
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
    fn wait(&mut self) -> Result<(), Breach> {
        let now_ms = self.unit.now_ms();
        let deadline_ms = self
            .unit
            .next_deadline_ms()
            .unwrap_or(now_ms)
            .min(now_ms + 1_000_000);
        let until_ms = match self.random.random_range(0..10) {
            0..2 => now_ms + self.random.random_range(0..300),
            2..5 => now_ms + self.random.random_range(0..15_000),
            5 => (deadline_ms + self.random.random_range(0..3)).saturating_sub(1),
            6..8 => deadline_ms + self.random.random_range(0..1_000),
            8 => now_ms + self.random.random_range(880_000..920_000),
            _ => now_ms + self.random.random_range(0..3_600_000),
        };
        self.run_until(until_ms);
        self.verdict
    }

    fn run_until(&mut self, time_ms: u64) -> Vec<Timed> {
        let happened = self.unit.run_until(time_ms);
        self.verdict = self
            .verdict
            .and_then(|()| happened.iter().try_for_each(|it| self.checker.see(it)));
        happened
    }

    fn act(&mut self, action: Action) {
        self.unit.apply(action);
        self.catch_up();
    }

    fn tell(&mut self, command: Command) {
        let was_accepted = self.unit.command(command.clone()).is_ok();
        self.checker
            .told(self.unit.now_ms(), &command, was_accepted);
        let happened = self.catch_up();
        // The power may fail after a write has taken effect, so that the unit can't be asked.
        let is_configured =
            |it: &Timed| matches!(it.what, Happening::Unit(Event::Configured { .. }));
        if let (Command::Write(config), true) = (command, happened.iter().any(is_configured)) {
            self.checker.holds(self.unit.now_ms(), Some(&config));
        }
    }

    fn catch_up(&mut self) -> Vec<Timed> {
        let happened = self.run_until(0);
        if self.unit.next_deadline_ms().is_some() {
            self.checker.holds(self.unit.now_ms(), self.unit.config());
        }
        happened
    }

    fn make_a_move(&mut self) {
        let input = self.pick(&INPUTS);
        let action = match self.random.random_range(0..100) {
            0..24 => Action::Trip(input),
            24..38 => Action::Clear(input),
            38..42 => Action::Wire(
                input,
                self.pick(&[None, Some(Circuit::Open), Some(Circuit::Short)]),
            ),
            42..47 => Action::Channel(self.pick(&[Channel::Busy, Channel::Busy, Channel::Unknown])),
            47..59 => Action::Channel(Channel::Free),
            59..63 => Action::Moored(self.pick(&[true, true, true, false])),
            63..65 => Action::PressReset,
            65..69 => Action::PowerOff,
            69..71 => {
                let most = self.pick(&[300, 300, 20_000]);
                Action::PowerOffAfterBytes(self.random.random_range(0..most))
            }
            71..86 => Action::PowerOn,
            _ => return self.give_a_command(input),
        };
        self.act(action);
    }

    fn give_a_command(&mut self, input: Input) {
        let command = match self.random.random_range(0..28) {
            0..2 => Command::Disarm,
            2..8 => Command::Arm,
            8..11 => Command::Reset,
            11..13 => Command::StartWalkTest,
            13..16 => Command::EndWalkTest,
            16..21 => Command::Trial {
                to: self.config.call_to,
            },
            21 => Command::Erase,
            _ => Command::Write(self.changed_config(input)),
        };
        self.tell(command);
    }

    fn changed_config(&mut self, input: Input) -> Config {
        let other = self.pick(&INPUTS);
        match self.random.random_range(0..4) {
            0 => self.config.sensors.swap(input.index(), other.index()),
            1 => std::mem::swap(&mut self.config.mmsi, &mut self.config.call_to),
            _ => self.config.sensors[input.index()] = Some(self.any_sensor()),
        }
        self.config.clone()
    }

    /// Silence is lawful too, so this shows that no history leaves the unit deaf.
    fn put_right_and_flood(&mut self) -> Result<(), Breach> {
        self.act(Action::PowerOff);
        for input in INPUTS {
            self.act(Action::Clear(input));
            self.act(Action::Wire(input, None));
        }
        for action in [
            Action::Channel(Channel::Free),
            Action::Moored(true),
            Action::PowerOn,
        ] {
            self.act(action);
        }
        if self.unit.config().is_none() {
            self.tell(Command::Write(self.config.clone()));
        }
        self.tell(Command::Reset);
        self.tell(Command::Arm);
        let flood_ms = self.unit.now_ms() + 910_000;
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
        let latest_ms =
            [1_000, 7_000, 912_000, 1_817_000, 2_722_000].map(|after_ms| set_ms + after_ms);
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
