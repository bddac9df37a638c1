//! Today's unit and app against what firmware 0.1.0 said, heard and stored.

use ch70::internal::unit::logic::{Kind, Tuning};
use ch70::internal::unit::protocol::{
    Command, FIRMWARE_MODEL, FIRMWARE_VERSION, Hello, Line, open,
};
use ch70::internal::unit::simulator::{Action, Setup, Simulator};

use super::boat::{ONE, TWO};
use super::memory::{SAMPLE, reopened, sample_config};
use crate::common;
use crate::common::unit_rig::Rig;

/// A session with that firmware, byte for byte.
const SESSION: &str = include_str!("../samples/protocol-1.txt");

fn body(line: &str) -> &str {
    open(line.as_bytes()).unwrap()
}

/// Whether a host that passes over further fields and list items reads `new` as `old`.
fn reads_as(new: &str, old: &str) -> bool {
    let mut kept = old.split(' ').filter(|it| !it.starts_with("firmware="));
    kept.all(|old| {
        new.split(' ')
            .any(|new| new == old || new.starts_with(&format!("{old},")))
    })
}

#[test]
fn a_program_for_that_protocol_gets_the_same_answers_from_a_tuned_and_dated_unit() {
    let mut unit = Simulator::blank(Setup::default());
    let tuning = Tuning {
        trim_ppm: 25,
        ..Tuning::default()
    };
    unit.command(Command::Tune(tuning)).unwrap();
    unit.command(Command::SetTime {
        unix_s: 1_798_000_000,
    })
    .unwrap();
    let mut said = String::new();
    for line in SESSION.lines() {
        if line.starts_with('>') {
            said += &format!("{line}\n");
            unit.write_serial(format!("{line}\r\n").as_bytes());
        } else if line.contains("reading=tripped") {
            unit.apply(Action::Trip(ONE));
            unit.run_until(15_000);
        }
        said += str::from_utf8(&unit.read_serial()).unwrap();
    }
    assert_eq!(said.lines().count(), SESSION.lines().count());
    for (new, old) in said.lines().zip(SESSION.lines()) {
        assert!(reads_as(body(new), body(old)), "{new}\n{old}");
    }
}

/// The reply that the session has for a request, or that firmware's refusal of any other.
fn recorded_reply(request: &str) -> String {
    let numbered = |mark| {
        let lines = SESSION
            .lines()
            .filter_map(move |it| body(it).strip_prefix(mark));
        lines.map(|it| it.split_once(' ').unwrap())
    };
    let mut settings = numbered('>').filter_map(|(_, it)| it.strip_prefix("set "));
    if let Some(index) = request.strip_prefix("get index=")
        && let Some(setting) = settings.nth(index.parse().unwrap())
    {
        return format!("setting {setting}");
    }
    let request = match request {
        "log after=0" => "log after=3",
        "log after=4" => "log after=5",
        other => other,
    };
    let find = |request| numbered('>').find(|it| it.1 == request);
    let (number, _) = find(request).or(find("dance")).unwrap();
    numbered('<')
        .find(|it| it.0 == number)
        .unwrap()
        .1
        .to_owned()
}

#[test]
fn the_commands_work_with_a_unit_that_says_only_what_that_firmware_said() {
    let rig = Rig::new(Simulator::blank(Setup::default()));
    rig.parts().cable = Box::new(|_, line| {
        let (number, request) = open(line).unwrap()[1..].split_once(' ').unwrap();
        Line::seal(format_args!("<{number} {}", recorded_reply(request)))
            .as_bytes()
            .to_vec()
    });
    let port = rig.port();
    let unit = |words: &[&str]| {
        common::run(
            rig.home.path(),
            &[&["unit"], words, &["--port", &port]].concat(),
        )
    };
    std::fs::write(rig.home.path().join("job.toml"), unit(&["read"]).stdout).unwrap();
    assert_eq!(
        unit(&["write", "job.toml", "--json"]).json_lines()[0]["crc"],
        "22313A03"
    );
    let status = &unit(&["status", "--json"]).json_lines()[0];
    assert!(
        status["ready"] == true && status["firmware"] == "0.1.0",
        "{status}"
    );
    assert_eq!(
        unit(&["log", "--json"]).json_lines()[0]["event"],
        "alarm-set"
    );
    for command in ["tune", "tone"] {
        let ran = unit(&[command]);
        assert!(
            ran.code == Some(1) && ran.stderr.contains("update it"),
            "{ran:?}"
        );
    }
}

#[test]
fn its_memory_keeps_its_job_and_counts_as_dates_and_a_tuning_are_added() {
    let mut boat = reopened(SAMPLE).unwrap();
    assert_eq!(boat.telemetry().tuning, Some(Tuning::default()));
    let tuning = Tuning {
        ptt_lead_ms: 900,
        trim_ppm: -7,
    };
    boat.told(Command::Tune(tuning)).told(Command::SetTime {
        unix_s: 1_798_000_000,
    });
    assert_eq!(boat.restarts().telemetry().tuning, Some(tuning));
    assert_eq!(boat.unit.config(), Some(&sample_config()));
    assert!(boat.status().faults.is_empty());
    assert!(
        boat.log()
            .iter()
            .all(|it| it.unix_s.is_some() == (it.report.boot > 1))
    );
    assert_eq!(boat.input(TWO).calls_sent, 2);
    assert_eq!(boat.at(9_000).numbers(), [3, 4, 5]);
}

#[test]
fn only_our_own_board_with_a_lower_version_is_older() {
    let is_older = |model, version: &str| {
        let mut hello = Hello::new(model, "1", Kind::Real);
        hello.firmware = version.try_into().unwrap();
        hello.has_older_firmware()
    };
    assert!(is_older(FIRMWARE_MODEL, "0.1.0"));
    assert!(!is_older("acme-1", "0.1.0"));
    for version in [
        &FIRMWARE_VERSION.to_string(),
        "0.100.0",
        "0.1",
        "0.1.0.1",
        "beta",
    ] {
        assert!(!is_older(FIRMWARE_MODEL, version), "{version}");
    }
    let manifest = include_str!("../../firmware/Cargo.toml");
    assert!(manifest.contains(&format!("\nversion = \"{FIRMWARE_VERSION}\"")));
}
