//! `ch70 audit`, on logs and on recordings.

use std::fs;

use serde_json::{Value, json};

use super::generate::{Audio, Fsk, VHF, call_bits};
use crate::common::calls::ALARM;
use crate::common::{self, Ran};

/// A test call from 366999990, such as any station may send.
const OTHERS_CALL: [u8; 22] = [
    120, 120, 36, 61, 23, 45, 0, 108, 36, 69, 99, 99, 0, 118, 126, 126, 126, 126, 126, 126, 126,
    117,
];
const LAWFUL_S: [f64; 5] = [10.0, 16.0, 917.0, 1818.0, 2719.0];

fn line(start_s: f64, symbols: &[u8]) -> Value {
    let ecc = symbols[1..].iter().fold(0, |check, symbol| check ^ symbol);
    json!({"start_s": start_s, "end_s": start_s + 0.533, "band": "vhf", "status": "good", "ecc": ecc, "symbols": symbols})
}

fn series(starts_s: &[f64]) -> Vec<Value> {
    starts_s
        .iter()
        .map(|&start_s| line(start_s, &ALARM))
        .collect()
}

fn changed(changes: &[(usize, u8)]) -> [u8; 22] {
    let mut symbols = ALARM;
    changes
        .iter()
        .for_each(|&(index, symbol)| symbols[index] = symbol);
    symbols
}

fn audit_file(name: &str, bytes: &[u8], options: &[&str]) -> Ran {
    let home = tempfile::tempdir().unwrap();
    fs::write(home.path().join(name), bytes).unwrap();
    common::run(home.path(), &[&["audit", name, "--json"], options].concat())
}

fn audit(log: &[Value], options: &[&str]) -> Ran {
    audit_file(
        "calls.json",
        log.iter()
            .map(|line| format!("{line}\n"))
            .collect::<String>()
            .as_bytes(),
        options,
    )
}

