//! One alarm from trip to rescue, on a fresh unit, with its time stretched and squeezed for telling.

use std::sync::{Arc, LazyLock};

use super::office::Office;
use super::reception::Reception;
use crate::install::watch::Alert;
use crate::install::{UnitHistory, seconds};
use crate::service::unit::{Session, VirtualUnit, Wire};
use crate::signals::dsc::Mmsi;
use crate::unit::logic::{
    CALL_MS, CALLS_PER_ALARM, Channel, Condition, Config, Input, InputStatus, Keyword, PTT_TAIL_MS,
    Sensor,
};
use crate::unit::protocol::Command;
use crate::unit::simulator::Action;

/// The boat of every story, with a sensor for each condition and the starting delays.
pub static BOAT: LazyLock<Config> = LazyLock::new(|| {
    let mut config = Config::new(Mmsi::DEMO_OWN, Mmsi::DEMO_RECIPIENT);
    for &condition in Condition::ALL {
        let mut sensor = Sensor::new(condition);
        sensor.name = sensor_name(condition).parse().unwrap_or_default();
        config = config.with_sensor(input_of(condition), sensor);
    }
    config
});

const SILENCE_SHOWN_MS: u64 = 3_600_000;
/// Help arrives between the second call and the third.
const RESCUE_MS: u64 = 480_000;
/// Longer than any sensor takes to clear.
const CLEARING_MS: u64 = 90_000;
const SEEK_STEP_S: f64 = 0.1;

pub fn sensor_name(condition: Condition) -> &'static str {
    match condition {
        Condition::Fire => "Smoke detector",
        Condition::Flooding => "Bilge float",
        Condition::Collision => "Shock sensor",
        Condition::Grounding => "Keel switch",
        Condition::Listing => "Tilt switch",
        Condition::Sinking => "High water float",
        Condition::Adrift => "Mooring switch",
        Condition::Undesignated => "Gas detector",
    }
}

