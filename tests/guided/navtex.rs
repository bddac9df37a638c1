//! The NAVTEX receiver's test: rehearsed, by asking, and by NMEA through a pseudo-terminal.

use std::fs;

use ch70::internal::service::Stop;
use ch70::internal::service::equipment_tests::LiveBench;
use ch70::internal::service::sound::Route;
use ch70::internal::survey::guided::{Answer, Test};

use super::support::*;
use crate::common::sound_rig::{Fault, Rig};

fn run_on(rig: &Rig, route: Route, test: &mut Test, step: &str, answers: &[Answer]) -> String {
    // The test has no use for an input.
    let (mut tx_path, stop) = (rig.tx_path(route), Stop::default());
    tx_path.input = None;
    let mut bench = LiveBench::new(test.equipment(), Ok(&tx_path), &stop);
    run_step(test, step, &mut bench, answers)
}

#[test]
fn a_sound_virtual_receiver_passes_and_its_report_claims_no_conformance() {
    let home = tempfile::tempdir().unwrap();
    let ran = run(home.path(), "test navtex --virtual --json --report r.html");
    assert_eq!(
        (ran.code, verdicts(&ran)),
        (Some(0), vec!["pass".into(); 9]),
        "{ran:?}"
    );
    let html = fs::read_to_string(home.path().join("r.html")).unwrap();
    assert_has(
        &html,
        &[
            "nothing real was tested",
            "no conformance to IEC 61097-6",
            "with 45 % corrupted: not printed",
        ],
    );
    let asked = run(
        home.path(),
        "test navtex --virtual --json --nmea none --steps test-message,alarm",
    );
    assert_eq!(verdicts(&asked), ["pass"; 3]);
    assert_has(&asked.stdout, &["as seen by the technician"]);
}

#[test]
fn each_virtual_fault_fails_its_step() {
    assert_each_fault_fails_its_step("navtex");
}

#[test]
fn a_receiver_that_prints_nothing_passes_no_step() {
    let rig = Rig::default();
    let (yes, no) = (Answer::Yes, Answer::No);
    for step in [
        "test-message",
        "alarm",
        "station-filter",
        "subject-filter",
        "repeats",
        "limit-4",
        "limit-33",
    ] {
        let cabled_and_set = if step.ends_with("filter") { 2 } else { 1 };
        let answers = [vec![yes.clone(); cabled_and_set], vec![no.clone(); 2]].concat();
        let found = run_on(
            &rig,
            Route::Speaker,
            &mut new_test("navtex"),
            step,
            &answers,
        );
        assert_has(&found, &["fail: did not print X"]);
    }
}

#[test]
fn nothing_is_played_to_a_radio_or_before_the_warning_and_a_broken_message_blames_nobody() {
    let (rig, mut test) = (Rig::default(), new_test("navtex"));
    for route in [
        Route::Undeclared,
        Route::DummyLoad(rig.keyer()),
        Route::Antenna(None),
    ] {
        let found = run_on(&rig, route, &mut test, "alarm", &[Answer::Yes]);
        assert_has(&found, &["skipped", "never goes to a transmitter"]);
    }
    let found = run_on(&rig, Route::Speaker, &mut test, "alarm", &[Answer::No]);
    assert_has(&found, &["skipped by the technician"]);
    assert!(rig.state().played.is_empty());

    let lost = Rig::with_fault(Fault::CardVanishes);
    let found = run_on(&lost, Route::Speaker, &mut test, "alarm", &[Answer::Yes]);
    assert_has(&found, &["inconclusive"]);
}

#[test]
fn a_second_try_sends_identities_that_the_receiver_has_not_had_and_a_typed_count_is_judged() {
    let (rig, mut test) = (Rig::default(), new_test("navtex"));
    let (yes, no) = (Answer::Yes, Answer::No);
    let found = run_on(
        &rig,
        Route::Speaker,
        &mut test,
        "limit-33",
        &[yes.clone(), no.clone(), no.clone()],
    );
    assert_has(&found, &["fail", "with 25 % corrupted"]);
    let found = run_on(
        &rig,
        Route::Speaker,
        &mut test,
        "limit-33",
        &[no, yes.clone()],
    );
    assert_has(&found, &["pass"]);
    let sent = test.attempts.iter().flat_map(|it| &it.heard);
    assert_eq!(
        std::collections::BTreeSet::from_iter(sent.map(|it| &it.symbols)).len(),
        4
    );

    for (count, verdict) in [(5.0, "fail"), (4.0, "pass")] {
        let typed = Answer::Readings([("wrong_characters".into(), count)].into());
        let found = run_on(
            &rig,
            Route::Speaker,
            &mut test,
            "test-message",
            &[yes.clone(), typed],
        );
        assert!(found.starts_with(verdict), "{found}");
    }
}

#[test]
fn without_a_terminal_or_a_port_nothing_passes() {
    let home = tempfile::tempdir().unwrap();
    let ran = run(home.path(), "test navtex --json --steps restored");
    assert_eq!(verdicts(&ran), ["skipped", "incomplete"]);
    let ran = run(home.path(), "test navtex --json --into speaker");
    assert_eq!(ran.code, Some(1));
    assert!(!ran.stdout.contains("pass"), "{ran:?}");
}

#[cfg(unix)]
mod by_nmea {
    use std::io::{BufRead, BufReader};
    use std::process::Stdio;
    use std::sync::Mutex;
    use std::thread;

    use ch70::internal::io::serial::Pty;
    use ch70::internal::signals::nbdp::Receiver;
    use ch70::internal::survey::guided::DataPort;
    use serde_json::Value;

    use super::*;
    use crate::common::sound_server::SoundServer;
    use crate::common::{Ran, ch70};