/// The verdict, then each check that didn't pass.
#[track_caller]
fn outcome(ran: &Ran) -> String {
    let [result] = &ran.json_lines()[..] else {
        panic!("{ran:?}")
    };
    assert_eq!(
        ran.code,
        Some(i32::from(result["verdict"] != "pass")),
        "{ran:?}"
    );
    let open = result["checks"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|check| check["verdict"] != "pass");
    let words = [&result["verdict"]]
        .into_iter()
        .chain(open.map(|check| &check["name"]));
    words
        .map(|word| word.as_str().unwrap())
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn a_lawful_series_passes_and_lists_what_audio_cannot_show() {
    let ran = audit(&series(&LAWFUL_S), &[]);
    assert_eq!(outcome(&ran), "pass");
    assert!(
        ran.stdout.contains("80.179(e)(5)") && ran.stdout.contains("assumed to have had 1 alarm")
    );
    assert_eq!(
        outcome(&audit(&series(&LAWFUL_S[2..]), &[])),
        "pass",
        "begun in mid-series"
    );
}

#[test]
fn intervals_run_from_end_to_start_and_five_calls_are_the_most() {
    for (starts_s, expected) in [
        (&[10.0, 15.3][..], "fail first_repeat_s alarms_needed"),
        (&[10.0, 15.533], "inconclusive first_repeat_s"),
        (&[10.0, 15.56], "pass"),
        (&[10.0, 16.0, 916.3], "fail later_repeat_s alarms_needed"),
        (&[10.0, 16.0, 916.55], "inconclusive later_repeat_s"),
        (
            &[10.0, 16.0, 917.0, 1818.0, 2719.0, 3620.0],
            "fail calls alarms_needed",
        ),
    ] {
        assert_eq!(
            outcome(&audit(&series(starts_s), &[])),
            expected,
            "{starts_s:?}"
        );
    }
    assert_eq!(
        outcome(&audit(
            &series(&[10.0, 16.0, 916.55]),
            &["--clock-uncertainty-ppm", "2"]
        )),
        "pass"
    );
}

#[test]
fn calls_pass_if_any_split_into_the_alarms_is_lawful() {
    // Giving the second call to the second alarm, as a greedy split might, leaves no place for the last.
    let log = series(&[0.0, 10.0, 1000.0, 1010.0, 1020.0]);
    let alone = audit(&log, &[]);
    assert_eq!(outcome(&alone), "fail later_repeat_s alarms_needed");
    assert!(
        alone
            .stdout
            .contains("lawful only if there were 2 separate alarms")
    );
    assert_eq!(outcome(&audit(&log, &["--alarms", "2"])), "pass");
    assert_eq!(
        outcome(&audit(
            &series(&[0.0, 10.0, 20.0, 30.0, 40.0]),
            &["--alarms", "2"]
        )),
        "fail alarms_needed"
    );
}

#[test]
fn each_decodable_clause_fails_by_name() {
    for (changes, expected) in [
        (
            &[(7, 108)][..],
            "fail calls_not_routine calls_of_wrong_form",
        ),
        (
            &[(0, 114), (1, 114)],
            "fail calls_not_to_one_station calls_of_wrong_form",
        ),
        (
            &[(2, 0), (3, 36), (4, 69), (5, 99), (6, 90)],
            "fail calls_not_to_one_station",
        ),
        (&[(13, 100)], "fail calls_of_wrong_form"),
        (&[(21, 117)], "fail calls_of_wrong_form"),
    ] {
        assert_eq!(
            outcome(&audit(&[line(1.0, &changed(changes))], &[])),
            expected,
            "{changes:?}"
        );
    }
    let mut on_hf = line(1.0, &ALARM);
    on_hf["band"] = "hf".into();
    assert_eq!(outcome(&audit(&[on_hf], &[])), "fail calls_not_on_vhf");
}

#[test]
fn senders_are_judged_apart_and_other_traffic_not_at_all() {
    let mut log = series(&LAWFUL_S);
    log.extend([
        line(12.0, &changed(&[(9, 11)])),
        line(18.0, &changed(&[(9, 11)])),
        line(14.0, &OTHERS_CALL),
    ]);
    let ran = audit(&log, &[]);
    assert_eq!(outcome(&ran), "pass");
    assert_eq!(ran.json_lines()[0]["senders"].as_array().unwrap().len(), 2);
    assert!(outcome(&audit(&log, &["--from", "366999990"])).starts_with("fail"));
    assert!(
        outcome(&audit(&[line(1.0, &OTHERS_CALL)], &[])).starts_with("fail"),
        "nothing else to judge"
    );
}

#[test]
fn a_call_begun_over_anothers_fails_but_being_talked_over_does_not() {
    assert_eq!(
        outcome(&audit(&[line(1.0, &OTHERS_CALL), line(1.3, &ALARM)], &[])),
        "fail calls_over_others"
    );
    assert_eq!(
        outcome(&audit(&[line(1.0, &ALARM), line(1.3, &OTHERS_CALL)], &[])),
        "pass"
    );
}

#[test]
fn a_damaged_call_is_a_doubt_unless_it_is_anothers_or_surely_sent_wrong() {
    let with_damaged = |symbols: &[u8], unread: Option<usize>| {
        let mut damaged = line(500.0, symbols);
        damaged["status"] = "damaged".into();
        match unread {
            Some(index) => damaged["symbols"][index] = Value::Null,
            None => damaged["ecc"] = 1.into(),
        }
        outcome(&audit(&[line(1.0, &ALARM), damaged], &[]))
    };
    assert_eq!(with_damaged(&ALARM, Some(9)), "inconclusive damaged_calls");
    assert_eq!(with_damaged(&OTHERS_CALL, Some(9)), "pass");
    assert_eq!(with_damaged(&ALARM, None), "fail wrong_error_checks");
}

#[test]
fn a_recording_and_its_log_agree_and_the_recording_shows_the_tones_too() {
    let home = tempfile::tempdir().unwrap();
    let bits = call_bits(20, &ALARM);
    let audit_recording = |fsk: Fsk, gap_s: f64| {
        let audio = Audio::new(8_000)
            .silence(0.2)
            .keyed(fsk, &bits)
            .silence(gap_s)
            .keyed(fsk, &bits)
            .silence(0.2);
        audio.save(&home.path().join("unit.wav"));
        let log = common::run(home.path(), &["decode", "unit.wav", "--json"]).stdout;
        [
            common::run(home.path(), &["audit", "unit.wav", "--json"]),
            audit_file("log", log.as_bytes(), &[]),
        ]
        .map(|ran| outcome(&ran))
    };
    assert_eq!(audit_recording(VHF, 5.1), ["pass"; 2]);
    assert_eq!(
        audit_recording(VHF, 4.9),
        ["fail first_repeat_s alarms_needed"; 2]
    );
    assert_eq!(
        audit_recording(
            Fsk {
                y_hz: 1320.0,
                ..VHF
            },
            5.1
        ),
        ["fail calls_out_of_limits", "pass"]
    );
}

#[test]
fn no_calls_is_a_result_and_a_bad_file_is_bad_input() {
    let empty = audit(&[], &[]);
    assert_eq!(
        (empty.code, &empty.json_lines()[0]["verdict"]),
        (Some(0), &json!("inconclusive"))
    );
    for (name, bytes, cause) in [
        ("unit.wav", &b""[..], "empty"),
        ("log.json", b"{\"start_s\": 1", "cut off"),
        (
            "picture.png",
            b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR",
            "neither audio",
        ),
    ] {
        let ran = audit_file(name, bytes, &[]);
        assert!(ran.code == Some(2) && ran.stderr.contains(cause), "{ran:?}");
    }
    assert_eq!(audit(&[], &["--alarms", "0"]).code, Some(2));
}

#[test]
fn absurd_times_get_a_verdict_and_never_a_pass() {
    for start_s in [1e17, -1e17, 1e300] {
        let log = [line(start_s, &ALARM), line(start_s, &changed(&[(2, 35)]))];
        assert!(outcome(&audit(&log, &[])).starts_with("fail"), "{start_s}");
    }
}

#[test]
fn each_of_many_senders_is_doubted_for_just_the_damaged_calls_that_may_be_its_own() {
    let from = |sender: u8| changed(&[(10, sender / 10), (11, sender % 10)]);
    let mut log: Vec<Value> = (0..100)
        .map(|sender| line(sender.into(), &from(sender)))
        .collect();
    for (start_s, sender, unread) in [(200.0, 42, 11), (210.0, 42, 10), (220.0, 42, 12)] {
        let mut damaged = line(start_s, &from(sender));
        (damaged["status"], damaged["symbols"][unread]) = ("damaged".into(), Value::Null);
        log.push(damaged);
    }
    let result = audit(&log, &[]).json_lines().remove(0);
    for (number, sender) in result["senders"].as_array().unwrap().iter().enumerate() {
        let mut checks = sender["checks"].as_array().unwrap().iter();
        let doubted = checks.find(|check| check["name"] == "damaged_calls");
        let expected = [number / 10 == 4, number % 10 == 2, number == 42].map(f64::from);
        assert_eq!(
            doubted.map_or(0.0, |check| check["value"].as_f64().unwrap()),
            expected.iter().sum::<f64>(),
            "{number}"
        );
    }
}
