//! What writing a job would change in a unit.

use std::fmt;

use super::job::JobSensor;
use crate::unit::logic::{Config, Input, Sensor};

const NOTHING: &str = "(none)";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    pub setting: String,
    pub before: String,
    pub after: String,
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {} -> {}", self.setting, self.before, self.after)
    }
}

/// Every setting that differs. `held` is `None` for a unit with no configuration.
pub fn diff(held: Option<&Config>, wanted: &Config) -> Vec<Change> {
    let before = held.map(unit_settings);
    let mut changes = compare("", before, Some(unit_settings(wanted)));
    for input in Input::ALL {
        let (before, after) = (held.and_then(|it| it.sensor(input)), wanted.sensor(input));
        changes.extend(if before.is_some() && after.is_some() {
            let prefix = format!("Input {input} ");
            compare(
                &prefix,
                before.map(sensor_settings),
                after.map(sensor_settings),
            )
        } else {
            compare(
                &format!("Input {input}"),
                before.map(summary),
                after.map(summary),
            )
        });
    }
    changes
}

type Settings<const N: usize> = [(&'static str, String); N];

fn compare<const N: usize>(
    prefix: &str,
    before: Option<Settings<N>>,
    after: Option<Settings<N>>,
) -> Vec<Change> {
    let value = |settings: &Option<Settings<N>>, index: usize| {
        let value = settings.as_ref().map(|settings| settings[index].1.as_str());
        value
            .filter(|it| !it.is_empty())
            .unwrap_or(NOTHING)
            .to_owned()
    };
    after
        .as_ref()
        .or(before.as_ref())
        .into_iter()
        .flatten()
        .enumerate()
        .map(|(index, (name, _))| Change {
            setting: format!("{prefix}{name}"),
            before: value(&before, index),
            after: value(&after, index),
        })
        .filter(|change| change.before != change.after)
        .collect()
}

fn yes_or_no(flag: bool) -> String {
    if flag { "yes" } else { "no" }.to_owned()
}

fn unit_settings(config: &Config) -> Settings<6> {
    // Taken apart in full, so that a new setting can't be left out of the diff.
    let Config {
        vessel,
        mmsi,
        call_to,
        rearm_s,
        attested,
        sensors: _,
    } = config;
    [
        ("Vessel", vessel.to_string()),
        ("Own MMSI", mmsi.to_string()),
        ("Recipient's MMSI", call_to.to_string()),
        ("Re-arm time", format!("{rearm_s} s")),
        ("1 W attested", yes_or_no(attested.one_watt)),
        ("Channel 70 attested", yes_or_no(attested.channel_70)),
    ]
}

fn sensor_settings(sensor: &Sensor) -> Settings<8> {
    let JobSensor {
        name,
        condition,
        contact,
        supervision,
        set_delay_s,
        clear_delay_s,
        latch,
        gps_radius_m,
    } = sensor.into();
    [
        ("name", name),
        ("condition", condition.to_string()),
        ("contact", contact.to_string()),
        ("supervision", supervision.to_string()),
        ("set delay", format!("{set_delay_s} s")),
        ("clear delay", format!("{clear_delay_s} s")),
        ("latch", yes_or_no(latch)),
        (
            "GPS radius",
            gps_radius_m
                .map(|metres| format!("{metres} m"))
                .unwrap_or_default(),
        ),
    ]
}

fn summary(sensor: &Sensor) -> Settings<1> {
    let sensor = JobSensor::from(sensor);
    let (wiring, timing) = (sensor.wiring(), sensor.timing());
    let summary = format!("{} ({}; {wiring}; {timing})", sensor.name, sensor.condition);
    [("", summary.trim().to_owned())]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::install::job::Job;

    #[test]
    fn only_what_differs_is_listed() {
        let held = Job::demo().config().unwrap();
        assert_eq!(diff(Some(&held), &held), []);
        assert_eq!(diff(None, &held).len(), 9);

        let mut wanted = held.clone();
        wanted.attested.one_watt = true;
        wanted.sensors[0].as_mut().unwrap().set_delay_ms = 2_500;
        wanted.sensors[2] = None;
        let changes: Vec<String> = diff(Some(&held), &wanted)
            .iter()
            .map(Change::to_string)
            .collect();
        let expected = [
            "1 W attested: no -> yes",
            "Input 1 set delay: 10 s -> 2.5 s",
            "Input 3: Hull shock sensor (Collision; normally open; sets at any pulse, latches) -> (none)",
        ];
        assert_eq!(changes, expected);
    }
}
