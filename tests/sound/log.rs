//! The log. A process has only one, so each test runs a command or a copy of this test program.

use std::fs;
use std::path::Path;

use ch70::internal::io::settings::LeadsTo;
use ch70::internal::service::log::Log;
use ch70::internal::service::sound::Route;
use ch70::internal::service::{BackgroundJob, Stop, Supervisor};
use ch70::internal::unit::simulator::{Setup, Simulator};
use tempfile::tempdir;

use super::handle::{settings, start};
use crate::common::generator::*;
use crate::common::sound_rig::{Fault, Rig, Step};
use crate::common::wait::wait_for;
use crate::common::{ch70, run, unit_rig};

const HOME: &str = "CH70_TEST_LOG_HOME";
const ENCODE: [&str; 4] = ["encode", "calibration", "y", "-o"];

fn encode(home: &Path, name: &str) {
    assert_eq!(run(home, &[&ENCODE[..], &[name]].concat()).code, Some(0));
}

/// Expects these entries and no others, each after a time and a level.
#[track_caller]
fn assert_logged(home: &Path, entries: &[&str]) {
    let log = fs::read_to_string(home.join("ch70.log")).unwrap();
    assert_eq!(log.lines().count(), entries.len(), "{log}");
    for (line, entry) in log.lines().zip(entries) {
        let (time, rest) = line.split_once(' ').unwrap();
        time.parse::<jiff::Timestamp>().unwrap();
        assert!(rest.trim_start().starts_with(entry), "{entry}\n{log}");
    }
}

#[test]
#[ignore = "the other tests here run it, in a process of its own"]
fn transmitter() {
    let Some(home) = std::env::var_os(HOME) else {
        return;
    };
    let _log = Log::start(home.as_ref());
    let call = play(&vhf(&routine()));
    for fault in [Fault::None, Fault::CardVanishes] {
        let rig = Rig::with_fault(fault);
        let tx_path = rig.tx_path(Route::DummyLoad(rig.keyer()));
        let _ = tx_path.play(&call, &Stop::default(), |_, _| {});
        assert!(rig.steps().contains(&Step::Released));
    }
    let sound = start(&Rig::default(), settings(LeadsTo::Radio));
    sound.play(call);
    wait_for(|| sound.events().pop());
    let tx_path = Rig::default().tx_path(Route::DummyLoad(None));
    let refused = tx_path.play(&play(&vhf(&alert())), &Stop::default(), |_, _| {});
    assert!(refused.is_err());
    BackgroundJob::<()>::spawn("the sweep", &Supervisor::terminal(), |_| panic!("a\nb")).join();
}

fn transmit(home: &Path) {
    let mut command = crate::common::alone(module_path!(), "transmitter");
    let output = command.env(HOME, home).output().unwrap();
    assert!(output.status.success(), "{output:?}");
}

#[test]
fn keyings_releases_device_errors_refusals_and_panics_are_logged() {
    let home = tempdir().unwrap();
    transmit(home.path());
    let (keyed, released) = (
        "INFO keyed: PTT on recorder",
        "INFO released: PTT on recorder",
    );
    let entries = [
        [keyed, "INFO sending: 0.", released, "INFO sent: all"],
        [keyed, "INFO sending: 0.", released, "WARN sent: only part"],
        [
            "ERROR device error: the sound",
            "WARN refused: this output leads to a radio, and keying is not armed",
            "WARN refused: ",
            "ERROR panic in the sweep: a\u{fffd}b",
        ],
    ];
    assert_logged(home.path(), entries.as_flattened());
}

/// Opening a named pipe that nobody reads never returns.
#[test]
fn a_log_that_hangs_holds_up_neither_ptt_nor_the_end() {
    let home = tempdir().unwrap();
    nix::unistd::mkfifo(&home.path().join("ch70.log"), nix::sys::stat::Mode::S_IRWXU).unwrap();
    transmit(home.path());
}

#[test]
fn commands_log_their_writes_refusals_and_device_errors() {
    let rig = unit_rig::Rig::new(Simulator::blank(Setup::default()));
    let (home, port) = (rig.home.path(), rig.port());
    let job = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples/job.toml");
    encode(home, "y.wav");
    run(home, &[&ENCODE[..], &["nowhere/y.wav"]].concat());
    run(home, &["play", "y.wav", "--into", "antenna", "--dry-run"]);
    run(home, &["unit", "write", job, "--port", &port]);
    run(home, &["unit", "disarm", "--port", &port]);
    run(home, &["unit", "status", "--port", "unplugged"]);
    assert_logged(
        home,
        &[
            "INFO saved: y.wav, ",
            "ERROR not saved: nowhere/y.wav",
            "WARN refused: ",
            &format!("INFO unit on {port}: Write, CRC "),
            &format!("INFO unit on {port}: Disarm: done"),
            "ERROR device error: port unplugged does not exist",
        ],
    );
}

#[test]
fn a_file_name_forges_no_line() {
    let home = tempdir().unwrap();
    encode(
        home.path(),
        "a\r\n2030-01-01T00:00:00Z  INFO keyed\u{2028}.wav",
    );
    let saved = "INFO saved: a\u{fffd}\u{fffd}2030-01-01T00:00:00Z  INFO keyed\u{fffd}.wav";
    assert_logged(home.path(), &[saved]);
}

#[test]
fn a_full_log_replaces_the_older_one() {
    let home = tempdir().unwrap();
    let path = |name| home.path().join(name);
    let nearly_full = vec![b'x'; (1 << 20) - 10];
    fs::write(path("ch70.log"), &nearly_full).unwrap();
    fs::write(path("ch70.old.log"), "oldest").unwrap();
    encode(home.path(), "y.wav");
    encode(home.path(), "y.wav");
    assert_logged(home.path(), &["INFO saved: y.wav"; 2]);
    assert!(fs::read(path("ch70.old.log")).unwrap() == nearly_full);
}

#[test]
fn an_unusable_folder_stops_nothing_and_decoding_creates_none() {
    let folder = tempdir().unwrap();
    let run_with_home = |home: &str, arguments: &[&str]| {
        let mut command = ch70(folder.path());
        let output = command.env("CH70_HOME", home).args(arguments).output();
        output.unwrap().status.code()
    };
    fs::write(folder.path().join("file"), "").unwrap();
    let encode = [&ENCODE[..], &["y.wav"]].concat();
    assert_eq!(run_with_home("file/home", &encode), Some(0));
    assert_eq!(run_with_home("home", &["decode", "y.wav"]), Some(0));
    assert!(!folder.path().join("home").exists());
}
