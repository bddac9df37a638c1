//! `ch70 unit serve`, driven by the other `unit` commands.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Stdio};

use ch70::internal::install::Job;
use serde_json::Value;

use super::{JOB_PATH, config};
use crate::common::wait::wait_for;
use crate::common::{self, Ran};

struct Served<'a> {
    child: Child,
    port: String,
    home: &'a Path,
}

impl<'a> Served<'a> {
    /// Its output is closed after the first line, as by `head -1`.
    fn start(home: &'a Path) -> Self {
        let mut command = common::ch70(home);
        command.args(["unit", "serve", "--state", "state", "--audio", "call.wav"]);
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let port = BufReader::new(child.stdout.take().unwrap())
            .lines()
            .next()
            .unwrap()
            .unwrap();
        Self { child, port, home }
    }

    fn act(&mut self, lines: &str) {
        writeln!(self.child.stdin.as_mut().unwrap(), "{lines}").unwrap();
    }

    fn run(&self, arguments: &[&str]) -> Ran {
        common::run(
            self.home,
            &[&["unit"], arguments, &["--port", &self.port]].concat(),
        )
    }

    fn succeed(&self, arguments: &[&str]) -> Ran {
        let ran = self.run(arguments);
        assert_eq!(ran.code, Some(0), "{ran:?}");
        ran
    }

    fn status(&self) -> Value {
        self.succeed(&["status", "--json"]).json_lines().remove(0)
    }
}

impl Drop for Served<'_> {
    /// With SIGKILL.
    fn drop(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }
}

#[test]
fn a_job_is_written_read_back_and_kept_across_a_kill() {
    let home = tempfile::tempdir().unwrap();
    let mut unit = Served::start(home.path());
    drop(unit.child.stdin.take());
    let blank = unit.run(&["read"]);
    assert!(
        blank.code == Some(1) && blank.stderr.contains("no configuration"),
        "{blank:?}"
    );
    assert!(
        unit.succeed(&["write", JOB_PATH])
            .stdout
            .contains("verified")
    );
    let second = common::run(home.path(), &["unit", "serve", "--state", "state"]);
    assert!(
        second.code == Some(2) && second.stderr.contains("another virtual unit"),
        "{second:?}"
    );
    drop(unit);

    let unit = Served::start(home.path());
    let read = unit.succeed(&["read"]).stdout;
    assert_eq!(Job::parse(&read).unwrap().config(), Ok(config()));
    std::fs::write(home.path().join("read.toml"), read).unwrap();
    let written = unit
        .succeed(&["write", "read.toml", "--json"])
        .json_lines()
        .remove(0);
    assert_eq!(written["changes"], serde_json::json!([]));
    assert_eq!(unit.status()["crc"], format!("{:08X}", config().crc()));
    assert!(
        unit.succeed(&["status"])
            .stdout
            .contains("input 2 Cabin smoke (fire): clear")
    );
}

#[test]
fn a_trip_is_heard_and_logged_and_its_count_outlives_a_kill() {
    let home = tempfile::tempdir().unwrap();
    let mut unit = Served::start(home.path());
    unit.succeed(&["write", JOB_PATH]);
    unit.act("nonsense\n\ntrip 2\nskip 60\nclear 2\nskip 60");
    let fire = |unit: &Served| unit.status()["inputs"][1].clone();
    wait_for(|| Some(fire(&unit)).filter(|it| it["calls_sent"] == 2 && it["reading"] == "clear"));
    let call = common::run(home.path(), &["decode", "call.wav", "--json"])
        .json_lines()
        .remove(0);
    assert_eq!(
        (&call["from"], &call["moored_alarm"]),
        (&"338765430".into(), &true.into())
    );
    drop(unit);

    let unit = Served::start(home.path());
    assert_eq!(
        (&fire(&unit)["calls_sent"], &fire(&unit)["alarm"]),
        (&2.into(), &"latched".into())
    );
    let log = unit.succeed(&["log", "--json"]).json_lines();
    assert_eq!(
        log.iter().filter(|entry| entry["event"] == "call").count(),
        2
    );
    unit.succeed(&["reset"]);
    assert_eq!(
        (&fire(&unit)["calls_sent"], &fire(&unit)["alarm"]),
        (&2.into(), &"quiet".into())
    );
}

