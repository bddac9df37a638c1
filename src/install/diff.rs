//! What writing a job would change in a unit.

use std::fmt;
use std::iter::zip;

use super::job::{JobSensor, JobTuning};
use crate::unit::logic::{Config, Input, Sensor, Tuning};

const NOTHING: &str = "(none)";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    pub setting: String,
    pub before: String,
    pub after: String,
}

impl Change {
    /// The setting in the trade's words. `setting` keeps those that scripts know.
    pub fn label(&self) -> String {
        let words = [
            ("attested", "confirmed"),
            ("set delay", "alarm delay"),
            ("clear delay", "restore delay"),
            ("contact", "contact type"),
            ("supervision", "end of line"),
        ];
        (words.iter()).fold(self.setting.clone(), |label, (old, new)| {
            label.replace(old, new)
        })
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {} -> {}", self.label(), self.before, self.after)
    }
}

/// Every setting that differs. `held` is `None` for a unit with no configuration.
pub fn diff(held: Option<&Config>, wanted: &Config) -> Vec<Change> {
    let mut changes = Vec::new();
    let mut compare = |setting: String, values: [String; 2]| {
        let [before, after] = values.map(|it| if it.is_empty() { NOTHING.into() } else { it });
        if before != after {
            changes.push(Change {
                setting,
                before,
                after,
            });
        }
    };
    let old = held.map(unit_settings).unwrap_or_default();
    for ((_, before), (name, after)) in zip(old, unit_settings(wanted)) {
        compare(name.into(), [before, after]);
    }
    for input in Input::ALL {
        let sensors = [held.and_then(|it| it.sensor(input)), wanted.sensor(input)];
        if let [Some(old), Some(new)] = sensors {
            for ((_, before), (name, after)) in zip(sensor_settings(old), sensor_settings(new)) {
                compare(format!("Input {input} {name}"), [before, after]);
            }
        } else {
            let summaries = sensors.map(|it| it.map(summary).unwrap_or_default());
            compare(format!("Input {input}"), summaries);
        }
    }
    changes
}

/// `held` is `None` for firmware with no tuning.
pub fn tuning_diff(held: Option<Tuning>, wanted: JobTuning) -> Vec<Change> {
    let settings = |it: Tuning| {
        [
            ("PTT lead", format!("{} ms", it.ptt_lead_ms)),
            ("Crystal trim", format!("{:+} ppm", it.trim_ppm)),
        ]
    };
    let held = held.unwrap_or_default();
    zip(settings(held), settings(wanted.applied_to(held)))
        .filter(|(before, after)| before != after)
        .map(|((setting, before), (_, after))| Change {
            setting: setting.into(),
            before,
            after,
        })
        .collect()
}

type Settings<const N: usize> = [(&'static str, String); N];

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
    let radius = gps_radius_m.map(|metres| format!("{metres} m"));
    [
        ("name", name),
        ("condition", condition.to_string()),
        ("contact", contact.to_string()),
        ("supervision", supervision.to_string()),
        ("set delay", format!("{set_delay_s} s")),
        ("clear delay", format!("{clear_delay_s} s")),
        ("latch", yes_or_no(latch)),
        ("GPS radius", radius.unwrap_or_default()),
    ]
}

fn summary(sensor: &Sensor) -> String {
    let sensor = JobSensor::from(sensor);
    let (wiring, [alarm, restore]) = (sensor.wiring(), sensor.delays());
    let (name, condition) = (&sensor.name, sensor.condition);
    let summary = format!("{name} ({condition}; {wiring}; alarm delay {alarm}, restore {restore})");
    summary.trim().to_owned()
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
            "1 W confirmed: no -> yes",
            "Input 1 alarm delay: 10 s -> 2.5 s",
            "Input 3: Hull shock sensor (Collision; normally open; alarm delay none, restore until reset) -> (none)",
        ];
        assert_eq!(changes, expected);
    }
}
