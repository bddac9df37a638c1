//! An installer at a simulated boat, with the job open and the unit connected.

use ch70::internal::install::{Evidence, Job, Sighting, Template};
use ch70::internal::unit::logic::{Attested, Channel, Input, Kind};
use ch70::internal::unit::protocol::{Command, Outcome};
use ch70::internal::unit::simulator::{Action, Happening, Setup, Simulator};
use jiff::SignedDuration;
use jiff::civil::{DateTime, date};

pub const FLOAT: Input = Input::ALL[0];
pub const HIGH_WATER: Input = Input::ALL[1];
pub const CIRCLE: Input = Input::ALL[3];

pub struct Visit {
    pub unit: Simulator,
    pub name: &'static str,
    pub kind: Kind,
    pub job: Job,
    pub evidence: Evidence,
}

/// Two floats, a smoke loop and a GPS radius. The identities are invented.
pub fn yacht() -> Job {
    let mut job = Template::ALL[1].job();
    job.vessel = "Kittiwake".into();
    (job.mmsi, job.call_to) = ("338000001".into(), "003380002".into());
    job.attested = Attested {
        one_watt: true,
        channel_70: true,
    };
    job
}

/// A unit that can key a radio, and has seen its squelch line work.
pub fn real_unit(setup: Setup) -> Simulator {
    let kind = Kind::Real;
    let mut unit = Simulator::blank(Setup { kind, ..setup });
    for channel in [Channel::Busy, Channel::Free] {
        unit.apply(Action::Channel(channel));
        unit.run_until(unit.now_ms() + 1_000);
    }
    unit
}

impl Visit {
    pub fn written(setup: Setup) -> Self {
        let mut visit = Self {
            unit: real_unit(setup),
            name: "model-1 0042",
            kind: Kind::Real,
            job: yacht(),
            evidence: Evidence::default(),
        };
        visit.write().wait(15);
        visit
    }

    pub fn commissioned() -> Self {
        let mut visit = Self::written(Setup::default());
        visit.finish();
        visit
    }

    pub fn finish(&mut self) -> &mut Self {
        self.walk(&Input::ALL[..3]).tell(Command::Arm).trial();
        self.wait(20)
    }

    pub fn now(&self) -> DateTime {
        let start = date(2026, 5, 1).at(9, 0, 0, 0);
        start + SignedDuration::from_secs(self.unit.now_ms() as i64 / 1000)
    }

    /// Lets time pass, then looks at the unit as the window does.
    pub fn wait(&mut self, seconds: u64) -> &mut Self {
        let happenings = self.unit.run_until(self.unit.now_ms() + seconds * 1000);
        let telemetry = match self.unit.command(Command::Telemetry) {
            Ok(Outcome::Telemetry(telemetry)) => Some(telemetry),
            _ => None,
        };
        let sighting = Sighting {
            at: self.now(),
            unit: self.name,
            firmware: "9.8.7",
            kind: self.kind,
            config: self.unit.config(),
            status: &self.unit.status().unwrap(),
            telemetry: telemetry.as_ref(),
        };
        for timed in happenings {
            let event = match timed.what {
                Happening::Unit(event) => event,
                Happening::Call(call) => ch70::internal::unit::logic::Event::Call(call.cause),
                _ => continue,
            };
            self.evidence.on_unit(&mut self.job, &sighting, event);
        }
        self.evidence.observe(&mut self.job, &sighting);
        self
    }

    pub fn tell(&mut self, command: Command) -> &mut Self {
        self.unit.command(command).unwrap();
        self.wait(1)
    }

    pub fn act(&mut self, action: Action) -> &mut Self {
        self.unit.apply(action);
        self.wait(1)
    }

    pub fn write(&mut self) -> &mut Self {
        self.tell(Command::Write(self.job.config().unwrap()))
    }

    pub fn walk(&mut self, inputs: &[Input]) -> &mut Self {
        self.tell(Command::StartWalkTest);
        for &input in inputs {
            self.act(Action::Trip(input)).act(Action::Clear(input));
        }
        self.tell(Command::EndWalkTest)
    }

    /// The recipient says that it rang.
    pub fn trial(&mut self) -> &mut Self {
        let to = self.job.call_to.parse().unwrap();
        self.tell(Command::Trial { to }).wait(3);
        self.job.results.trial.as_mut().unwrap().radio_rang = Some(true);
        self
    }

    pub fn hand_over(&mut self) -> &mut Self {
        self.job.hand_over(self.now());
        self
    }
}
