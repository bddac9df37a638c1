//! A unit's log in dates and names, and the commands of a return visit.

use ch70::internal::install::{Job, date_log, episodes};
use ch70::internal::unit::logic::{Circuit, Config, Input};
use ch70::internal::unit::protocol::{Capability, Command, Outcome};
use ch70::internal::unit::simulator::{Action, Setup, Simulator};
use jiff::tz::{TimeZone, offset};
use jiff::{SignedDuration, Timestamp};
use serde_json::Value;

use super::{JOB, config};
use crate::common::unit_rig::Rig;
use crate::common::{Ran, run};

const FLOAT: Input = Input::ALL[0];

fn pass(unit: &mut Simulator, seconds: u64) {
    unit.run_until(unit.now_ms() + seconds * 1000);
}

/// An alarm that clears 20 min after it set.
fn flood(unit: &mut Simulator) {
    unit.apply(Action::Trip(FLOAT));
    pass(unit, 1_180);
    unit.apply(Action::Clear(FLOAT));
    pass(unit, 2_420);
}

fn restart(unit: &mut Simulator) {
    unit.apply(Action::PowerOff);
    pass(unit, 60);
    unit.apply(Action::PowerOn);
    pass(unit, 60);
}

/// As told on the US east coast in winter, at `now` in UTC.
fn story(unit: &mut Simulator, now: &str) -> Vec<String> {
    story_knowing(unit, now, &[])
}

fn story_knowing(unit: &mut Simulator, now: &str, earlier: &[&Config]) -> Vec<String> {
    let Ok(Outcome::Log(log)) = unit.command(Command::Log) else {
        panic!("no log")
    };
    let (now, status) = (now.parse::<Timestamp>().unwrap(), unit.status().unwrap());
    let mut log = date_log(&Vec::from_iter(log), &status, unit.config(), now);
    (log.iter_mut()).for_each(|it| it.recall(earlier, unit.config()));
    let now = now.to_zoned_datetime(TimeZone::fixed(offset(-5)));
    let episodes = episodes(&log, &status, &now);
    episodes.into_iter().map(|it| it.text).collect()
}

/// With no battery and no GPS, it knows the time only from a host.
fn undated_unit(setup: Setup) -> Simulator {
    let mut unit = Simulator::blank(Setup {
        battery_clock_rate: None,
        ..setup
    });
    unit.command(Command::Write(config())).unwrap();
    pass(&mut unit, 60);
    unit
}

#[test]
fn an_alarm_is_one_dated_line_and_the_newest_comes_first() {
    let mut unit = undated_unit(Setup::default());
    flood(&mut unit);
    unit.apply(Action::Wire(FLOAT, Some(Circuit::Open)));
    pass(&mut unit, 300);
    unit.apply(Action::Wire(FLOAT, None));
    pass(&mut unit, 300);
    unit.apply(Action::Trip(Input::ALL[1]));
    pass(&mut unit, 60);
    let story = story(&mut unit, "2026-12-25T09:15:20Z");
    let expected = [
        "Fri 25 Dec, about 04:14: Cabin smoke, 2 calls, still in alarm",
        "Fri 25 Dec, about 04:04: Bilge float, a sensor's wire is cut, over after 5 min",
        "Fri 25 Dec, about 03:04: Bilge float, 3 calls, cleared after 20 min",
    ];
    assert_eq!(story[..3], expected);
}

#[test]
fn an_earlier_start_is_dated_only_if_the_unit_was_told_the_time() {
    for (is_told, when) in [
        (true, "Fri 25 Dec 2026, about 03:04: "),
        (false, "Date unknown, 70 s after start 1: "),
    ] {
        let mut unit = undated_unit(Setup::default());
        if is_told {
            let time: Timestamp = "2026-12-25T08:04:00Z".parse().unwrap();
            let unix_s = time.as_second() as u32;
            unit.command(Command::SetTime { unix_s }).unwrap();
        }
        flood(&mut unit);
        restart(&mut unit);
        let story = story(&mut unit, "2027-06-01T17:00:30Z");
        assert_eq!(story[0], "Tue 1 Jun, about 11:59: the unit started");
        assert!(
            story[1].starts_with(&format!("{when}Bilge float, 3 calls")),
            "{story:?}"
        );
    }
}

