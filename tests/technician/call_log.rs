//! The call log on disk, and the links between its calls.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use ch70::internal::gui::Page;
use ch70::internal::io::call_log::read_log;
use ch70::internal::io::call_store::{CallStore, LogLine};
use ch70::internal::service::message_log::{Entry, Filter, Kind, MessageLog, Source, Stations};
use ch70::internal::signals::dsc::{Band, Call, Copies, Faults, Receiver, Spoil};
use ch70::internal::signals::{Form, Message};
use jiff::{SignedDuration, Timestamp};
use proptest::prelude::*;
use tempfile::tempdir;

use super::support::{call_audio, test_answer};
use crate::common::calls::{ALARM, TEST_CALL};
use crate::common::generator::rate;
use crate::common::user::User;

const SAMPLE: &str = include_str!("../samples/call-log-1.jsonl");

fn decode(samples: &[f32]) -> Message {
    Receiver::decode(rate(), Some(Band::Vhf), samples)
        .remove(0)
        .into_message(rate())
}

fn message(symbols: &[u8]) -> Message {
    decode(&call_audio(symbols, &Faults::default()))
}

/// Heard this long after the start of listening, and of 14 March 2026.
fn live(message: &Message, seconds: u64) -> Entry {
    let (start, by) = (
        "2026-03-14T00:00:00Z".parse::<Timestamp>().unwrap(),
        seconds * u64::from(rate().hz()),
    );
    let mut heard = message.dsc().unwrap().clone();
    (heard.start_sample, heard.end_sample) = (heard.start_sample + by, heard.end_sample + by);
    heard.phasing_sample += by as f64;
    let at = start + SignedDuration::from_secs(seconds as i64);
    Entry::new(
        heard.into_message(rate()),
        Some(at),
        Source {
            name: "USB Audio".into(),
            ..Source::default()
        },
    )
}

fn lines(log: &MessageLog) -> Vec<LogLine> {
    log.entries()
        .iter()
        .map(|entry| entry.line.clone())
        .collect()
}

fn reopened(home: &Path) -> MessageLog {
    let mut log = MessageLog::default();
    log.put_after(MessageLog::of_lines(
        CallStore::in_folder(home).read(100_000).lines,
    ));
    log
}

/// Each row's count, and after how many tenths of a second it was acknowledged.
fn rows(log: &MessageLog) -> Vec<(u32, Option<i64>)> {
    let entries = log.rows().iter().map(|&id| log.entry(id).unwrap());
    entries
        .map(|it| {
            (
                it.count,
                it.acknowledged_after_s.map(|s| (10.0 * s).round() as i64),
            )
        })
        .collect()
}

