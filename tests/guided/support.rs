//! A radio's calls as M.493 lays them out, and a technician who answers from a list.

use std::collections::VecDeque;
use std::path::Path;

use ch70::internal::io::settings::Settings;
use ch70::internal::survey::equipment;
use ch70::internal::survey::guided::{Answer, Bench, Halt, Person, Question, Rehearsed, Test};
use serde_json::Value;

use crate::common::generator::{FROM, TO};
use crate::common::sound_server::SoundServer;
use crate::common::{Ran, ch70};

/// The generator's `TO` and `FROM`.
pub const RADIO: &str = "211000010";
pub const BENCH: &str = "211000020";
pub const STRANGER: [u8; 5] = [21, 10, 0, 3, 0];
/// 41°30′N 70°45′W.
pub const PLACE: [u8; 5] = [14, 13, 0, 70, 45];

/// An individual call to the bench.
pub fn to_bench(from: [u8; 5], telecommand: u8, message: &[u8], end: u8) -> Vec<u8> {
    let head = [&[120, 120][..], &FROM, &[108], &from, &[telecommand, 126]];
    [&head.concat(), message, &[end]].concat()
}

pub fn test_call(from: [u8; 5]) -> Vec<u8> {
    to_bench(from, 118, &[126; 6], 117)
}

pub fn test_acknowledgement() -> Vec<u8> {
    to_bench(TO, 118, &[126; 6], 122)
}

/// Hours and minutes of UTC, so long ago.
pub fn time_of_day(minutes_ago: i64) -> [u8; 2] {
    let minutes = (jiff::Timestamp::now().as_second() / 60 - minutes_ago).rem_euclid(24 * 60);
    [(minutes / 60) as u8, (minutes % 60) as u8]
}

pub fn position_reply(place: [u8; 5], time: [u8; 2]) -> Vec<u8> {
    to_bench(TO, 121, &[&place[..], &[126], &time].concat(), 122)
}

pub fn distress_alert(place: [u8; 5]) -> Vec<u8> {
    [
        &[112, 112][..],
        &TO,
        &[107],
        &place,
        &time_of_day(0),
        &[100, 127],
    ]
    .concat()
}

/// Of real equipment.
pub fn new_test(kind: &str) -> Test {
    let (now, kind) = (jiff::ZonedDateTime::now(), equipment(kind).unwrap());
    kind.new_test(&now, None, &Settings::default())
}

/// Of a real VHF radio, with only these steps.
pub fn test_of(steps: &[&str]) -> Test {
    let mut test = new_test("vhf");
    (test.details.mmsi, test.details.bench_mmsi) = (RADIO.into(), BENCH.into());
    test.details.wait_s = Some(2.5);
    test.steps = steps.iter().map(|&step| step.into()).collect();
    test
}

/// Where the answers run out, the step is stopped.
#[derive(Default)]
pub struct Technician(pub VecDeque<Answer>);

impl Person for Technician {
    fn is_present(&self) -> bool {
        true
    }

    fn tell(&mut self, _: &str) {}

    fn ask(&mut self, _: &Question, _: Option<Rehearsed>) -> Result<Answer, Halt> {
        self.0.pop_front().ok_or(Halt::Stopped)
    }
}

/// Runs a step, and gives its verdict and its detail as one line.
pub fn run_step(test: &mut Test, name: &str, bench: &mut dyn Bench, answers: &[Answer]) -> String {
    let step = test.equipment().step(name).unwrap();
    step.begin(test).unwrap();
    let mut technician = Technician(answers.iter().cloned().collect());
    let run = step.attempt(test, bench, &mut technician);
    test.record(run);
    line(test, name)
}

pub fn line(test: &Test, name: &str) -> String {
    let outcome = test.equipment().step(name).unwrap().outcome(test);
    format!("{}: {}", outcome.verdict.name(), outcome.detail())
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in {text:?}");
    }
}

/// On a machine with no sound card.
pub fn run(home: &Path, line: &str) -> Ran {
    let (server, mut command) = (SoundServer::absent(), ch70(home));
    let command = server.connect(command.args(line.split_whitespace()));
    command.output().unwrap().into()
}

pub fn verdicts(ran: &Ran) -> Vec<String> {
    let verdict = |line: &Value| line["verdict"].as_str().unwrap().to_owned();
    ran.json_lines().iter().map(verdict).collect()
}

pub fn assert_each_fault_fails_its_step(kind: &str) {
    let home = tempfile::tempdir().unwrap();
    for fault in equipment(kind).unwrap().faults {
        let (name, step) = (fault.name, fault.step);
        let ran = run(
            home.path(),
            &format!("test {kind} --virtual --json --fault {name} --steps {step}"),
        );
        assert_eq!(
            (ran.code, verdicts(&ran)),
            (Some(1), vec!["fail".into(); 2]),
            "{name}: {ran:?}"
        );
    }
}