#[test]
fn a_name_given_since_is_not_passed_off_as_the_old_one() {
    let mut unit = undated_unit(Setup::default());
    flood(&mut unit);
    let mut renamed = config();
    renamed.sensors[0].as_mut().unwrap().name = "Lazarette".parse().unwrap();
    unit.command(Command::Write(renamed)).unwrap();
    let story = story(&mut unit, "2026-12-25T09:00:00Z");
    assert!(
        story[1].contains("Input 1 (now Lazarette), 3 calls"),
        "{story:?}"
    );
}

#[test]
fn earlier_settings_give_an_alarm_its_old_name_and_its_old_boat() {
    let mut unit = undated_unit(Setup::default());
    flood(&mut unit);
    let mut next = config();
    next.sensors[0].as_mut().unwrap().name = "Lazarette".parse().unwrap();
    for (mmsi, told) in [
        (next.mmsi, ": Bilge float, 3 calls"),
        (
            "338000012".parse().unwrap(),
            ": Bilge float of Sea Otter, 3 calls",
        ),
    ] {
        next.mmsi = mmsi;
        unit.command(Command::Write(next.clone())).unwrap();
        let story = story_knowing(&mut unit, "2026-12-25T09:00:00Z", &[&next, &config()]);
        assert!(story.iter().any(|it| it.contains(told)), "{story:?}");
    }
}

fn unit_command(rig: &Rig, arguments: &[&str]) -> Ran {
    let port = rig.port();
    run(
        rig.home.path(),
        &[&["unit"], arguments, &["--port", &port]].concat(),
    )
}

#[test]
fn the_log_command_gives_times_and_names_with_either_firmware() {
    for has_clock in [true, false] {
        let mut setup = Setup::default();
        if !has_clock {
            setup.capabilities = Capability::FIRST_RELEASE.into_iter().collect();
        }
        let rig = Rig::new(undated_unit(setup));
        flood(&mut rig.parts().unit);
        let alarm = || -> Value {
            let lines = unit_command(&rig, &["log", "--json"]).json_lines();
            assert!(lines[0]["name"].is_null());
            lines
                .into_iter()
                .find(|it| it["event"] == "alarm-set")
                .unwrap()
        };
        let ago = SignedDuration::from_secs(3_590);
        let earliest = Timestamp::now() - ago - SignedDuration::from_secs(2);
        let (before, latest) = (alarm(), Timestamp::now() - ago);
        restart(&mut rig.parts().unit);
        let after = alarm();
        let is_right = |time: &Value| {
            let time = time.as_str().map(|it| it.parse::<Timestamp>().unwrap());
            time.map(|time| (earliest..=latest).contains(&time))
        };
        assert_eq!(after["name"], "Bilge float");
        assert_eq!(is_right(&before["time"]), Some(true));
        assert_eq!(is_right(&after["time"]), has_clock.then_some(true));
    }
}

#[test]
fn the_write_command_warns_of_another_boat_and_sets_the_tuning_or_writes_nothing() {
    for can_tune in [true, false] {
        let mut setup = Setup::default();
        if !can_tune {
            setup.capabilities = Capability::FIRST_RELEASE.into_iter().collect();
        }
        let rig = Rig::new(undated_unit(setup));
        let text = JOB.replace(
            "mmsi = \"338765430\"",
            "mmsi = 211000020\nptt_lead_ms = 900 ms",
        );
        std::fs::write(rig.home.path().join("job.toml"), &text).unwrap();
        let ran = unit_command(&rig, &["write", "job.toml"]);
        let wanted = Job::parse(&text).unwrap().config().unwrap();
        assert_eq!(rig.parts().unit.config() == Some(&wanted), can_tune);
        if can_tune {
            assert!(
                ran.stderr.contains("another boat, Sea Otter (338765430)"),
                "{ran:?}"
            );
            assert!(ran.stdout.contains("PTT lead: 300 ms -> 900 ms"), "{ran:?}");
            assert!(unit_command(&rig, &["tune"]).stdout.contains("900 ms"));
            assert!(
                !unit_command(&rig, &["write", "job.toml"])
                    .stderr
                    .contains("another")
            );
        } else {
            assert!(
                ran.code == Some(1) && ran.stderr.contains("update it"),
                "{ran:?}"
            );
        }
    }
}
