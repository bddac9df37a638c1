//! What both judges know of the boat: how each sensor stands, from what was done to it.

use ch70::internal::unit::logic::{Circuit, Config, Contact, Sensor, Supervision};
use ch70::internal::unit::simulator::{Action, GpsState};

pub const SECOND: u64 = 1_000;
pub const MINUTE: u64 = 60 * SECOND;

/// 80.179(e)(8): the least wait after an alarm's `calls`.
pub fn interval_ms(calls: u8) -> u64 {
    [0, 5 * SECOND, 15 * MINUTE][usize::from(calls.min(2))]
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum State {
    Clear,
    Tripped,
    /// A wire fault, or no fix.
    Faulty,
    #[default]
    Unused,
}

#[derive(Debug, Default)]
pub struct Boat {
    pub config: Option<Config>,
    is_tripped: [bool; 8],
    forced: [Option<Circuit>; 8],
    is_fix_lost: bool,
}

impl Boat {
    pub fn act(&mut self, action: Action) {
        match action {
            Action::Trip(input) => self.is_tripped[input.index()] = true,
            Action::Clear(input) => self.is_tripped[input.index()] = false,
            Action::Wire(input, circuit) => self.forced[input.index()] = circuit,
            Action::Gps(state) => self.is_fix_lost = state != GpsState::Good,
            _ => {}
        }
    }

    pub fn sensor(&self, index: usize) -> Option<&Sensor> {
        self.config.as_ref()?.sensors[index].as_ref()
    }

    /// Takes a new configuration. Returns the inputs between which a sensor may have moved.
    pub fn rewire(&mut self, config: Option<&Config>) -> Vec<usize> {
        let wiring = |boat: &Self, index| {
            boat.sensor(index)
                .map(|it| (it.condition, it.contact, it.supervision, it.gps_radius_m))
        };
        let before: [_; 8] = std::array::from_fn(|index| wiring(self, index));
        self.config = config.cloned();
        (0..8)
            .filter(|&index| before[index].is_none() || before[index] != wiring(self, index))
            .collect()
    }

    /// A GPS radius must have had its center since before it was first tripped.
    pub fn state(&self, index: usize) -> State {
        let Some(sensor) = self.sensor(index) else {
            return State::Unused;
        };
        let is_gps = sensor.gps_radius_m.is_some();
        let normal = match sensor.contact {
            Contact::NormallyOpen => Circuit::Open,
            Contact::NormallyClosed => Circuit::Short,
        };
        match (self.forced[index].filter(|_| !is_gps), sensor.supervision) {
            _ if is_gps && self.is_fix_lost => State::Faulty,
            (None, _) if self.is_tripped[index] => State::Tripped,
            (None, _) => State::Clear,
            (Some(_), Supervision::TwoResistors) => State::Faulty,
            (Some(circuit), _) if circuit != normal => State::Tripped,
            (Some(_), Supervision::None) => State::Clear,
            (Some(_), Supervision::OneResistor) => State::Faulty,
        }
    }
}