    fn sentence(body: &str) -> String {
        format!(
            "${body}*{:02X}\r\n",
            body.bytes().fold(0, |sum, byte| sum ^ byte)
        )
    }

    /// A sentence for each line, as NMEA 0183 lays them out.
    fn nrx(id: &str, text: &str) -> String {
        let count = text.lines().count();
        let part = |(index, line): (usize, &str)| {
            let head = match index {
                0 => format!("{id},2,135600,27,06,2001,{},0,A", text.len()),
                _ => ",".repeat(8),
            };
            let line = line.replace(',', "^2C").replace('*', "^2A");
            sentence(&format!(
                "CRNRX,{count:03},{:03},07,{head},{line}^0D^0A",
                index + 1
            ))
        };
        text.lines().enumerate().map(part).collect()
    }

    /// `receiver` is given the identity and the text of every message so far, and writes to the port.
    fn run_with(step: &str, receiver: fn(&[(String, String)]) -> String) -> String {
        let (rig, pty, mut test) = (Rig::default(), Pty::new().unwrap(), new_test("navtex"));
        test.details.nmea = Some(DataPort::new(pty.path()));
        test.details.wait_s = Some(0.5);
        let state = Mutex::new((pty, Vec::new()));
        rig.state().reply = Some(Box::new(move |clip| {
            let (pty, heard) = &mut *state.lock().unwrap();
            let message = Receiver::decode(clip.rate, &clip.samples)[0]
                .navtex()
                .unwrap();
            heard.push((message.id.unwrap().to_string(), message.text));
            pty.write(receiver(heard).as_bytes()).unwrap();
            Vec::new()
        }));
        run_on(
            &rig,
            Route::Speaker,
            &mut test,
            step,
            &[Answer::Yes, Answer::Yes],
        )
    }

    #[test]
    fn the_text_is_compared_and_a_port_that_cannot_be_read_blames_nobody() {
        type Script = fn(&[(String, String)]) -> String;
        let cases: [(Script, &str); 6] = [
            (
                |it| sentence("GPZDA,135600") + &nrx("XA00", &it[0].1.replace('K', "*")),
                "pass: printed XA00, by its NMEA output; wrong characters 2 in 100",
            ),
            (
                |it| nrx("XA00", &it[0].1.replace('S', "Z")),
                "fail: printed",
            ),
            (|it| nrx("XA01", &it[0].1), "fail: did not print"),
            (|_| String::new(), "fail: did not print"),
            (
                |it| nrx("XA00", &it[0].1).replace("TEST", "BEST"),
                "inconclusive: an NRX sentence has a wrong checksum",
            ),
            (
                |_| "\u{e6}x\u{80}\n~\u{98}f\n".into(),
                "inconclusive: what comes from the port is not NMEA",
            ),
        ];
        for (receiver, wanted) in cases {
            assert_has(&run_with("test-message", receiver), &[wanted]);
        }
        let mut test = new_test("navtex");
        let missing = tempfile::tempdir().unwrap().path().join("no-port");
        test.details.nmea = Some(DataPort::new(missing.to_str().unwrap()));
        let found = run_on(
            &Rig::default(),
            Route::Speaker,
            &mut test,
            "alarm",
            &[Answer::Yes],
        );
        assert_has(&found, &["inconclusive", "no-port"]);
    }

    #[test]
    fn a_message_that_comes_out_late_is_not_taken_as_ignored() {
        let only_the_last =
            |it: &[(String, String)]| it.get(1).map_or(String::new(), |(id, text)| nrx(id, text));
        assert_has(&run_with("station-filter", only_the_last), &["pass"]);
        let both_at_the_end = |it: &[(String, String)]| {
            let all = it.iter().filter(|_| it.len() == 2);
            all.map(|(id, text)| nrx(id, text)).collect()
        };
        assert_has(
            &run_with("station-filter", both_at_the_end),
            &["fail: printed WL"],
        );
    }

    #[test]
    fn a_scripted_receiver_passes_over_the_sound_loopback_and_its_serial_port() {
        let (home, server) = (tempfile::tempdir().unwrap(), SoundServer::start());
        let command = |line: &str| {
            let mut command = ch70(home.path());
            server.connect(command.args(line.split_whitespace()));
            command
        };
        let mut pty = Pty::new().unwrap();
        let test = format!(
            "test navtex --json --into speaker --wait-s 60 --steps alarm --nmea {}",
            pty.path()
        );
        let mut listener = command("listen --json --signal nbdp --seconds 600");
        let mut listener = listener
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut told = BufReader::new(listener.stderr.take().unwrap()).lines();
        assert!(told.next().unwrap().unwrap().starts_with("Listening"));
        let lines = BufReader::new(listener.stdout.take().unwrap()).lines();
        let ran = thread::scope(|scope| {
            scope.spawn(|| {
                for line in lines.map_while(Result::ok) {
                    let heard: Value = serde_json::from_str(&line).unwrap();
                    let [id, text] = ["id", "text"].map(|key| heard[key].as_str().unwrap_or(""));
                    let alarm = sentence("CRALR,135600.00,003,A,V,NAVTEX: Search and rescue");
                    pty.write((nrx(id, text) + &alarm).as_bytes()).unwrap();
                }
            });
            let ran = command(&test).output();
            listener.kill().unwrap();
            Ran::from(ran.unwrap())
        });
        listener.wait().unwrap();
        assert_eq!(
            (ran.code, verdicts(&ran)),
            (Some(0), vec!["pass".into(); 2]),
            "{ran:?}"
        );
        assert_eq!(ran.json_lines()[1]["not_checked"][0], "the alarm's sound");
        assert_has(&ran.stderr, &["no antenna, transmitter or microphone"]);
    }
}
