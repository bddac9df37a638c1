//! What a configuration may hold, and the reason for each thing that it may not.

use core::ops::RangeInclusive;

use super::config::{Condition, Config, Sensor};
use super::input::{INPUT_COUNT, Input};
use crate::signals::dsc::alarm::{IdentityError, check_own, check_recipient};

pub const MAX_NAME_CHARS: usize = 40;
/// For both the set and the clear delay.
pub const MAX_DELAY_S: u32 = 3_600;
pub const MIN_REARM_S: u32 = 900;
pub const MAX_REARM_S: u32 = 86_400;
/// Any closer, and a fix's own wander would trip it.
pub const MIN_RADIUS_M: u32 = 15;
pub const MAX_RADIUS_M: u32 = 5_000;

const REARM_S: RangeInclusive<u32> = MIN_REARM_S..=MAX_REARM_S;
const RADIUS_M: RangeInclusive<u32> = MIN_RADIUS_M..=MAX_RADIUS_M;

/// Why a unit won't take a setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Problem {
    #[error("the name has {0} characters; a unit stores at most {MAX_NAME_CHARS}")]
    NameTooLong(usize),
    #[error("a name is one line of text, with no tabs or control characters")]
    NameNotOneLine,
    #[error("the inputs are numbered 1 to {INPUT_COUNT}")]
    NoSuchInput,
    #[error(transparent)]
    Identity(#[from] IdentityError),
    #[error("the boat would call itself; use the MMSI of the radio that should ring")]
    CallsItself,
    #[error("the re-arm time must be {MIN_REARM_S} s (15 min) to {MAX_REARM_S} s (a day)")]
    RearmOutOfRange,
    #[error("there are no sensors; add at least one")]
    NoSensors,
    #[error("a delay must be 0 to {MAX_DELAY_S} s")]
    DelayOutOfRange,
    #[error("the GPS radius must be {MIN_RADIUS_M} to {MAX_RADIUS_M} m")]
    RadiusOutOfRange,
    #[error("a GPS radius can only report the condition adrift")]
    RadiusNotAdrift,
    #[error("only one input can use the GPS")]
    SecondRadius,
}

/// The setting that a [`Problem`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Mmsi,
    CallTo,
    Rearm,
    Sensors,
    SetDelay(Input),
    ClearDelay(Input),
    Radius(Input),
}

fn require(holds: bool, otherwise: Problem) -> Result<(), Problem> {
    if holds { Ok(()) } else { Err(otherwise) }
}

fn failures(
    checks: impl IntoIterator<Item = (Place, Result<(), Problem>)>,
) -> impl Iterator<Item = (Place, Problem)> {
    checks
        .into_iter()
        .filter_map(|(place, result)| Some((place, result.err()?)))
}

impl Sensor {
    /// What is wrong with this sensor alone, were it on `input`.
    pub fn problems(&self, input: Input) -> impl Iterator<Item = (Place, Problem)> + use<> {
        let delay = |ms| require(ms <= MAX_DELAY_S * 1000, Problem::DelayOutOfRange);
        let radius = self.gps_radius_m.map_or(Ok(()), |metres| {
            require(
                self.condition == Condition::Adrift,
                Problem::RadiusNotAdrift,
            )?;
            require(RADIUS_M.contains(&metres), Problem::RadiusOutOfRange)
        });
        failures([
            (Place::SetDelay(input), delay(self.set_delay_ms)),
            (Place::ClearDelay(input), delay(self.clear_delay_ms)),
            (Place::Radius(input), radius),
        ])
    }
}

impl Config {
    /// Every reason why a unit would refuse this.
    pub fn problems(&self) -> impl Iterator<Item = (Place, Problem)> {
        let recipient = check_recipient(self.call_to)
            .map_err(Problem::from)
            .and(require(self.call_to != self.mmsi, Problem::CallsItself));
        let rearm = require(REARM_S.contains(&self.rearm_s), Problem::RearmOutOfRange);
        let any_sensor = require(self.inputs().next().is_some(), Problem::NoSensors);
        let further_radii = self
            .inputs()
            .filter(|(_, sensor)| sensor.gps_radius_m.is_some())
            .skip(1)
            .map(|(input, _)| (Place::Radius(input), Problem::SecondRadius));
        failures([
            (Place::Mmsi, check_own(self.mmsi).map_err(Problem::from)),
            (Place::CallTo, recipient),
            (Place::Rearm, rearm),
            (Place::Sensors, any_sensor),
        ])
        .chain(
            self.inputs()
                .flat_map(|(input, sensor)| sensor.problems(input)),
        )
        .chain(further_radii)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signals::dsc::Mmsi;

    const ONE: Input = Input::ALL[0];

    fn problems_after(change: impl FnOnce(&mut Config)) -> Vec<(Place, Problem)> {
        let mut config = Config::new(Mmsi::DEMO_OWN, Mmsi::DEMO_RECIPIENT)
            .with_sensor(ONE, Sensor::new(Condition::Flooding));
        change(&mut config);
        config.problems().collect()
    }

    #[test]
    fn only_a_ship_may_call_and_only_one_station_be_called() {
        let mmsi = |text: &str| text.parse::<Mmsi>().unwrap();
        for group in ["036612345", "003660000", "009990000", "003669999"].map(mmsi) {
            let expected = [(Place::CallTo, IdentityError::Group(group).into())];
            assert_eq!(problems_after(|config| config.call_to = group), expected);
        }
        let coast = mmsi("003661234");
        assert_eq!(problems_after(|config| config.call_to = coast), []);
        let expected = [(Place::Mmsi, IdentityError::NotAShip(coast).into())];
        assert_eq!(problems_after(|config| config.mmsi = coast), expected);
        let expected = [(Place::CallTo, Problem::CallsItself)];
        assert_eq!(
            problems_after(|config| config.call_to = config.mmsi),
            expected
        );
    }

    #[test]
    fn each_limit_is_enforced_at_its_place() {
        let expected = [(Place::Rearm, Problem::RearmOutOfRange)];
        assert_eq!(problems_after(|config| config.rearm_s = 899), expected);
        let expected = [(Place::Sensors, Problem::NoSensors)];
        assert_eq!(problems_after(|config| config.sensors[0] = None), expected);

        let sensor = |condition, set_delay_ms, gps_radius_m| {
            let starting = Sensor::new(condition);
            Some(Sensor {
                set_delay_ms,
                gps_radius_m,
                ..starting
            })
        };
        let found = problems_after(|config| {
            config.sensors[0] = sensor(Condition::Fire, 3_600_001, Some(50));
            config.sensors[1] = sensor(Condition::Adrift, 3_600_000, Some(14));
        });
        let expected = [
            (Place::SetDelay(ONE), Problem::DelayOutOfRange),
            (Place::Radius(ONE), Problem::RadiusNotAdrift),
            (Place::Radius(Input::ALL[1]), Problem::RadiusOutOfRange),
            (Place::Radius(Input::ALL[1]), Problem::SecondRadius),
        ];
        assert_eq!(found, expected);
    }
}
