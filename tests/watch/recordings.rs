//! `ch70 watch` over a recording, and its rehearsal.

use std::fs;

use ch70::internal::signals::dsc::Band;
use serde_json::{Value, json};

use super::support::*;
use crate::common::calls::TEST_CALL;
use crate::common::generator::{Generator, HZ, alert, frame, vhf};
use crate::common::run;

const REPLAY: [&str; 6] = ["watch", "--jobs", "jobs", "--file", "calls.wav", "--json"];

fn column(lines: &[Value], key: &str) -> Value {
    lines.iter().map(|line| line[key].clone()).collect()
}

#[test]
fn a_recording_names_each_boat_alike_each_time_and_leaves_the_journal_alone() {
    let home = harbor();
    let home = home.path();
    fs::write(home.join("watch.jsonl"), "not to be touched").unwrap();
    save_job(home, "broken", "format = 1\nvesel = \"Typo\"\n");
    let call = |at_s, from| (at_s, vhf(&alarm_symbols(from)));
    let calls = [
        call(0.3, OTTER),
        (1.5, vhf(&TEST_CALL)),
        call(3.0, STRANGER),
        (4.5, vhf(&alert())),
        call(6.2, OTTER),
    ];
    record(home, &calls);

    let ran = run(home, &REPLAY);
    let lines = ran.json_lines();
    assert_eq!(ran.code, Some(0), "{ran:?}");
    for (key, values) in [
        ("event", json!(["alarm", "alarm", "distress", "alarm"])),
        ("vessel", json!(["Sea Otter", null, "Heron", "Sea Otter"])),
        ("call", json!([1, 1, null, 2])),
        ("next_call_in_s", json!([5.0, 5.0, null, 900.0])),
    ] {
        assert_eq!(column(&lines, key), values);
    }
    let first = r#"{"event":"alarm","mmsi":"338765430","vessel":"Sea Otter","berth":"C-14","#;
    assert!(ran.stdout.starts_with(first) && ran.stdout.contains(r#""vessel":null"#));
    assert_eq!(lines[0]["owner_phone"], "555-0142");
    assert!((lines[3]["at_s"].as_f64().unwrap() - 6.733).abs() < 0.01);
    assert!(ran.stderr.contains("broken.toml: line 2"), "{ran:?}");

    assert_eq!(run(home, &REPLAY).stdout, ran.stdout);
    let journal = fs::read_to_string(home.join("watch.jsonl")).unwrap();
    assert_eq!(journal, "not to be touched");
    assert!(!home.join("watch.lock").exists());
}

#[test]
fn a_damaged_call_is_a_warning_and_no_alarm() {
    let home = harbor();
    let mut spoiled = frame(Band::Vhf, &alarm_symbols(OTTER));
    spoiled.call.ecc ^= 0x55;
    let audio = Generator::new(HZ, Band::Vhf).key(&Vec::from_iter(spoiled.bits()));
    record(home.path(), &[(0.3, audio)]);
    let ran = run(home.path(), &REPLAY);
    assert_eq!((ran.code, &*ran.stdout), (Some(0), ""));
    let warning = "a damaged call may have come from Sea Otter, slip C-14";
    assert!(ran.stderr.contains(warning), "{ran:?}");
}

#[test]
fn jobs_that_share_an_mmsi_are_both_named_and_a_name_stays_one_plain_line() {
    let home = harbor();
    let twin = job("Twin", OTTER, "D-1").replace("Twin", "Twin\\n\\u001b[2J");
    save_job(home.path(), "twin", &twin);
    record(home.path(), &[(0.3, vhf(&alarm_symbols(OTTER)))]);
    let ran = run(home.path(), &REPLAY[..5]);
    assert_eq!(
        ran.stdout,
        "0.8 s  ALARM: Sea Otter or Twin [2J, slip C-14 or D-1. Call 1 of 5. \
         Owner: A. Owner, 555-0142. The next is due in 5 s.\n"
    );
    assert!(ran.stderr.contains("share the MMSI"), "{ran:?}");
}

#[test]
fn a_missing_folder_or_recording_is_bad_input() {
    let home = harbor();
    for (arguments, cause) in [
        (&["watch", "--jobs", "nowhere"][..], "nowhere"),
        (&REPLAY[..], "calls.wav"),
        (&["watch"][..], "--jobs"),
    ] {
        let ran = run(home.path(), arguments);
        assert!(ran.code == Some(2) && ran.stderr.contains(cause), "{ran:?}");
    }
}

#[test]
fn a_rehearsal_names_a_virtual_boat_five_times_and_says_that_it_is_one() {
    let home = tempfile::tempdir().unwrap();
    let lines = run(home.path(), &["watch", "--rehearse", "--json"]).json_lines();
    assert_eq!(column(&lines, "call"), json!([1, 2, 3, 4, 5]));
    for line in lines {
        assert_eq!(line["vessel"], "Sea Otter");
        assert_eq!(line["rehearsal"], true);
        assert!(line["text"].as_str().unwrap().starts_with("Rehearsal"));
    }
    assert!(!home.path().join("watch.jsonl").exists());
}
