//! Acknowledging from another process. The request is an empty file, which the watch takes away.

use std::fs;
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use super::desk::{Desk, now};
use super::messages::WatchEvent;
use crate::install::watch::{Event, Journal, Record};
use crate::io::files::FileError;

const FILE_NAME: &str = "watch.acknowledge";
const LONGEST_WAIT: Duration = Duration::from_secs(10);
const LONGEST_SAVE: Duration = Duration::from_secs(3);
const POLL: Duration = Duration::from_millis(100);

/// Only a request that could be removed counts, since one that stayed would silence every alarm.
pub fn take_request(home: &Path) -> bool {
    fs::remove_file(home.join(FILE_NAME)).is_ok()
}

/// Acknowledges all that waits in `home`, whether or not a watch is running. Returns the records of that.
pub fn acknowledge_all(home: &Path) -> Result<Vec<Record>, String> {
    let mut desk = match Desk::open(Some(home)) {
        Ok((desk, _)) if desk.unsaved().is_none() => desk,
        // A watch that can't use its journal holds no lock, and may be sounding all the same.
        Ok((desk, _)) => return ask_the_watch(home, desk.unsaved()),
        Err(_) => return ask_the_watch(home, None),
    };
    let record = |event| match event {
        WatchEvent::Record(record) => Some(*record),
        WatchEvent::Warning(_) => None,
    };
    let records = desk.acknowledge_all(now()).into_iter().filter_map(record);
    let records = records.collect();
    desk.unsaved().map_or(Ok(records), |why| Err(why.into()))
}

fn ask_the_watch(home: &Path, unreadable: Option<&str>) -> Result<Vec<Record>, String> {
    let (path, asked_s) = (home.join(FILE_NAME), now().seconds());
    if let Err(source) = fs::File::create(&path) {
        return Err(FileError::Write { path, source }.to_string());
    }
    if !comes_true(LONGEST_WAIT, || !path.exists()) && take_request(home) {
        let silent = "the running watch doesn't answer, so nothing was acknowledged; restart it";
        return Err(unreadable.unwrap_or(silent).into());
    }
    let read = || Journal::read(home).map(|recovered| recovered.watch);
    comes_true(LONGEST_SAVE, || {
        read().is_ok_and(|watch| watch.waiting().next().is_none())
    });
    let watch = read().map_err(|error| format!("the watch has acknowledged, but {error}"))?;
    let is_answer = |record: &&Record| {
        matches!(record.event, Event::Acknowledged { .. }) && record.at.seconds() >= asked_s
    };
    Ok(watch.history().iter().filter(is_answer).cloned().collect())
}

fn comes_true(within: Duration, holds: impl Fn() -> bool) -> bool {
    let began = Instant::now();
    while !holds() {
        if began.elapsed() > within {
            return false;
        }
        thread::sleep(POLL);
    }
    true
}
