//! Every problem of a configuration, each with the setting that it is about.

use core::ops::RangeInclusive;

use super::config::{Condition, Config, Sensor};
use super::input::Input;
use super::limits::{MAX_DELAY_S, MAX_RADIUS_M, MAX_REARM_S, MIN_RADIUS_M, MIN_REARM_S, Problem};
use crate::signals::dsc::alarm::{check_own, check_recipient};

const REARM_S: RangeInclusive<u32> = MIN_REARM_S..=MAX_REARM_S;
const RADIUS_M: RangeInclusive<u32> = MIN_RADIUS_M..=MAX_RADIUS_M;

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
    use crate::signals::dsc::alarm::IdentityError;
    use crate::unit::logic::config::Condition;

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
