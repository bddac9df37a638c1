//! The time to open a call log of 100,000 calls, and what that log costs the drawing thread.

use std::process::ExitCode;
use std::sync::Arc;
use std::time::{Duration, Instant};

use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::io::call_store::{CallStore, LogLine};
use ch70::internal::service::Supervisor;
use ch70::internal::service::message_log::{Entry, Filter, Keeper, MessageLog, Source, Stations};
use ch70::internal::signals::dsc::{Band, Call, Faults, Mmsi, Receiver};
use jiff::{SignedDuration, Timestamp};

const CALL_COUNT: usize = 100_000;
const SHIP_COUNT: u32 = 50;
const LIMIT_S: f64 = 1.5;

/// Each ship calls three times in a little noise, and is then acknowledged.
fn traffic() -> Vec<LogLine> {
    let (rate, shore) = (SampleRate::DEFAULT, Mmsi::DEMO_RECIPIENT);
    let hear = |call: &Call| {
        let noisy = Faults {
            ebn0_db: Some(20.0),
            ..Faults::default()
        };
        let samples = noisy.render(&call.frame(), rate, 0.05).unwrap();
        Receiver::decode(rate, Some(Band::Vhf), &samples).remove(0)
    };
    let exchange = |ship| {
        let call = Call::test(Band::Vhf, shore, Mmsi::new(338_000_000 + ship).unwrap());
        let asked = hear(&call);
        [
            asked.clone(),
            asked.clone(),
            asked,
            hear(&call.answer(shore).unwrap()),
        ]
    };
    let calls: Vec<_> = (0..SHIP_COUNT).flat_map(exchange).collect();
    let (mut log, start) = (MessageLog::default(), Timestamp::now());
    for (seconds, mut heard) in (0..)
        .step_by(30)
        .zip(calls.into_iter().cycle().take(CALL_COUNT))
    {
        let by = seconds * u64::from(rate.hz());
        (heard.start_sample, heard.end_sample) = (heard.start_sample + by, heard.end_sample + by);
        heard.phasing_sample += by as f64;
        let source = Source {
            name: "USB Audio".into(),
            ..Source::default()
        };
        let at = start + SignedDuration::from_secs(seconds as i64);
        log.push(
            Entry::new(heard.into_message(rate), Some(at), source),
            Arc::default(),
        );
    }
    log.entries()
        .iter()
        .map(|entry| entry.line.clone())
        .collect()
}

fn timed<T>(what: &str, work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = work();
    let seconds = start.elapsed().as_secs_f64();
    println!("{what:<44} {:>7.1} ms", 1000.0 * seconds);
    (result, seconds)
}

fn main() -> ExitCode {
    let home = tempfile::tempdir().unwrap();
    CallStore::in_folder(home.path())
        .append(&traffic())
        .unwrap();
    let bytes = home.path().join("call-log.jsonl").metadata().unwrap().len();
    println!("{CALL_COUNT} calls in {} MiB", bytes >> 20);

    let (opened, opening_s) = timed("Opening, on the log's thread", || {
        let keeper = Keeper::start(CallStore::in_folder(home.path()), &Supervisor::terminal());
        loop {
            match keeper.take_news().opened {
                Some(log) => break log,
                None => std::thread::sleep(Duration::from_millis(1)),
            }
        }
    });
    let mut log = MessageLog::default();
    timed("Taking it over, on the drawing thread", || {
        log.put_after(opened)
    });
    assert_eq!(
        (log.entries().len(), log.rows().len()),
        (CALL_COUNT, CALL_COUNT / 2)
    );
    let filter = Filter {
        words: "338000007".into(),
        ..Filter::default()
    };
    timed("A change of the filter, on the drawing thread", || {
        log.set_filter(&filter, &Stations::default())
    });
    assert_eq!(log.passing_count(), CALL_COUNT / SHIP_COUNT as usize);
    if opening_s < LIMIT_S {
        return ExitCode::SUCCESS;
    }
    eprintln!("over the limit of {LIMIT_S} s");
    ExitCode::FAILURE
}
