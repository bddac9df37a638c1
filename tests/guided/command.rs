//! `ch70 test` on virtual equipment, and where there is no sound card.

use std::fs;

use super::support::*;

#[test]
fn a_sound_virtual_radio_passes_every_step_and_its_report_says_that_it_is_virtual() {
    let home = tempfile::tempdir().unwrap();
    let ran = run(home.path(), "test vhf --virtual --json --report r.html");
    assert_eq!(
        (ran.code, verdicts(&ran)),
        (Some(0), vec!["pass".into(); 14]),
        "{ran:?}"
    );
    let lines = ran.json_lines();
    assert_eq!(lines[2]["step"], "test-call-to-radio");
    assert_eq!(lines[2]["detail"], "acknowledged after 1.2 s");
    assert!(lines[13].get("step").is_none());
    let html = fs::read_to_string(home.path().join("r.html")).unwrap();
    assert_has(
        &html,
        &["class=\"watermark", "nothing real was tested", "<svg"],
    );
    assert!(!html.contains("banner pass"));
}

#[test]
fn the_steps_pass_on_mf_and_hf_too_and_so_does_the_optional_one() {
    let home = tempfile::tempdir().unwrap();
    for (line, count) in [
        (
            "hf --steps identity,position,routine-call-to-radio,all-ships-reception,tones,rf-readings",
            7,
        ),
        (
            "vhf --steps generator-sensitivity,time-out,recorded-message",
            4,
        ),
    ] {
        let ran = run(home.path(), &format!("test {line} --virtual --json"));
        assert_eq!(verdicts(&ran), vec!["pass"; count], "{ran:?}");
    }
}

#[test]
fn each_virtual_fault_fails_its_step() {
    assert_each_fault_fails_its_step("vhf");
}

#[test]
fn bad_usage_is_explained_and_saves_nothing() {
    let home = tempfile::tempdir().unwrap();
    for (line, advice) in [
        ("radar --virtual", "vhf"),
        ("vhf --virtual --steps identify", "test-call-to-radio"),
        ("vhf --virtual --fault rust", "no-gps"),
        ("vhf --fault deaf", "--virtual"),
        (
            "vhf --virtual --reading deviation=banana",
            "not a number of kHz",
        ),
        ("vhf --virtual --reading hum=3", "forward_power_w"),
        ("vhf", "--bench-mmsi"),
        (
            "vhf --radio-mmsi 211000010 --bench-mmsi 211000010",
            "different",
        ),
        ("vhf --resume 1999", "ch70 tests"),
        ("vhf --virtual --hex-id 2024F72524FFBFF", "not for"),
        ("epirb --virtual --nmea none", "not for"),
        ("epirb --hex-id 2024F72524", "15"),
        ("epirb --battery-expiry 03/04/2031", "either way round"),
        ("epirb --channel 121.5", "406.037"),
        ("epirb --reading power=5", "takes none"),
    ] {
        let ran = run(home.path(), &format!("test {line}"));
        assert_eq!((ran.code, &*ran.stdout), (Some(2), ""), "{line}");
        assert_has(&ran.stderr, &[advice]);
    }
    assert!(!home.path().join("tests").exists());
}

#[test]
fn with_no_terminal_a_persons_step_is_skipped_and_the_test_resumes_later() {
    let home = tempfile::tempdir().unwrap();
    let ran = run(
        home.path(),
        "test vhf --json --steps rf-readings --ship Tern",
    );
    assert_eq!(
        (ran.code, verdicts(&ran)),
        (Some(1), vec!["skipped".into(), "incomplete".into()])
    );
    let number = ran.json_lines()[1]["number"].as_str().unwrap().to_owned();
    let readings = "--reading power=24W --reading frequency_error=-90 --reading deviation=4.6";
    let ran = run(
        home.path(),
        &format!("test vhf --resume {number} {readings}"),
    );
    assert_eq!(ran.code, Some(0), "{ran:?}");

    let ran = run(
        home.path(),
        "test vhf --json --steps distress-alert --bench-mmsi 211000020",
    );
    assert_eq!(verdicts(&ran), ["skipped", "incomplete"]);
    let ran = run(home.path(), "test vhf --steps identity");
    assert_eq!(
        ran.code,
        Some(1),
        "the bench's MMSI is kept, but there is no card: {ran:?}"
    );

    let ran = run(home.path(), "tests tern --json --report again.html");
    assert_eq!(verdicts(&ran), ["pass"]);
    let html = fs::read_to_string(home.path().join("again.html")).unwrap();
    assert_has(&html, &[&number, "Tern", "4.6 kHz"]);
}
