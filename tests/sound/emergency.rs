//! Panics and signals, each tried on a copy of this test program, since they reach every thread.

use std::io::{BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::process::Stdio;
use std::sync::Mutex;

use ch70::internal::service::Stop;
use ch70::internal::service::sound::stop_on_signal;
use ch70::internal::service::sound::{Keyer, Route};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::common::generator::*;
use crate::common::sound_rig::{Fault, Rig, Step, ptt};
use crate::common::wait::wait_for;

const ROLE: &str = "CH70_TEST_ROLE";

/// Waking the window takes its lock, and the window may panic while it holds that.
static WINDOW: Mutex<()> = Mutex::new(());

/// Keys and stays keyed. The player hangs, so only the emergency path can release in time.
#[test]
#[ignore = "the other tests here run it, in a process of its own"]
fn transmitter() {
    let Ok(role) = std::env::var(ROLE) else {
        return;
    };
    let rig = Rig::with_fault(match role.as_str() {
        "player panics" => Fault::CardPanics,
        "command" => Fault::CardNeverEnds,
        _ => Fault::CardHangs,
    });
    rig.state().is_printing = true;
    let stop = if role == "command" {
        stop_on_signal()
    } else {
        Stop::default()
    };
    let keyer = Keyer::open(&rig.hardware(), &ptt(), |_| drop(WINDOW.lock())).unwrap();
    let tx_path = rig.tx_path(Route::DummyLoad(Some(keyer)));
    // Long enough that the watchdog is not what acts.
    let signal = play(&tone(HZ, 1300.0, 30.0));
    let player = std::thread::spawn(move || tx_path.play(&signal, &stop, |_, _| {}));
    if role == "window panics" {
        rig.wait_for(Step::SoundStarted);
        assert!(
            std::thread::spawn(|| {
                let _held = WINDOW.lock();
                panic!("the window has a bug")
            })
            .join()
            .is_err()
        );
        // As a panic on the main thread does, this ends the program without unwinding the player.
        std::process::exit(101);
    }
    println!("ended {:?}", player.join().ok());
}

/// Only Linux tells.
fn has_signal_pending(pid: u32) -> bool {
    let status = std::fs::read_to_string(format!("/proc/{pid}/status"));
    status.is_ok_and(|it| !it.contains("ShdPnd:\t0000000000000000") && !it.contains("zombie"))
}

/// What the transmitter printed once its sound had started, and its exit code.
fn after_sound_started(role: &str, signals: &[Signal]) -> (Vec<String>, Option<i32>) {
    let mut command = crate::common::alone(module_path!(), "transmitter");
    command
        // The system ignores Ctrl-Z in a process group with no parent in its session.
        .process_group(0)
        .env(ROLE, role);
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap())
        .lines()
        .map(Result::unwrap);
    assert!(lines.any(|line| line == "step SoundStarted"));
    for &signal in signals {
        kill(Pid::from_raw(child.id() as i32), signal).unwrap();
        wait_for(|| (!has_signal_pending(child.id())).then_some(()));
    }
    (lines.collect(), child.wait().unwrap().code())
}

#[test]
fn a_panic_on_any_thread_releases_ptt() {
    for role in ["player panics", "window panics"] {
        assert_eq!(
            after_sound_started(role, &[]).0[0],
            "step Released",
            "{role}"
        );
    }
}

#[test]
fn a_signal_releases_ptt_before_the_program_ends() {
    for signal in [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP] {
        let expected = (vec!["step Released".to_owned()], Some(130));
        assert_eq!(
            after_sound_started("window", &[signal]),
            expected,
            "{signal}"
        );
    }
}

#[test]
fn a_command_that_is_interrupted_releases_ptt_and_says_that_it_stopped() {
    let (lines, _) = after_sound_started("command", &[Signal::SIGINT]);
    assert_eq!(lines[0], "step Released");
    assert!(
        lines.contains(&"ended Some(Err(Stopped))".to_owned()),
        "{lines:?}"
    );
}

#[test]
fn ctrl_z_does_not_freeze_a_program_that_holds_ptt() {
    assert_eq!(
        after_sound_started("window", &[Signal::SIGTSTP, Signal::SIGTERM]),
        (vec!["step Released".to_owned()], Some(130))
    );
}
