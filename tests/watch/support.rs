//! A small marina, and its boats' calls.

use std::fs;
use std::path::Path;

use ch70::internal::dsp::noise;
use ch70::internal::install::watch::{Event, Moment, Record, Roster, Watch};
use ch70::internal::io::audio::write_wav;
use ch70::internal::signals::dsc::{Band, Call, Mmsi};
use tempfile::TempDir;

use crate::common::calls::ALARM;
use crate::common::generator::{HZ, rate, silence, vhf};

pub const OTTER: u32 = 338_765_430;
pub const HERON: u32 = 211_000_020;
pub const STRANGER: u32 = 211_000_990;

pub fn job(vessel: &str, mmsi: u32, berth: &str) -> String {
    format!(
        "format = 1\nvessel = {vessel:?}\nmmsi = \"{mmsi}\"\ncall_to = \"366123450\"\n\
         berth = \"{berth}\"\nowner = \"A. Owner\"\nowner_phone = \"555-0142\"\n\
         [[sensor]]\ninput = 1\ncondition = \"flooding\"\n"
    )
}

/// A home whose folder `jobs` has Sea Otter and Heron.
pub fn harbor() -> TempDir {
    let home = tempfile::tempdir().unwrap();
    fs::create_dir(home.path().join("jobs")).unwrap();
    save_job(home.path(), "otter", &job("Sea Otter", OTTER, "C-14"));
    save_job(home.path(), "heron", &job("Heron", HERON, "A-2"));
    home
}

pub fn save_job(home: &Path, name: &str, text: &str) {
    fs::write(home.join(format!("jobs/{name}.toml")), text).unwrap();
}

pub fn alarm_symbols(from: u32) -> Vec<u8> {
    let mut symbols = ALARM.to_vec();
    symbols[8..13].copy_from_slice(&Mmsi::new(from).unwrap().symbols());
    symbols
}

pub fn alarm(from: u32) -> Call {
    Call::from_symbols(Band::Vhf, &alarm_symbols(from)).unwrap()
}

/// A call with quiet on both sides.
pub fn on_air(symbols: &[u8]) -> Vec<f32> {
    [silence(0.2), vhf(symbols), silence(0.5)].concat()
}

/// Writes `calls.wav`, in which each sound starts at its time.
pub fn record(home: &Path, sounds: &[(f64, Vec<f32>)]) {
    let mut samples = Vec::new();
    for (at_s, sound) in sounds {
        samples.resize((at_s * f64::from(HZ)) as usize, 0.0);
        samples.extend(sound);
    }
    samples.extend(silence(0.3));
    noise::add(&mut samples, 0.02, 70);
    write_wav(&home.join("calls.wav"), rate(), &samples).unwrap();
}

/// Gives a watch a boat's alarm call at this time.
pub fn hear(watch: &mut Watch, from: u32, at_s: f64) -> Record {
    let record = watch.judge(&alarm(from), Moment::recorded(at_s), &Roster::default());
    let record = record.unwrap();
    watch.apply(record.clone());
    record
}

/// Which call it was taken for, and of which alarm.
pub fn count(record: &Record) -> (u8, u64) {
    match record.event {
        Event::Alarm { call, id, .. } => (call, id),
        _ => panic!("{record:?} is no alarm"),
    }
}

/// A shell script in `home`. A shell writes it, since a file that this process had open for writing
/// could still be open in another test's child, and then could not be run.
#[cfg(unix)]
pub fn script(home: &Path, name: &str, body: &str) {
    let path = home.join(name);
    let mut shell = std::process::Command::new("sh");
    shell.args([
        "-c",
        r#"printf '#!/bin/sh\n%s\n' "$2" >"$1"; chmod +x "$1""#,
        "sh",
    ]);
    assert!(shell.arg(path).arg(body).status().unwrap().success());
}
