//! A simulated boat that tests drive like a timetable, in seconds.

use ch70::internal::signals::dsc::Mmsi;
use ch70::internal::unit::logic::{
    Attested, Cause, Condition, Config, Event, Input, InputStatus, Sensor, Status, Telemetry,
};
use ch70::internal::unit::protocol::{Command, LinkError, Outcome, Refusal};
use ch70::internal::unit::simulator::{Action, Happening, Simulator, Timed};

pub const ONE: Input = Input::ALL[0];
pub const TWO: Input = Input::ALL[1];

/// The demo identities, with these sensors on inputs 1, 2 and so on.
pub fn config(sensors: impl IntoIterator<Item = Sensor>) -> Config {
    let empty = Config::new(Mmsi::DEMO_OWN, Mmsi::DEMO_RECIPIENT);
    Input::ALL
        .into_iter()
        .zip(sensors)
        .fold(empty, |config, (input, sensor)| {
            config.with_sensor(input, sensor)
        })
}

pub fn flooding() -> Config {
    config([Sensor::new(Condition::Flooding)])
}

/// One that a real unit will arm with. The identities are invented.
pub fn for_real_unit(config: Config) -> Config {
    Config {
        mmsi: "338000001".parse().unwrap(),
        call_to: "366000002".parse().unwrap(),
        attested: Attested {
            one_watt: true,
            channel_70: true,
        },
        ..config
    }
}

pub struct Boat {
    pub unit: Simulator,
    history: Vec<Timed>,
}

impl From<Simulator> for Boat {
    fn from(unit: Simulator) -> Self {
        Self {
            unit,
            history: Vec::new(),
        }
    }
}

impl Boat {
    pub fn armed(config: &Config) -> Self {
        Simulator::armed(config).unwrap().into()
    }

    pub fn with(conditions: impl IntoIterator<Item = Condition>) -> Self {
        Self::armed(&config(conditions.into_iter().map(Sensor::new)))
    }

    pub fn at(&mut self, time_s: impl Into<f64>) -> &mut Self {
        self.history
            .extend(self.unit.run_until((time_s.into() * 1000.0).round() as u64));
        self
    }

    pub fn does(&mut self, action: Action) -> &mut Self {
        self.unit.apply(action);
        self.at(0)
    }

    pub fn told(&mut self, command: Command) -> &mut Self {
        self.unit.command(command).unwrap();
        self.at(0)
    }

    pub fn restarts(&mut self) -> &mut Self {
        self.does(Action::PowerOff).does(Action::PowerOn)
    }

    pub fn refusal(&mut self, command: Command) -> Refusal {
        match self.unit.command(command) {
            Err(LinkError::Refused(refusal)) => refusal,
            other => panic!("not refused: {other:?}"),
        }
    }

    pub fn status(&self) -> Status {
        self.unit.status().unwrap()
    }

    pub fn input(&self, input: Input) -> InputStatus {
        *self.status().input(input).unwrap()
    }

    pub fn log(&mut self) -> Vec<ch70::internal::unit::logic::LogEntry> {
        match self.unit.command(Command::Log) {
            Ok(Outcome::Log(log)) => log.into_iter().collect(),
            other => panic!("no log: {other:?}"),
        }
    }

    pub fn telemetry(&mut self) -> Telemetry {
        match self.unit.command(Command::Telemetry) {
            Ok(Outcome::Telemetry(telemetry)) => telemetry,
            other => panic!("no telemetry: {other:?}"),
        }
    }

    pub fn history(&self) -> &[Timed] {
        &self.history
    }

    /// When each call started, in seconds.
    pub fn starts(&self) -> Vec<f64> {
        let calls = self.history.iter().filter_map(Timed::call);
        calls.map(|call| call.start_ms as f64 / 1000.0).collect()
    }

    /// The input and the number of each call. A trial call is (0, 0).
    pub fn calls(&self) -> Vec<(u8, u8)> {
        let calls = self.history.iter().filter_map(Timed::call);
        calls
            .map(|call| match call.cause {
                Cause::Alarm { input, number } => (input.number(), number),
                Cause::Trial => (0, 0),
            })
            .collect()
    }

    pub fn numbers(&self) -> Vec<u8> {
        self.calls().into_iter().map(|(_, number)| number).collect()
    }

    /// Each time that `event` happened, in seconds.
    pub fn times_of(&self, event: Event) -> Vec<f64> {
        let matching = self
            .history
            .iter()
            .filter(|it| it.what == Happening::Unit(event));
        matching.map(|it| it.at_ms as f64 / 1000.0).collect()
    }
}
