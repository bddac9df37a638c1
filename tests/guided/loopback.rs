//! `ch70 test` through cpal and a real sound server, against a radio that a script plays.

use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::thread;

use ch70::internal::io::audio::write_wav;
use serde_json::Value;

use super::support::*;
use crate::common::generator::*;
use crate::common::sound_server::SoundServer;
use crate::common::{Ran, ch70};

#[test]
fn a_scripted_radio_passes_over_the_sound_loopback_and_an_absent_one_fails() {
    let (home, server) = (tempfile::tempdir().unwrap(), SoundServer::start());
    let command = |line: &str| {
        let mut command = ch70(home.path());
        server.connect(command.args(line.split_whitespace()));
        command
    };
    let transmit = |calls: &[Vec<u8>]| {
        let path = home.path().join("radio.wav");
        let spaced = calls
            .iter()
            .flat_map(|it| [silence(0.7), gain(&vhf(it), -12.0)]);
        let samples: Vec<f32> = spaced.chain([silence(0.2)]).flatten().collect();
        write_wav(&path, rate(), &samples).unwrap();
        server.tool("paplay", &[path.to_str().unwrap()]);
    };
    let test = format!("test vhf --json --into speaker --radio-mmsi {RADIO} --bench-mmsi {BENCH}");

    let mut receiver = command("listen --json --band vhf --seconds 600");
    let receiver = receiver.stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut receiver = receiver.spawn().unwrap();
    let mut told = BufReader::new(receiver.stderr.take().unwrap()).lines();
    assert!(told.next().unwrap().unwrap().starts_with("Listening"));
    let lines = BufReader::new(receiver.stdout.take().unwrap()).lines();
    let radio = || {
        let mut was_acknowledged = false;
        for line in lines.map_while(Result::ok) {
            let heard: Value = serde_json::from_str(&line).unwrap();
            let is = |symbols: Vec<u8>| heard["symbols"] == Value::from(symbols);
            if is(individual(108, 121, 117)) {
                transmit(&[position_reply(PLACE, time_of_day(1))]);
            } else if is(individual(108, 118, 117)) {
                transmit(&[test_acknowledgement(), test_call(TO)]);
            }
            was_acknowledged |= is(individual(108, 118, 122));
        }
        was_acknowledged
    };
    let (ran, was_acknowledged) = thread::scope(|scope| {
        let radio = scope.spawn(radio);
        let steps = "position,test-call-to-radio,test-call-from-radio,position-request,tones";
        let ran = command(&format!("{test} --wait-s 60 --steps {steps}")).output();
        thread::sleep(std::time::Duration::from_secs(2));
        receiver.kill().unwrap();
        (Ran::from(ran.unwrap()), radio.join().unwrap())
    });
    receiver.wait().unwrap();
    assert_eq!((ran.code, ran.json_lines().len()), (Some(0), 6), "{ran:?}");
    assert!(was_acknowledged);

    let mut alone = command(&format!("{test} --wait-s 2 --steps test-call-to-radio"));
    let ran = Ran::from(alone.output().unwrap());
    assert_eq!(ran.code, Some(1));
    assert_has(&ran.stdout, &["not acknowledged within 2 s"]);
}