#[test]
fn an_input_that_cannot_call_shows_in_the_status_and_at_a_write() {
    let home = tempfile::tempdir().unwrap();
    let mut unit = Served::start(home.path());
    let standing = |unit: &Served| {
        let status = unit.status();
        (
            status["ready"].as_bool().unwrap(),
            status["inputs"][0]["calls_left"].as_u64(),
        )
    };
    assert_eq!(standing(&unit), (false, None));
    assert_eq!(unit.succeed(&["write", JOB_PATH]).stderr, "");
    assert_eq!(standing(&unit), (true, Some(5)));
    unit.act("trip 1\nskip 3600");
    wait_for(|| (standing(&unit) == (false, Some(0))).then_some(()));
    assert!(
        unit.succeed(&["status"])
            .stdout
            .contains("not ready: input 1 can't call")
    );

    let job =
        std::fs::read_to_string(JOB_PATH).unwrap() + "[[sensor]]\ninput = 3\ncondition = 'fire'\n";
    std::fs::write(
        home.path().join("new.toml"),
        job.replace("one-resistor", "none"),
    )
    .unwrap();
    let warnings = unit.succeed(&["write", "new.toml"]).stderr;
    let is_named = |number| warnings.contains(&format!("warning: input {number} can't call"));
    assert_eq!([1, 2, 3].map(is_named), [true, false, true], "{warnings}");
    unit.act("clear 1\nskip 910");
    wait_for(|| (standing(&unit) == (true, Some(5))).then_some(()));
}

#[test]
fn arming_follows_the_commands_and_is_refused_under_way() {
    let home = tempfile::tempdir().unwrap();
    let mut unit = Served::start(home.path());
    unit.succeed(&["write", JOB_PATH]);
    for (command, is_armed) in [("disarm", false), ("arm", true)] {
        unit.succeed(&[command]);
        assert_eq!(unit.status()["armed"], is_armed);
    }
    unit.act("under-way");
    wait_for(|| (unit.status()["moored"] == false).then_some(()));
    let refused = unit.run(&["arm"]);
    assert!(
        refused.code == Some(1) && refused.stderr.contains("under way"),
        "{refused:?}"
    );
}

#[test]
fn the_virtual_unit_passes_verification_blank_or_configured() {
    let home = tempfile::tempdir().unwrap();
    let unit = Served::start(home.path());
    let findings = unit.succeed(&["verify", "--json"]).json_lines();
    assert!(
        findings.iter().all(|it| it["verdict"] == "pass"),
        "{findings:#?}"
    );
    assert_eq!(unit.status()["crc"], Value::Null);
    unit.succeed(&["write", JOB_PATH]);
    let before = unit.status();
    unit.succeed(&["verify"]);
    let after = unit.status();
    assert_eq!(
        (&after["crc"], &after["armed"]),
        (&before["crc"], &true.into())
    );
}

#[test]
fn a_memory_that_is_not_ours_is_refused_and_left_alone() {
    let home = tempfile::tempdir().unwrap();
    std::fs::write(home.path().join("memory.bin"), "something else").unwrap();
    let ran = common::run(home.path(), &["unit", "serve", "--state", "."]);
    assert!(
        ran.code == Some(2) && ran.stderr.contains("memory.bin"),
        "{ran:?}"
    );
    assert_eq!(
        std::fs::read(home.path().join("memory.bin")).unwrap(),
        b"something else"
    );
}

#[test]
fn each_virtual_unit_keeps_a_serial_number_of_its_own() {
    let homes = [(); 3].map(|()| tempfile::tempdir().unwrap());
    let released = homes[2].path().join("state");
    std::fs::create_dir(&released).unwrap();
    let memory = include_bytes!("../samples/unit-memory-1.bin");
    std::fs::write(released.join("memory.bin"), memory).unwrap();
    let serials = || {
        homes
            .each_ref()
            .map(|it| Served::start(it.path()).status()["serial"].clone())
    };
    let first = serials();
    assert!(first[0] != first[1] && first[2] == "V-0001", "{first:?}");
    assert_eq!(serials(), first);
    let sample = include_str!("../samples/virtual-unit.serial");
    std::fs::write(released.join("virtual-unit.serial"), sample).unwrap();
    assert_eq!(serials()[2], "V-3F9A21");
}
