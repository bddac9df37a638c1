//! What an installer sets: who calls whom, and what is wired to each input.

use core::fmt;
use core::ops::Deref;
use core::str::FromStr;

use super::input::{Contact, Input, Supervision};
use super::keyword::keywords;
use super::limits::{INPUT_COUNT, MAX_NAME_CHARS, MIN_REARM_S, Problem};
use crate::signals::dsc::Mmsi;

/// A vessel's or a sensor's name: one line, with no space at either end. It may be empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Name(heapless::String<{ MAX_NAME_CHARS * char::MAX_LEN_UTF8 }>);

impl FromStr for Name {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self, Problem> {
        let text = text.trim();
        let too_long = Problem::NameTooLong(text.chars().count());
        if text.chars().nth(MAX_NAME_CHARS).is_some() {
            Err(too_long)
        } else if text.contains(char::is_control) {
            Err(Problem::NameNotOneLine)
        } else {
            text.try_into().map(Self).map_err(|_| too_long)
        }
    }
}

impl Deref for Name {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}

keywords! {
    /// The only conditions that may start a call: 47 CFR 80.179(e)(2).
    pub enum Condition {
        Fire = "fire", "Fire or explosion";
        Flooding = "flooding", "Flooding";
        Collision = "collision", "Collision";
        Grounding = "grounding", "Grounding";
        Listing = "listing", "Listing";
        Sinking = "sinking", "Sinking";
        Adrift = "adrift", "Disabled and adrift";
        Undesignated = "undesignated", "Undesignated";
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sensor {
    pub name: Name,
    pub condition: Condition,
    pub contact: Contact,
    pub supervision: Supervision,
    /// How much tripped time sets the alarm. With none, any pulse does.
    pub set_delay_ms: u32,
    /// How long the input must stay clear to end an alarm that doesn't latch.
    pub clear_delay_ms: u32,
    pub latch: bool,
    /// Trips beyond this distance from where the unit was armed. The terminal is then not read.
    pub gps_radius_m: Option<u32>,
}

impl Sensor {
    /// An unnamed, normally open contact with the starting delays for its condition.
    pub fn new(condition: Condition) -> Self {
        let (set_delay_s, clear_delay_s, latch) = match condition {
            Condition::Fire => (2, 30, true),
            Condition::Flooding | Condition::Undesignated => (10, 30, false),
            Condition::Sinking => (3, 30, false),
            Condition::Collision => (0, 30, true),
            Condition::Grounding | Condition::Listing => (30, 60, false),
            Condition::Adrift => (60, 60, false),
        };
        Self {
            name: Name::default(),
            condition,
            contact: Contact::NormallyOpen,
            supervision: Supervision::None,
            set_delay_ms: set_delay_s * 1000,
            clear_delay_ms: clear_delay_s * 1000,
            latch,
            gps_radius_m: None,
        }
    }

    /// Whether both watch for the same thing in the same way, whatever their names and delays.
    pub(super) fn is_wired_like(&self, other: &Self) -> bool {
        let wiring = |it: &Self| (it.condition, it.contact, it.supervision, it.gps_radius_m);
        wiring(self) == wiring(other)
    }
}

/// What only the installer can vouch for. A real unit won't arm without both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Attested {
    /// 80.179(e)(5)
    pub one_watt: bool,
    /// 80.179(e)(7)
    pub channel_70: bool,
}

/// All that a unit is told. A unit takes it only if it has no [`problems`](Self::problems).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Config {
    pub vessel: Name,
    pub mmsi: Mmsi,
    pub call_to: Mmsi,
    /// How long an input must be out of alarm before its next trip is a new alarm.
    pub rearm_s: u32,
    pub attested: Attested,
    /// By [`Input::index`].
    pub sensors: [Option<Sensor>; INPUT_COUNT],
}

impl Config {
    /// A configuration with no name and no sensors yet.
    pub fn new(mmsi: Mmsi, call_to: Mmsi) -> Self {
        Self {
            vessel: Name::default(),
            mmsi,
            call_to,
            rearm_s: MIN_REARM_S,
            attested: Attested::default(),
            sensors: Default::default(),
        }
    }

    #[must_use]
    pub fn with_sensor(mut self, input: Input, sensor: Sensor) -> Self {
        self.sensors[input.index()] = Some(sensor);
        self
    }

    pub fn sensor(&self, input: Input) -> Option<&Sensor> {
        self.sensors[input.index()].as_ref()
    }

    /// The inputs in use, in order.
    pub fn inputs(&self) -> impl Iterator<Item = (Input, &Sensor)> {
        Input::ALL
            .into_iter()
            .filter_map(|input| Some((input, self.sensor(input)?)))
    }

    pub fn has_demo_identity(&self) -> bool {
        self.mmsi.is_demo() || self.call_to.is_demo()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_one_trimmed_line_of_forty_characters() {
        assert_eq!(&*" Sjøhest * 2 ".parse::<Name>().unwrap(), "Sjøhest * 2");
        assert!("🌊".repeat(40).parse::<Name>().is_ok());
        assert_eq!(
            "a".repeat(41).parse::<Name>(),
            Err(Problem::NameTooLong(41))
        );
        assert_eq!("a\n>1 arm".parse::<Name>(), Err(Problem::NameNotOneLine));
    }
}
