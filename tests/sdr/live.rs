//! `listen --sdr`, against an rtl_tcp server of our own.

use std::fs;
use std::io::Write;
use std::net::TcpListener;

use ch70::internal::io::audio::Recording;
use serde_json::Value;

use crate::common::calls::{ALARM, TEST_CALL};
use crate::common::rtl_tcp::{Act, RATE, RtlTcp};
use crate::common::{Ran, run};

fn listen(home: &std::path::Path, source: &str, flags: &str) -> Ran {
    let line = format!("listen --json --sdr {source} {flags}");
    run(home, &line.split_whitespace().collect::<Vec<_>>())
}

#[test]
fn a_call_is_heard_off_the_dc_spike_with_a_fixed_gain_and_recorded_as_sigmf() {
    let home = tempfile::tempdir().unwrap();
    let server = RtlTcp::start(vec![vec![Act::Call(ALARM.into())]]);
    let flags =
        format!("--rate {RATE} --seconds 2 --gain-db 33.8 --sdr-ppm -12 --record air.sigmf-data");
    let ran = listen(home.path(), &server.source(), &flags);
    let calls = ran.json_lines();
    assert_eq!((ran.code, calls.len()), (Some(0), 1), "{ran:?}");
    assert_eq!(calls[0]["symbols"][2], 36);
    assert!(calls[0]["received_at"].is_string());
    assert!(
        ran.stderr.contains("70 dB") && ran.stderr.contains(": 0 clipped"),
        "{ran:?}"
    );
    // These are all, so the bias tee's, 14, is not among them.
    let ppm = (-12i32).cast_unsigned();
    let commands = [
        (5, ppm),
        (9, 0),
        (2, 240_000),
        (1, 156_585_000),
        (8, 0),
        (3, 1),
        (4, 338),
    ];
    assert_eq!(server.commands(), commands);

    let text = fs::read_to_string(home.path().join("air.sigmf-meta")).unwrap();
    let meta: Value = serde_json::from_str(&text).unwrap();
    assert_eq!(meta["global"]["core:datatype"], "cu8");
    assert_eq!(meta["global"]["core:sample_rate"], 240e3);
    assert_eq!(meta["captures"][0]["core:frequency"], 156.585e6);
    assert_eq!(meta["annotations"], serde_json::json!([]));
    let again = run(home.path(), &["decode", "air.sigmf-meta", "--json"]);
    assert_eq!(again.json_lines()[0]["symbols"], calls[0]["symbols"]);
}

#[test]
fn clipping_and_silent_losses_are_told_and_a_lost_server_is_joined_again() {
    let home = tempfile::tempdir().unwrap();
    let first = vec![Act::Clip, Act::Lose { seconds: 0.6 }, Act::HangUp];
    let server = RtlTcp::start(vec![first, vec![Act::Call(TEST_CALL.into())]]);
    let flags = format!("--rate {RATE} --seconds 7 --record air.sigmf-meta");
    let ran = listen(home.path(), &server.source(), &flags);
    assert_eq!(ran.code, Some(0), "{ran:?}");
    assert_eq!(ran.json_lines()[0]["samples_lost_before"], true, "{ran:?}");
    let told = [
        "lower --gain-db",
        "lost about",
        "closed the connection",
        "Listening again",
        ": 24000 clipped",
    ];
    let places = told.map(|words| ran.stderr.find(words));
    assert!(places[0].is_some() && places.is_sorted(), "{ran:?}");

    let again = run(home.path(), &["decode", "air.sigmf-data"]);
    assert!(
        again.stderr.contains("has gaps where samples were lost"),
        "{again:?}"
    );
}

#[test]
fn another_channel_is_tuned_and_holds_no_call_and_mf_uses_direct_sampling() {
    let home = tempfile::tempdir().unwrap();
    let server = RtlTcp::start(vec![vec![Act::Call(ALARM.into())]]);
    let flags = format!("--rate {RATE} --seconds 1.6 --tune-hz 156.5M");
    let ran = listen(home.path(), &server.source(), &flags);
    assert!(
        ran.stderr.contains("156.5 MHz") && !ran.stdout.contains("good"),
        "{ran:?}"
    );

    listen(
        home.path(),
        &server.source(),
        &format!("--rate {RATE} --seconds 0.1 --band hf"),
    );
    let commands = server.commands();
    assert!(
        commands.contains(&(9, 2)) && commands.contains(&(1, 2_247_500)),
        "{commands:?}"
    );
}

#[test]
fn bad_settings_and_a_wrong_server_are_refused_by_name() {
    let home = tempfile::tempdir().unwrap();
    let server = RtlTcp::start(Vec::new());
    for (flags, words) in [
        ("--rate 500k", "--rate"),
        ("--rate 3.3M", "--rate"),
        ("--centre-hz 150M --tune-hz 156.525M", "--tune-hz"),
        ("--tune-hz 156.525", "--tune-hz"),
        ("--gain-db 99", "--gain-db"),
        ("--device x", "not both"),
    ] {
        let ran = listen(home.path(), &server.source(), flags);
        assert!(ran.code == Some(2) && ran.stderr.contains(words), "{ran:?}");
    }
    assert_eq!(server.commands(), []);
    for source in ["tcp:", "tcp:a,b", "usb:x", "serial"] {
        assert_eq!(listen(home.path(), source, "").code, Some(2));
    }
    let ran = run(home.path(), &["listen", "--tune-hz", "156.8M"]);
    assert!(
        ran.code == Some(2) && ran.stderr.contains("--sdr"),
        "{ran:?}"
    );

    let other = TcpListener::bind("127.0.0.1:0").unwrap();
    let source = format!("tcp:{}", other.local_addr().unwrap());
    let greeter = std::thread::spawn(move || {
        let (mut client, _) = other.accept().unwrap();
        client.write_all(b"HTTP/1.1 400 Bad Request").unwrap();
        (other, client)
    });
    let ran = listen(home.path(), &source, "");
    assert!(
        ran.code == Some(1) && ran.stderr.contains("check the port"),
        "{ran:?}"
    );
    greeter.join().unwrap();
}

#[test]
fn the_virtual_transmitter_is_heard_with_no_dongle_and_its_faults_are_named() {
    let home = tempfile::tempdir().unwrap();
    let ran = listen(home.path(), "virtual", "--seconds 1.3");
    assert_eq!(ran.json_lines()[0]["status"], "good", "{ran:?}");
    assert!(!ran.stderr.contains("clipping"), "{ran:?}");
    let ran = listen(home.path(), "virtual:overload", "--seconds 0.5");
    assert!(ran.stderr.contains("clipping"), "{ran:?}");
    let ran = listen(home.path(), "virtual:smoke", "");
    assert!(
        ran.code == Some(2) && ran.stderr.contains("off-frequency"),
        "{ran:?}"
    );
}

#[test]
fn a_converter_that_stands_still_is_silence_and_never_hiss() {
    let home = tempfile::tempdir().unwrap();
    let server = RtlTcp::start(vec![vec![Act::Stick]]);
    listen(
        home.path(),
        &server.source(),
        &format!("--rate {RATE} --seconds 1 --record a.wav"),
    );
    let audio = Recording::load(&home.path().join("a.wav"))
        .unwrap()
        .into_mono();
    let is_silent = |from_s: f64| {
        audio[(48e3 * from_s) as usize..][..4800]
            .iter()
            .all(|&it| it == 0.0)
    };
    assert!(!is_silent(0.05) && is_silent(0.4));
}