#[test]
fn a_call_comes_back_from_its_line_as_it_was_heard_good_or_damaged() {
    let spoil = |copies| {
        vec![Spoil {
            symbol: 4,
            bit: None,
            copies,
        }]
    };
    let expanded = Call::from_symbols(Band::Vhf, &TEST_CALL)
        .unwrap()
        .with_expansion(&[100, 25, 0, 75, 0, 117])
        .unwrap();
    let mut audio = Vec::from(
        [
            Faults::default(),
            Faults {
                ebn0_db: Some(9.0),
                ..Faults::default()
            },
            Faults {
                has_wrong_error_check: true,
                ..Faults::default()
            },
            Faults {
                spoils: spoil(Copies::Dx),
                ..Faults::default()
            },
            Faults {
                spoils: spoil(Copies::Both),
                ..Faults::default()
            },
        ]
        .map(|faults| call_audio(&TEST_CALL, &faults)),
    );
    audio.push(audio[0][..rate().samples(0.65)].to_vec());
    audio.push(
        Faults::default()
            .render(&expanded.frame(), rate(), 0.3)
            .unwrap(),
    );
    for samples in audio {
        let heard = decode(&samples);
        let text = serde_json::to_string(&Entry::new(heard.clone(), None, Source::default()).line)
            .unwrap();
        let back = serde_json::from_str::<LogLine>(&text)
            .unwrap()
            .message()
            .expect(&text);
        assert_eq!(back.json(), heard.json());
        assert_eq!(back.dsc().unwrap().bits, heard.dsc().unwrap().bits);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: prop::test_runner::RngSeed::Fixed(70), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_line_that_was_tampered_with_is_refused_or_can_be_shown(place in 0usize..200, text in "[0-9?/| .e-]{0,6}", cut in 0usize..8) {
        let mut line: LogLine = serde_json::from_str(SAMPLE.lines().next().unwrap()).unwrap();
        let heard = line.heard.as_mut().unwrap();
        let start = place % heard.len();
        heard.replace_range(start..(start + cut).min(heard.len()), &text);
        if let Some(message) = line.message() {
            prop_assert!(!message.annotations().symbols.is_empty() && !message.text().is_empty());
            prop_assert_eq!(&message.json()["signal"], "dsc");
        }
    }
}

#[test]
fn answers_are_paired_and_repeats_folded_and_both_outlast_a_restart() {
    let (call, answer, alarm) = (
        message(&TEST_CALL),
        message(&test_answer()),
        message(&ALARM),
    );
    let mut from_another = test_answer();
    from_another[9] += 1;
    let from_another = message(&from_another);
    let mut log = MessageLog::default();
    for (message, seconds) in [
        (&call, 0),
        (&call, 10),
        (&from_another, 11),
        (&answer, 13),
        // It has been answered, so this is a new call, and its answer comes too late.
        (&call, 20),
        (&answer, 400),
        (&alarm, 500),
        (&alarm, 506),
        (&alarm, 1406),
        (&alarm, 3000),
    ] {
        log.push(live(message, seconds), Arc::default());
    }
    let expected = [
        (2, Some(25)),
        (1, None),
        (1, None),
        (1, None),
        (1, None),
        (3, None),
        (1, None),
    ];
    assert_eq!(rows(&log), expected);

    let home = tempdir().unwrap();
    CallStore::in_folder(home.path())
        .append(&lines(&log))
        .unwrap();
    let mut log = reopened(home.path());
    assert_eq!(rows(&log), expected);
    assert_eq!(log.for_export().text(Form::Json).lines().count(), 10);
    log.push(live(&alarm, 3005), Arc::default());
    assert_eq!(rows(&log).last(), Some(&(2, None)));
    log.set_filter(
        &Filter {
            is_unfolded: true,
            ..Filter::default()
        },
        &Stations::default(),
    );
    assert_eq!(log.rows().len(), 11);
}

#[test]
fn the_first_format_opens_and_a_torn_broken_or_newer_line_costs_no_other() {
    let home = tempdir().unwrap();
    let (path, store) = (
        home.path().join("call-log.jsonl"),
        CallStore::in_folder(home.path()),
    );
    let sample: Vec<&str> = SAMPLE.lines().collect();
    for text in [
        SAMPLE.to_owned(),
        format!("\u{feff}{}\r\n", SAMPLE.replace('\n', "\r\n")),
    ] {
        fs::write(&path, text).unwrap();
        assert_eq!(store.read(100).warnings, [""; 0]);
        let log = reopened(home.path());
        assert_eq!(
            log.entries()[0]
                .message()
                .unwrap()
                .dsc_call()
                .unwrap()
                .symbols(),
            TEST_CALL
        );
        assert_eq!(log.entries()[0].when(), "2026-03-14 00:00:00");
        assert_eq!(rows(&log), [(1, Some(15)), (1, None), (2, None), (1, None)]);
    }

    let spoiled = [
        sample[0].as_bytes(),
        b"\0\0\xff not JSON",
        br#"{"format":2}"#,
        &sample[2].as_bytes()[..90],
        sample[1].as_bytes(),
    ]
    .join(&b'\n');
    fs::write(&path, &spoiled).unwrap();
    store.append(&[live(&message(&ALARM), 9).line]).unwrap();
    let stored = store.read(100);
    assert_eq!(stored.lines.len(), 3);
    assert!(
        stored.warnings[0].starts_with("1 line of") && stored.warnings[1].contains("a newer ch70")
    );
    assert!(fs::read(&path).unwrap().starts_with(&spoiled));
}

#[test]
fn a_torn_last_line_is_reported_once_and_leaves_a_log_that_can_be_audited() {
    let home = tempdir().unwrap();
    let path = home.path().join("call-log.jsonl");
    let store = CallStore::in_folder(home.path());
    let (line, count) = (SAMPLE.lines().next().unwrap(), SAMPLE.lines().count());
    let cut_anywhere = (1..line.len()).map(|length| line.as_bytes()[..length].to_vec());
    let others = [&b"{\"source\":\"S\xc3"[..], b"{\"format\"\0\0", b"\0\0\0"];
    for torn in cut_anywhere.chain(others.map(Vec::from)) {
        fs::write(&path, [SAMPLE.as_bytes(), &torn].concat()).unwrap();
        let [first, second] = [(); 2].map(|()| store.read(100));
        assert!(first.warnings[0].contains("wasn't saved whole"), "{torn:?}");
        assert_eq!((second.lines.len(), second.warnings.len()), (count, 0));
    }
    for (last, calls) in [(&line[..90], count + 1), (line, count + 2)] {
        fs::write(&path, format!("{SAMPLE}{last}")).unwrap();
        store.append(&[live(&message(&ALARM), 9).line]).unwrap();
        assert_eq!(read_log(&path).unwrap().calls.len(), calls);
    }
}

#[test]
fn the_files_and_the_memory_are_bounded_and_the_latest_calls_stay() {
    let (home, alarm) = (tempdir().unwrap(), message(&ALARM));
    let store = CallStore::rotating_at(home.path(), 3000);
    for seconds in 0..40 {
        store.append(&[live(&alarm, seconds).line]).unwrap();
    }
    let sizes = fs::read_dir(home.path())
        .unwrap()
        .map(|file| file.unwrap().metadata().unwrap().len());
    assert!(sizes.sum::<u64>() < 8000);
    let starts: Vec<u64> = store
        .read(5)
        .lines
        .iter()
        .map(|line| line.start_s as u64)
        .collect();
    assert_eq!(starts, [35, 36, 37, 38, 39]);

    let line = LogLine {
        words: String::new(),
        summary: String::new(),
        heard: None,
        ..live(&alarm, 0).line
    };
    let mut log = MessageLog::default();
    let audio: Arc<[f32]> = vec![0.0; 6 << 20].into();
    let ids = [0, 2000, 4000].map(|seconds| log.push(live(&alarm, seconds), Arc::clone(&audio)));
    log.put_after(MessageLog::of_lines(vec![line; 100_000]));
    assert_eq!(
        (log.entries().len(), log.rows().len(), log.passing_count()),
        (100_000, 100_000, 100_000)
    );
    assert_eq!(ids.map(|id| log.clip(id).is_some()), [false, true, true]);
    assert!(log.entry(ids[0]).unwrap().message().unwrap().is_good());
}

#[test]
fn the_filter_finds_a_date_and_a_stations_name() {
    let mut log = MessageLog::default();
    log.push(live(&message(&ALARM), 0), Arc::default());
    log.push(live(&message(&TEST_CALL), 90_000), Arc::default());
    let mut stations = Stations::default();
    stations.name("366123450".parse().unwrap(), "Harbor Office");
    stations.name("211000010".parse().unwrap(), "Tern");
    for (words, count) in [
        ("2026-03-15", 1),
        ("harb", 2),
        ("office moored", 1),
        ("tern", 0),
    ] {
        log.set_filter(
            &Filter {
                words: words.into(),
                kind: Kind::Good,
                ..Filter::default()
            },
            &stations,
        );
        assert_eq!(log.rows().len(), count, "{words}");
    }
    assert_eq!(
        stations.beside_identities("from 3661234501 to 366123450: x"),
        "from 3661234501 to Harbor Office (366123450): x"
    );
}

#[test]
fn calls_from_two_times_of_listening_are_audited_by_their_dates() {
    let (home, alarm) = (tempdir().unwrap(), message(&ALARM));
    let mut lines = [0, 6, 2].map(|seconds| live(&alarm, seconds).line);
    lines[2].received_at = Some("2026-03-14T01:00:00Z".parse().unwrap());
    CallStore::in_folder(home.path()).append(&lines).unwrap();
    let calls = read_log(&home.path().join("call-log.jsonl")).unwrap().calls;
    let placed: Vec<_> = calls
        .iter()
        .map(|call| (call.start_s as u64, call.samples_lost_before))
        .collect();
    assert_eq!(placed, [(0, false), (6, false), (3600, true)]);
}

#[test]
fn the_windows_log_is_there_after_a_restart_with_its_names_until_it_is_cleared() {
    let home = tempdir().unwrap();
    let mut user = User::new(home.path());
    let audio = [TEST_CALL, TEST_CALL, test_answer()]
        .map(|symbols| call_audio(&symbols, &Faults::default()));
    user.drop_recording("bench.wav", &audio.concat());
    user.sees("Heard: 3");
    user.click("Good, 2.57 s");
    user.click("Name the sender");
    user.fill("Station's name", "Harbor office");
    user.click("Keep the name");
    user.quit();

    let mut user = User::new(home.path());
    user.sees("Heard: 3");
    let row = user.sees("Good, 1.43 s");
    assert!(
        row.ends_with("to Harbor office (366123450), heard 2 times, acknowledged after 0.6 s"),
        "{row}"
    );
    user.click("Good, 1.43 s");
    user.sees("Symbol 2 DX: 36");
    assert!(user.can_press("Answer") && !user.can_press("Replay"));
    user.click("Clear the log");
    user.click("Clear");
    user.quit();
    User::new(home.path()).sees("No calls yet");
}

#[test]
fn a_log_that_cannot_be_saved_says_so() {
    let mut user = User::at(Page::Listen);
    user.sees("No calls yet");
    fs::create_dir(user.path("call-log.jsonl")).unwrap();
    user.drop_recording("call.wav", &call_audio(&TEST_CALL, &Faults::default()));
    user.sees("New calls won't be here after a restart");
    user.sees("Heard: 1");
}