fn input_of(condition: Condition) -> Input {
    Input::ALL[condition.index()]
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Beat {
    /// Before the trouble.
    Calm,
    Trip,
    Delay,
    Call,
    /// The call has arrived, whether or not it could be read.
    Ring,
    /// The harbor watch has named the boat.
    Named,
    /// For a repeat.
    Wait,
    Rescue,
    /// The trouble is mended, and the unit reset.
    Safe,
    /// No call was read, so nobody comes.
    Silence,
}

/// How a story stands, for drawing.
#[derive(Clone, Debug)]
pub struct Moment {
    pub condition: Condition,
    pub beat: Beat,
    /// How much of the beat has passed, 0 to 1.
    pub progress: f32,
    /// Real seconds since the trouble began.
    pub trouble_s: f32,
    /// The unit's clock.
    pub now_s: f64,
    /// As the unit reports it over its serial line.
    pub input: Option<InputStatus>,
    /// A call is due, but the channel is busy.
    pub is_held_back: bool,
    pub history: UnitHistory,
    /// The latest call.
    pub reception: Option<Arc<Reception>>,
    /// How many calls have gone out.
    pub calls: u8,
    /// What the harbor watch made of them.
    pub alert: Option<Alert>,
}

impl Moment {
    pub fn is_ringing(&self) -> bool {
        let reception = self.reception.as_deref();
        self.beat == Beat::Ring && reception.and_then(Reception::radio_caller).is_some()
    }
}

pub struct Story {
    session: Session<VirtualUnit>,
    condition: Condition,
    seed: u64,
    is_busy: bool,
    noise: f32,
    beat: Beat,
    /// The beat's real length, and how much of it has passed.
    length_s: f64,
    elapsed_s: f64,
    /// The stretch of the unit's time that the beat covers.
    from_ms: u64,
    covers_ms: u64,
    trouble_s: f64,
    calls: u8,
    reception: Option<Arc<Reception>>,
    office: Office,
    was_named: bool,
}

impl Story {
    pub fn new(condition: Condition, first: Beat, seed: u64) -> Self {
        let mut session = Session::new(VirtualUnit::default());
        session
            .run(Command::Write(BOAT.clone()))
            .expect("a fresh virtual unit takes a lawful boat");
        let mut story = Self {
            session,
            condition,
            seed,
            is_busy: false,
            noise: 0.0,
            beat: first,
            length_s: 0.0,
            elapsed_s: 0.0,
            from_ms: 0,
            covers_ms: 0,
            trouble_s: 0.0,
            calls: 0,
            reception: None,
            office: Office::default(),
            was_named: false,
        };
        story.begin(first);
        story
    }

    pub fn set_busy(&mut self, is_busy: bool) {
        if std::mem::replace(&mut self.is_busy, is_busy) != is_busy {
            let channel = if is_busy {
                Channel::Busy
            } else {
                Channel::Free
            };
            self.session.wire.act(Action::Channel(channel));
        }
    }

    /// The latest call is decoded again, so that the slider has an effect at once.
    pub fn set_noise(&mut self, noise: f32) {
        if std::mem::replace(&mut self.noise, noise) != noise {
            self.reception = self.reception.take().map(|it| it.with_noise(noise).into());
        }
    }

    /// Real seconds for which nothing has been left to tell, or the call has been held back.
    pub fn stalled_s(&self) -> f64 {
        if matches!(self.beat, Beat::Safe | Beat::Silence) || self.is_held_back() {
            (self.elapsed_s - self.length_s).max(0.0)
        } else {
            0.0
        }
    }

    fn is_waiting(&self) -> bool {
        matches!(self.beat, Beat::Delay | Beat::Wait)
    }

    fn is_held_back(&self) -> bool {
        self.is_waiting() && self.is_busy && self.elapsed_s >= self.length_s
    }

    fn progress(&self) -> f64 {
        (self.elapsed_s / self.length_s).min(1.0)
    }

    /// Goes to a time on the unit's clock, or as near as the story gets. The way back is a retelling.
    pub fn seek(&mut self, at_s: f64) {
        if at_s < self.session.wire.now_s() {
            let noise = self.noise;
            *self = Self::new(self.condition, Beat::Trip, self.seed);
            self.noise = noise;
        }
        while self.session.wire.now_s() < at_s && self.stalled_s() == 0.0 {
            self.advance(SEEK_STEP_S);
        }
    }

    pub fn advance(&mut self, real_s: f64) {
        self.elapsed_s += real_s;
        self.trouble_s += if self.beat == Beat::Calm { 0.0 } else { real_s };
        // Past its time, a wait goes on at true speed until the unit sends.
        let mut covered_ms = self.covers_ms as f64 * self.progress();
        if self.is_waiting() {
            covered_ms += (self.elapsed_s - self.length_s).max(0.0) * 1000.0;
        }
        let unit = &mut self.session.wire;
        unit.run_to_call((self.from_ms + covered_ms as u64).saturating_sub(unit.now_ms()));
        if let Some(call) = unit.take_call() {
            self.calls += 1;
            let seed = self.seed * u64::from(CALLS_PER_ALARM) + u64::from(self.calls);
            self.reception = Some(Reception::new(&call, self.noise, seed).into());
            self.begin(Beat::Call);
        } else if self.progress() == 1.0 {
            match self.beat {
                Beat::Calm => self.begin(Beat::Trip),
                Beat::Trip => self.begin(Beat::Delay),
                Beat::Call => self.begin(Beat::Ring),
                Beat::Ring | Beat::Named => self.begin(self.after_call()),
                Beat::Rescue => self.begin(Beat::Safe),
                Beat::Delay | Beat::Wait | Beat::Safe | Beat::Silence => {}
            }
        }
    }

    /// Somebody comes only if the watch raised an alert, and nobody is quicker than the first repeat.
    fn after_call(&self) -> Beat {
        match self.office.alert() {
            Some(_) if !self.was_named => Beat::Named,
            Some(_) if self.calls > 1 => Beat::Rescue,
            _ if self.calls < CALLS_PER_ALARM => Beat::Wait,
            _ => Beat::Silence,
        }
    }

    /// What happens aboard and ashore as a beat begins.
    fn act(&mut self, beat: Beat) {
        let (unit, input) = (&mut self.session.wire, input_of(self.condition));
        match beat {
            Beat::Trip => unit.act(Action::Trip(input)),
            Beat::Ring => {
                if let Some(heard) = self.reception.as_ref().and_then(|it| it.ours.as_ref()) {
                    self.office.hear(heard, unit.now_s());
                }
            }
            Beat::Named => self.was_named = true,
            Beat::Rescue => self.office.acknowledge(unit.now_s()),
            Beat::Safe => {
                unit.act(Action::Clear(input));
                unit.run_for(CLEARING_MS);
                unit.act(Action::PressReset);
            }
            Beat::Calm | Beat::Delay | Beat::Call | Beat::Wait | Beat::Silence => {}
        }
    }

    fn begin(&mut self, beat: Beat) {
        self.act(beat);
        let is_first_call = self.calls == 1;
        let call_ms = u64::from(CALL_MS + PTT_TAIL_MS) + 1;
        (self.length_s, self.covers_ms) = match beat {
            Beat::Calm => (4.0, 0),
            Beat::Trip => (2.5, 0),
            Beat::Delay => {
                let delay_ms = Sensor::new(self.condition).set_delay_ms;
                let length_s = seconds(delay_ms.into()).clamp(2.0, 4.0);
                (length_s, delay_ms.into())
            }
            Beat::Call => (if is_first_call { 3.5 } else { 1.4 }, call_ms),
            Beat::Ring => (if is_first_call { 5.0 } else { 2.6 }, 0),
            Beat::Named => (4.5, 0),
            Beat::Rescue => (8.0, RESCUE_MS),
            Beat::Safe => (2.5, SILENCE_SHOWN_MS / 2),
            Beat::Wait => {
                let wait_ms = self.input().and_then(|it| it.next_call_ms);
                (1.5, wait_ms.unwrap_or(0).into())
            }
            Beat::Silence => (5.0, SILENCE_SHOWN_MS),
        };
        (self.beat, self.elapsed_s, self.from_ms) = (beat, 0.0, self.session.wire.now_ms());
    }

    fn input(&mut self) -> Option<InputStatus> {
        let status = self.session.status().ok()?;
        status.input(input_of(self.condition)).copied()
    }

    pub fn moment(&mut self) -> Moment {
        let mut history = self.session.wire.history().clone();
        if let Some(last_call_s) = history.calls.last().map(|call| call.seconds.end) {
            // Room for the silence, so that the timeline keeps its shape as that passes.
            history.extend_to(last_call_s + seconds(SILENCE_SHOWN_MS) + 1.0);
        }
        Moment {
            condition: self.condition,
            beat: self.beat,
            progress: self.progress() as f32,
            trouble_s: self.trouble_s as f32,
            now_s: self.session.wire.now_s(),
            input: self.input(),
            is_held_back: self.is_held_back(),
            history,
            reception: self.reception.clone(),
            calls: self.calls,
            alert: self.office.alert().cloned(),
        }
    }
}
