//! docs/protocol.md against the code.

use ch70::internal::unit::logic::{
    Alarm, Blocker, Channel, Condition, Contact, Fault, Keyword, Kind, Reading, Supervision,
    TimeSource, Tone, WalkStage,
};
use ch70::internal::unit::protocol::{Capability, Reason, SensorKey, UnitKey};
use ch70::internal::unit::simulator::{Action, Setup, Simulator};

use super::boat::ONE;
use super::link::every_event;

const DOCUMENT: &str = include_str!("../../docs/protocol.md");

/// A hello's version, and so its checksum, changes with each release.
fn without_version(line: &str) -> String {
    match line.split_once(" firmware=") {
        Some((before, after)) => format!(
            "{before} {}",
            after.split_once(' ').unwrap().1.rsplit_once('*').unwrap().0
        ),
        None => line.to_owned(),
    }
}

/// The document's checksums and CRC were worked out with Python's binascii and zlib.
#[test]
fn the_session_is_what_a_unit_says() {
    let is_wire = |line: &&str| line.starts_with(['>', '<', '!']);
    let session: Vec<&str> = DOCUMENT.lines().filter(is_wire).collect();
    let mut unit = Simulator::blank(Setup::default());
    unit.read_serial();
    let mut transcript = String::new();
    for line in &session {
        if line.starts_with('>') {
            transcript += &format!("{line}\r\n");
            unit.write_serial(format!("{line}\n").as_bytes());
        } else if line.contains("reading=tripped") {
            unit.apply(Action::Trip(ONE));
            unit.run_until(15_000);
        }
        transcript += str::from_utf8(&unit.read_serial()).unwrap();
    }
    assert!(session.len() > 50);
    let said: Vec<String> = transcript.lines().map(without_version).collect();
    assert_eq!(
        said,
        session.into_iter().map(without_version).collect::<Vec<_>>()
    );
}

#[test]
fn every_word_of_the_protocol_is_in_the_document() {
    fn words<K: Keyword>() -> Vec<String> {
        K::ALL
            .iter()
            .map(|value| value.keyword().to_owned())
            .collect()
    }
    let all = [
        words::<Alarm>(),
        words::<Blocker>(),
        words::<Capability>(),
        words::<Channel>(),
        words::<Condition>(),
        words::<Contact>(),
        words::<Fault>(),
        words::<Kind>(),
        words::<Reading>(),
        words::<Reason>(),
        words::<Supervision>(),
        words::<TimeSource>(),
        words::<Tone>(),
        words::<WalkStage>(),
        words::<UnitKey>(),
        words::<SensorKey>()
            .iter()
            .map(|key| format!("input.N.{key}"))
            .collect(),
        every_event()
            .iter()
            .map(|event| event.name().to_owned())
            .collect(),
    ];
    for word in all.concat() {
        assert!(DOCUMENT.contains(&format!("`{word}`")), "{word} is missing");
    }
}
