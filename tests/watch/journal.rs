//! What the watch keeps on disk.

use std::fs;
use std::path::Path;

use ch70::internal::install::watch::{Journal, Moment, Roster, Watch};
use ch70::internal::service::watch::{Desk, WatchEvent, acknowledge_all};
use ch70::internal::signals::dsc::Receiver;
use tempfile::tempdir;

use super::support::*;
use crate::common::generator::rate;

const SAMPLE: &str = include_str!("../samples/watch-1.jsonl");

fn waiting(watch: &Watch) -> Vec<String> {
    let subjects = watch.waiting().map(|alert| alert.latest.event.subject());
    subjects.collect()
}

fn on_disk(home: &Path) -> Watch {
    Journal::read(home).unwrap().watch
}

fn open(home: &Path) -> (Desk, Option<String>) {
    Desk::open(Some(home)).unwrap()
}

fn call(desk: &mut Desk, from: u32, at_s: f64) -> (u8, u64) {
    let audio = on_air(&alarm_symbols(from));
    let heard = Receiver::decode(rate(), Some(ch70::Band::Vhf), &audio).remove(0);
    let (message, at) = (heard.into_message(rate()), Moment::recorded(at_s));
    match desk.hear(&message, at, &Roster::default()) {
        Some(WatchEvent::Record(record)) => count(&record),
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_first_format_opens_whole() {
    let home = tempdir().unwrap();
    fs::write(home.path().join("watch.jsonl"), SAMPLE).unwrap();
    let (desk, warning) = open(home.path());
    assert_eq!(warning, None);
    assert_eq!(waiting(desk.watch()), ["Unknown boat, MMSI 211000990"]);
    let lines: Vec<String> = desk.watch().history().iter().map(|it| it.json()).collect();
    assert_eq!(lines, Vec::from_iter(SAMPLE.lines().skip(1)));
}

#[test]
fn an_alarm_its_count_and_its_acknowledgement_are_on_disk_at_once() {
    let home = tempdir().unwrap();
    let (mut desk, _) = open(home.path());
    call(&mut desk, OTTER, 0.0);
    call(&mut desk, OTTER, 6.0);
    call(&mut desk, HERON, 20.0);
    assert_eq!(on_disk(home.path()).waiting().count(), 2);
    desk.acknowledge(1, Moment::recorded(30.0)).unwrap();
    assert_eq!(on_disk(home.path()), **desk.watch());

    drop(desk);
    let (mut desk, _) = open(home.path());
    assert_eq!(call(&mut desk, OTTER, 909.0), (3, 1));
    assert_eq!(waiting(desk.watch()), ["Unknown boat, MMSI 211000020"]);
    assert_eq!(call(&mut desk, STRANGER, 950.0), (1, 3));
}

#[test]
fn a_torn_last_line_is_told_of_and_spoils_nothing_before_or_after_it() {
    let whole = SAMPLE.trim_end().rfind('\n').unwrap() + 1;
    for tail in [
        &SAMPLE.as_bytes()[whole..whole + 20],
        &[0; 64],
        b"{\"ev\xc3",
    ] {
        let home = tempdir().unwrap();
        let torn = [&SAMPLE.as_bytes()[..whole], tail].concat();
        fs::write(home.path().join("watch.jsonl"), torn).unwrap();
        let (mut desk, warning) = open(home.path());
        assert!(warning.unwrap().contains("is damaged at line 10"));
        call(&mut desk, HERON, 0.0);
        let recovered = Journal::read(home.path()).unwrap();
        assert_eq!(recovered.warning, None);
        assert_eq!(recovered.watch.waiting().count(), 2);
    }
}

#[test]
fn a_newer_journal_is_left_alone_and_alarms_are_raised_all_the_same() {
    let home = tempdir().unwrap();
    let path = home.path().join("watch.jsonl");
    fs::write(&path, "{\"format\":2}\n").unwrap();
    let (mut desk, _) = open(home.path());
    assert_eq!(call(&mut desk, OTTER, 0.0), (1, 1));
    assert!(desk.unsaved().unwrap().contains("newer ch70 (format 2)"));
    assert_eq!(fs::read_to_string(path).unwrap(), "{\"format\":2}\n");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_hides_no_alarm_and_loses_none_once_there_is_room() {
    let home = tempdir().unwrap();
    let path = home.path().join("watch.jsonl");
    let (mut desk, _) = open(home.path());
    std::os::unix::fs::symlink("/dev/full", &path).unwrap();
    assert_eq!(call(&mut desk, OTTER, 0.0), (1, 1));
    assert!(desk.unsaved().unwrap().contains("the disk is full"));

    fs::remove_file(path).unwrap();
    call(&mut desk, HERON, 9.0);
    assert_eq!(desk.unsaved(), None);
    assert_eq!(on_disk(home.path()).waiting().count(), 2);
}

#[test]
fn a_full_journal_is_put_aside_and_an_alarm_older_than_the_history_still_waits() {
    let (home, mut watch) = (tempdir().unwrap(), Watch::default());
    let mut text = hear(&mut watch, OTTER, 0.0).json() + "\n";
    for index in 1..=150 {
        let at_s = f64::from(index) * 5000.0;
        let record = hear(&mut watch, HERON, at_s);
        let answer = watch.acknowledgement(count(&record).1, record.at).unwrap();
        text += &format!("{}\n{}\n", record.json(), answer.json());
        watch.apply(answer);
    }
    text += &(" ".repeat((4 << 20) - text.len() - 10) + "\n");
    let size = |name| fs::metadata(home.path().join(name)).unwrap().len() as usize;
    fs::write(home.path().join("watch.jsonl"), &text).unwrap();

    let (mut desk, _) = open(home.path());
    call(&mut desk, STRANGER, 1e6);
    assert_eq!(size("watch.old.jsonl"), text.len());
    assert!(size("watch.jsonl") < 100_000);
    let again = on_disk(home.path());
    assert_eq!(again, **desk.watch());
    assert!(waiting(&again)[0].contains("338765430"));
}

#[test]
fn a_second_watch_is_refused_until_the_first_has_gone() {
    let home = tempdir().unwrap();
    let (mut first, _) = open(home.path());
    call(&mut first, OTTER, 0.0);
    let refusal = Desk::open(Some(home.path())).err().unwrap();
    assert!(refusal.to_string().contains("another watch is running"));
    drop(first);
    assert_eq!(acknowledge_all(home.path()).unwrap().len(), 1);
    assert_eq!(on_disk(home.path()).waiting().count(), 0);
}
