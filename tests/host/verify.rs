//! `ch70 unit verify` against units that are faulty on purpose.

use std::process::Stdio;
use std::time::Duration;

use ch70::internal::install::Job;
use ch70::internal::unit::logic::{Config, Input, Tuning};
use ch70::internal::unit::protocol::{Command, Line};
use ch70::internal::unit::simulator::{Action, Simulator, Timed};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::common;
use crate::common::unit_rig::{Cable, Rig, pass, rewritten};

fn config() -> Config {
    Job::demo().config().unwrap()
}

/// The names of the checks that got `verdict`.
fn verify(rig: &Rig, verdict: &str) -> Vec<String> {
    let ran = common::run(
        rig.home.path(),
        &["unit", "verify", "--json", "--port", &rig.port()],
    );
    let findings = ran.json_lines();
    let has_failed = findings.iter().any(|it| it["verdict"] == "fail");
    assert_eq!(ran.code, Some(has_failed.into()), "{ran:?}");
    let found = findings.iter().filter(|it| it["verdict"] == verdict);
    found
        .map(|it| it["name"].as_str().unwrap().to_owned())
        .collect()
}

fn mishearing(from: &'static str, to: &'static str) -> Cable {
    Box::new(move |unit, line| pass(unit, &rewritten(line, from, to)))
}

fn misspeaking(from: &'static str, to: &'static str) -> Cable {
    Box::new(move |unit, line| rewritten(&pass(unit, line), from, to))
}

fn ignoring_checksums() -> Cable {
    Box::new(|unit, line| {
        let line = String::from_utf8_lossy(line);
        let body = line.rsplit_once('*').map_or(&*line, |(body, _)| body);
        pass(unit, Line::seal(body).as_bytes())
    })
}

fn forgetting_its_last_reply() -> Cable {
    Box::new(|unit, line| {
        pass(unit, Line::seal(">0 hello").as_bytes());
        pass(unit, line)
    })
}

#[test]
fn each_fault_fails_its_own_check_and_the_configuration_is_restored() {
    let faults: [(Cable, &str); 17] = [
        (ignoring_checksums(), "checksum"),
        (forgetting_its_last_reply(), "repeat"),
        (
            misspeaking("refused reason=unknown-key", "ok"),
            "bad-setting",
        ),
        (
            misspeaking("refused reason=unknown-request", "ok"),
            "unknown-request",
        ),
        (misspeaking("refused reason=wrong-crc", "ok"), "wrong-crc"),
        (misspeaking("refused reason=invalid", "ok"), "invalid"),
        (misspeaking("ø", "?"), "write"),
        (
            misspeaking("!disarmed boot", "!disarmed boat"),
            "arming,lines",
        ),
        (misspeaking("protocol=1 ", ""), "hello"),
        (mishearing("walk-start", "walk-end"), "walk-test"),
        (mishearing("log after=", "log after=0 was="), "log"),
        (mishearing("clock time=", "hello time="), "clock"),
        (misspeaking("time_from=host", "time_from="), "clock"),
        (misspeaking("at_ms=0 time=", "at_ms=0 was="), "log"),
        (misspeaking("trim_ppm=1", "trim_ppm=0"), "tune"),
        (mishearing("tone-start", "tone-end"), "tone"),
        (
            misspeaking(" steady=", " ready="),
            "telemetry,clock,tune,tone",
        ),
    ];
    for (cable, expected) in faults {
        let rig = Rig::new(Simulator::armed(&config()).unwrap());
        rig.parts().cable = cable;
        assert_eq!(verify(&rig, "fail").join(","), expected);
        let unit = &rig.parts().unit;
        assert_eq!(
            (unit.config(), unit.status().unwrap().armed),
            (Some(&config()), true),
            "{expected}"
        );
    }
}

#[test]
fn a_disarmed_unit_with_a_tripped_input_is_never_made_to_transmit() {
    let mut unit = Simulator::armed(&config()).unwrap();
    unit.command(Command::Disarm).unwrap();
    unit.apply(Action::Trip(Input::ALL[2]));
    let rig = Rig::new(unit);
    assert_eq!(
        verify(&rig, "skipped"),
        ["walk-test", "reset", "arming", "silence"]
    );
    let happenings = rig.parts().unit.run_until(3_600_000);
    assert_eq!(happenings.iter().filter_map(Timed::call).count(), 0);
}

