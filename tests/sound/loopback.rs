//! The commands through cpal and a real sound server.

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Stdio};

use ch70::internal::io::audio::Recording;
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use serde_json::{Value, json};

use super::commands::Machine;
use crate::common::generator::*;
use crate::common::sound_server::SoundServer;

/// Starts `listen`, and returns once it hears.
fn listen(machine: &Machine, options: &str) -> Child {
    let mut command = machine.command(&format!("listen {options}"));
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut line = String::new();
    BufReader::new(child.stderr.as_mut().unwrap())
        .read_line(&mut line)
        .unwrap();
    assert!(line.starts_with("Listening"), "{line}");
    child
}

#[test]
fn play_is_heard_by_listen_whole_and_at_its_level_and_a_refused_call_is_not() {
    let machine = Machine::new(SoundServer::start());
    let mut listener = listen(&machine, "--json --seconds 120 --record heard.wav");
    let started = jiff::Timestamp::now();
    machine.expect("play alert.wav", 1, "distress");
    machine.expect("play routine.wav --level-db -6", 0, "Played 0.53 s");
    let mut line = String::new();
    BufReader::new(listener.stdout.as_mut().unwrap())
        .read_line(&mut line)
        .unwrap();
    let heard: Value = serde_json::from_str(&line).unwrap();
    assert_eq!(
        (&heard["status"], &heard["symbols"]),
        (&json!("good"), &json!(routine()))
    );
    let received_at: jiff::Timestamp = heard["received_at"].as_str().unwrap().parse().unwrap();
    assert!((started..jiff::Timestamp::now()).contains(&received_at));
    assert_eq!(heard["source"], "System default");

    kill(Pid::from_raw(listener.id() as i32), Signal::SIGINT).unwrap();
    assert!(listener.wait().unwrap().success());
    let recording = Recording::load(&machine.home.path().join("heard.wav")).unwrap();
    let clip = clip_at(recording.rate.hz(), &recording.into_mono());
    assert!((clip.peak() - 0.25).abs() < 0.02, "{}", clip.peak());
    // The gate passes only a call that is there to its last bits.
    assert_eq!(
        ask_at(
            clip.rate.hz(),
            &clip.samples,
            ch70::internal::gate::Destination::Antenna
        ),
        Ok(())
    );
}

#[test]
fn devices_lists_the_server_and_listen_ends_by_itself() {
    let machine = Machine::new(SoundServer::start());
    let listed = machine.expect("devices --json", 0, "").json_lines();
    let cards: Vec<_> = listed
        .iter()
        .filter(|row| row["kind"] != "port")
        .map(|row| (&row["kind"], &row["id"]))
        .collect();
    assert_eq!(
        cards,
        [
            (&json!("output"), &json!("default")),
            (&json!("input"), &json!("default"))
        ]
    );
    assert_eq!(
        machine
            .expect(
                "listen --device default --seconds 0.3 --json",
                0,
                "Listening"
            )
            .stdout,
        ""
    );
}

#[test]
fn a_card_that_vanishes_ends_play_with_the_cause_and_listen_when_it_is_told_to() {
    let mut machine = Machine::new(SoundServer::start());
    machine.write(
        "long.wav",
        &[[vhf(&routine()), tone(HZ, 1000.0, 30.0)].concat()],
    );
    let mut listener = listen(&machine, "--json --band vhf --seconds 60");
    let player = machine
        .command("play long.wav --into speaker")
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    listener
        .stdout
        .as_mut()
        .unwrap()
        .read_exact(&mut [0])
        .unwrap();
    machine.server.kill();
    let player = player.wait_with_output().unwrap();
    let (mut stderr, mut said) = (
        BufReader::new(listener.stderr.take().unwrap()),
        String::new(),
    );
    while !said.contains("has stopped") {
        assert!(stderr.read_line(&mut said).unwrap() > 0, "{said}");
    }
    // The outage goes on, so that it tries to reopen the input, which ALSA would complain of.
    std::thread::sleep(std::time::Duration::from_secs(1));
    kill(Pid::from_raw(listener.id() as i32), Signal::SIGINT).unwrap();
    stderr.read_to_string(&mut said).unwrap();
    for (status, message) in [
        (player.status, String::from_utf8(player.stderr).unwrap()),
        (listener.wait().unwrap(), said),
    ] {
        assert!(
            status.code() == Some(1)
                && message.contains("has stopped")
                && !message.contains("ALSA"),
            "{message}"
        );
    }
}

#[test]
fn the_self_test_passes_a_clean_loop_and_faults_a_low_level() {
    let machine = Machine::new(SoundServer::start());
    machine.expect("self-test", 1, "--into");
    let findings = machine
        .expect(
            "self-test --into speaker --level-db -30 --json",
            1,
            "1 of 8",
        )
        .json_lines();
    assert_eq!(
        findings[1]["advice"],
        "Turn the output level or the input gain up by about 26 dB."
    );
}
