//! `listen` and `play` through a real sound server that stalls, ends and comes back.

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use ch70::internal::io::audio::Recording;
use serde_json::{Value, json};

use super::commands::Machine;
use crate::common::generator::*;
use crate::common::sound_server::SoundServer;
use crate::common::wait::PATIENCE;

/// The promised time to reconnect.
const PROMPTLY: Duration = Duration::from_secs(5);

struct Listener {
    child: Child,
    calls: mpsc::Receiver<String>,
    messages: mpsc::Receiver<String>,
}

fn lines(stream: impl Read + Send + 'static) -> mpsc::Receiver<String> {
    let (sender, lines) = mpsc::channel();
    let mut read = BufReader::new(stream).lines().map_while(Result::ok);
    thread::spawn(move || read.try_for_each(|line| sender.send(line)));
    lines
}

impl Listener {
    fn spawn(machine: &Machine, options: &str) -> Self {
        let mut command = machine.command(&format!("listen --json --band vhf {options}"));
        let piped = command.stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = piped.spawn().unwrap();
        Self {
            calls: lines(child.stdout.take().unwrap()),
            messages: lines(child.stderr.take().unwrap()),
            child,
        }
    }

    fn start(machine: &Machine, options: &str) -> Self {
        let listener = Self::spawn(machine, options);
        listener.says("Listening on", PATIENCE);
        listener
    }

    #[track_caller]
    fn says(&self, words: &str, within: Duration) {
        let (deadline, mut said) = (Instant::now() + within, Vec::new());
        while let Ok(line) = self.messages.recv_timeout(deadline - Instant::now()) {
            if line.contains(words) {
                return;
            }
            said.push(line);
        }
        panic!("{words:?} wasn't among {said:?}");
    }

    /// Plays a file with the server's own player, and returns the good call that is heard.
    #[track_caller]
    fn hears(&self, machine: &Machine, name: &str) -> Value {
        let path = machine.home.path().join(name);
        machine.server.tool("paplay", &[path.to_str().unwrap()]);
        let line = self.calls.recv_timeout(PATIENCE).unwrap();
        let call: Value = serde_json::from_str(&line).unwrap();
        assert_eq!(call["status"], "good");
        call
    }

    /// Its exit code.
    #[track_caller]
    fn ends(&mut self, within: Duration) -> Option<i32> {
        let end = self.calls.recv_timeout(within);
        assert_eq!(end, Err(mpsc::RecvTimeoutError::Disconnected));
        self.child.wait().unwrap().code()
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        let _ = (self.child.kill(), self.child.wait());
    }
}

fn padded(symbols: &[u8]) -> Vec<f32> {
    [silence(0.2), vhf(symbols), silence(0.2)].concat()
}

fn machine() -> Machine {
    let machine = Machine::new(SoundServer::start());
    machine.write("call.wav", &[padded(&alert())]);
    machine
}

fn outlasts(fail: fn(&mut SoundServer), recover: fn(&mut SoundServer)) {
    let mut machine = machine();
    let listener = Listener::start(&machine, "--record heard.wav");
    let before = listener.hears(&machine, "call.wav");
    let heard_at = Instant::now();
    fail(&mut machine.server);
    listener.says("has stopped", PROMPTLY);
    // The length of the outage.
    thread::sleep(Duration::from_secs(1));
    recover(&mut machine.server);
    listener.says("Listening again", PROMPTLY);
    listener.says("lost", PROMPTLY);
    let after = listener.hears(&machine, "call.wav");
    let elapsed_s = heard_at.elapsed().as_secs_f64();
    assert_eq!(
        (&after["symbols"], &after["samples_lost_before"]),
        (&json!(alert()), &json!(true))
    );
    let start_s = |call: &Value| call["start_s"].as_f64().unwrap();
    let interval_s = start_s(&after) - start_s(&before);
    assert!(
        (interval_s - elapsed_s).abs() < 1.0,
        "{interval_s} {elapsed_s}"
    );
    let later = listener.hears(&machine, "call.wav");
    assert!(
        before.get("samples_lost_before").is_none() && later.get("samples_lost_before").is_none()
    );

    let recorded = Recording::load(&machine.home.path().join("heard.wav")).unwrap();
    let second = crate::common::calls_on(&recorded, Some(ch70::internal::signals::dsc::Band::Vhf))
        [1]
    .start_sample;
    assert!((recorded.rate.seconds(second) - start_s(&after)).abs() < 0.01);
}

#[test]
fn listen_outlasts_a_server_that_is_frozen() {
    outlasts(
        |server| server.signal("STOP"),
        |server| server.signal("CONT"),
    );
}

#[test]
fn listen_outlasts_a_suspended_sink() {
    outlasts(
        |server| server.tool("pactl", &["suspend-sink", "null", "1"]),
        |server| server.tool("pactl", &["suspend-sink", "null", "0"]),
    );
}

#[test]
fn listen_outlasts_a_server_that_is_killed() {
    outlasts(SoundServer::kill, SoundServer::launch);
}

#[test]
fn listen_outlasts_a_server_that_ends_in_order() {
    outlasts(SoundServer::end, SoundServer::launch);
}

#[test]
fn listen_is_back_promptly_when_the_server_restarts_at_once() {
    let mut machine = machine();
    let listener = Listener::start(&machine, "--seconds 60");
    machine.server.end();
    machine.server.launch();
    listener.says("Listening again", PROMPTLY);
    listener.hears(&machine, "call.wav");
}

#[test]
fn a_loss_too_short_to_be_an_outage_is_reported_too() {
    let machine = machine();
    let listener = Listener::start(&machine, "--seconds 60");
    machine.server.tool("pactl", &["suspend-sink", "null", "1"]);
    // The length of the loss.
    thread::sleep(Duration::from_millis(400));
    machine.server.tool("pactl", &["suspend-sink", "null", "0"]);
    listener.says("lost", PROMPTLY);
    assert_eq!(
        listener.hears(&machine, "call.wav")["samples_lost_before"],
        true
    );
}

#[test]
fn listen_ends_on_time_and_incomplete_if_the_input_stays_away() {
    let (frozen, mut ended) = (machine(), machine());
    let early = [&frozen, &ended].map(|machine| Listener::start(machine, "--seconds 3"));
    frozen.server.signal("STOP");
    ended.server.end();
    let late = Listener::spawn(&frozen, "--seconds 3");
    for mut listener in early.into_iter().chain([late]) {
        assert_eq!(listener.ends(Duration::from_secs(3) + PROMPTLY), Some(1));
        listener.says("has stopped", PROMPTLY);
    }
}

#[test]
fn an_inverted_pair_and_one_channel_beside_louder_noise_are_each_heard_once() {
    let (machine, call) = (machine(), padded(&routine()));
    let inverted = call.iter().map(|sample| -sample).collect();
    machine.write("pair.wav", &[call.clone(), inverted]);
    machine.write("one.wav", &[noise(1.0), gain(&padded(&alert()), -20.0)]);
    let listener = Listener::start(&machine, "--seconds 60");
    for (name, symbols) in [
        ("pair.wav", routine()),
        ("one.wav", alert()),
        ("pair.wav", routine()),
    ] {
        assert_eq!(listener.hears(&machine, name)["symbols"], json!(symbols));
    }
}