#[test]
fn a_pulled_cable_fails_the_run_and_leaves_a_backup() {
    let rig = Rig::new(Simulator::armed(&config()).unwrap());
    rig.parts().pull_at = Some("log after");
    assert_eq!(verify(&rig, "fail"), ["log", "restore"]);
    let mut backups = std::fs::read_dir(rig.home.path().join("backups/unit-V-0001")).unwrap();
    assert_eq!(
        Job::open_finished(&backups.next().unwrap().unwrap().path())
            .unwrap()
            .1,
        config()
    );
}

#[test]
fn a_lost_link_says_what_is_left_and_nothing_else() {
    let all = ["vessel name", "walk test", "disarmed"];
    for (pull_at, left) in [
        ("no-such-request", [false, false, false]),
        ("log after", [true, false, false]),
        (" walk-start", [true, true, false]),
        (" disarm", [true, false, true]),
    ] {
        let rig = Rig::new(Simulator::armed(&config()).unwrap());
        rig.parts().pull_at = Some(pull_at);
        let ran = common::run(rig.home.path(), &["unit", "verify", "--port", &rig.port()]);
        assert_eq!(
            (ran.code, all.map(|it| ran.stderr.contains(it))),
            (Some(1), left),
            "{ran:?}"
        );
        assert_eq!(ran.stderr.contains("backups"), left[0], "{ran:?}");
    }
}

#[track_caller]
fn assert_as_found(rig: &Rig) {
    let unit = &rig.parts().unit;
    assert_eq!(
        (unit.config(), unit.status().unwrap().is_ready()),
        (Some(&config()), true)
    );
}

#[test]
fn a_signal_at_any_stage_puts_the_unit_back() {
    for (words, signal) in [
        ("commit", Signal::SIGINT),
        ("log after", Signal::SIGTERM),
        (" walk-start", Signal::SIGINT),
        (" disarm", Signal::SIGHUP),
    ] {
        let rig = Rig::new(Simulator::armed(&config()).unwrap());
        let mut command = common::ch70(rig.home.path());
        command.args(["unit", "verify", "--port", &rig.port()]);
        let mut parts = rig.parts();
        let child = command
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut pid = Some(Pid::from_raw(child.id() as i32));
        parts.cable = Box::new(move |unit, line| {
            if let Some(pid) = pid.take_if(|_| String::from_utf8_lossy(line).contains(words)) {
                kill(pid, signal).unwrap();
                // A slow reply, so that the signal is taken during this request.
                std::thread::sleep(Duration::from_millis(100));
            }
            pass(unit, line)
        });
        drop(parts);
        let ran = common::Ran::from(child.wait_with_output().unwrap());
        assert!(
            ran.code == Some(1) && ran.stderr.contains("as it was found"),
            "{ran:?}"
        );
        assert_as_found(&rig);
    }
}

#[test]
fn a_unit_that_missed_its_arming_or_the_end_of_its_walk_test_is_put_back() {
    for (request, check) in [(" arm", "arming"), (" walk-end", "walk-test")] {
        let rig = Rig::new(Simulator::armed(&config()).unwrap());
        let mut missed = Some(request);
        rig.parts().cable = Box::new(move |unit, line| {
            match missed.take_if(|it| String::from_utf8_lossy(line).contains(*it)) {
                Some(request) => pass(unit, &rewritten(line, request, " hello")),
                None => pass(unit, line),
            }
        });
        assert_eq!(verify(&rig, "fail"), [check]);
        assert_as_found(&rig);
    }
}

#[test]
fn the_units_own_tuning_is_put_back_or_named() {
    let own = Tuning {
        ptt_lead_ms: 1_200,
        trim_ppm: -200,
    };
    let mut unit = Simulator::armed(&config()).unwrap();
    unit.command(Command::Tune(own)).unwrap();
    let rig = Rig::new(unit);
    assert_eq!(verify(&rig, "pass").len(), 25);
    let tune = common::run(rig.home.path(), &["unit", "tune", "--port", &rig.port()]);
    assert_eq!(tune.stdout, "PTT lead 1200 ms, trim -200 ppm\n");

    rig.parts().pull_at = Some("trim_ppm=-199");
    let ran = common::run(rig.home.path(), &["unit", "verify", "--port", &rig.port()]);
    assert!(
        ran.stderr.contains("--ptt-lead-ms 1200 --trim-ppm -200"),
        "{ran:?}"
    );
}
