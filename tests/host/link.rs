//! Writing over a real port, on a bad cable.

use ch70::internal::install::Job;
use ch70::internal::io::serial::Port;
use ch70::internal::service::unit::{PortWire, Session, UnitError, Written};
use ch70::internal::unit::protocol::{Line, LinkError};
use ch70::internal::unit::simulator::{Action, Simulator};

use super::{JOB_PATH, config, other_config};
use crate::common;
use crate::common::unit_rig::{Rig, pass, rewritten};

fn rig() -> Rig {
    Rig::new(Simulator::armed(&other_config()).unwrap())
}

fn write(rig: &Rig) -> Result<Written, UnitError> {
    Session::new(PortWire::open(&rig.port())?).write(&config(), Some(rig.home.path()))
}

#[test]
fn a_write_survives_noise_and_lost_doubled_and_overlong_lines() {
    let rig = rig();
    let mut count = 0;
    rig.parts().cable = Box::new(move |unit, line| {
        count += 1;
        match count % 30 {
            3 => Vec::new(),
            7 => [pass(unit, line), pass(unit, line)].concat(),
            11 => [
                &b"\xff\x00noise\n"[..],
                &[b'x'; 3000],
                b"\n",
                &pass(unit, line),
            ]
            .concat(),
            15 => pass(unit, line)[..5].to_vec(),
            19 => [
                Line::seal("!from-the-future a=1").as_bytes(),
                &pass(unit, line),
            ]
            .concat(),
            23 => pass(unit, &[b"\x7f", line].concat()),
            _ => pass(unit, line),
        }
    });
    let written = write(&rig).unwrap();
    assert_eq!(written.crc, config().crc());
    assert_eq!(rig.parts().unit.config(), Some(&config()));
    assert_eq!(
        Job::open_finished(&written.backup.unwrap()).unwrap().1,
        other_config()
    );
}

#[test]
fn a_write_starts_over_when_the_unit_restarts_under_it() {
    for moment in ["set input.2.name", "commit"] {
        let (rig, mut moment) = (rig(), Some(moment));
        rig.parts().cable = Box::new(move |unit, line| {
            if moment
                .take_if(|it| String::from_utf8_lossy(line).contains(*it))
                .is_some()
            {
                unit.apply(Action::PowerOff);
                unit.apply(Action::PowerOn);
            }
            pass(unit, line)
        });
        write(&rig).unwrap();
        let unit = &rig.parts().unit;
        assert_eq!(
            (unit.config(), unit.status().unwrap().boot),
            (Some(&config()), 2)
        );
    }
}

#[test]
fn a_write_that_was_not_read_back_is_never_reported() {
    let pulled = rig();
    pulled.parts().pull_at = Some("commit");
    let error = write(&pulled).unwrap_err().to_string();
    assert!(
        error.contains("not confirmed") && error.contains("unplugged"),
        "{error}"
    );

    let forgetful = rig();
    // It says ok to a commit, and stores nothing.
    forgetful.parts().cable =
        Box::new(|unit, line| pass(unit, &rewritten(line, "commit", "begin")));
    let error = write(&forgetful).unwrap_err();
    assert!(
        matches!(error, UnitError::Link(LinkError::NotReadBack { .. })),
        "{error}"
    );
}

#[test]
fn nothing_is_written_without_a_backup() {
    let rig = rig();
    std::fs::write(
        rig.home.path().join("backups"),
        "a file in the folder's place",
    )
    .unwrap();
    assert!(matches!(write(&rig), Err(UnitError::Backup(_))));
    assert_eq!(rig.parts().unit.config(), Some(&other_config()));
}

#[test]
fn a_missing_busy_silent_or_foreign_port_is_named_as_such() {
    let rig = rig();
    let expect = |port: &str, words: &str| {
        let ran = common::run(
            rig.home.path(),
            &["unit", "write", JOB_PATH, "--port", port],
        );
        assert!(
            ran.code == Some(2) && ran.stderr.contains(words) && ran.stdout.is_empty(),
            "{ran:?}"
        );
    };
    expect("no-such-port", "does not exist");
    let holder = Port::open(&rig.port(), 115_200).unwrap();
    expect(&rig.port(), "is busy");
    drop(holder);
    rig.parts().cable = Box::new(|_, _| Vec::new());
    expect(&rig.port(), "is silent");
    rig.parts().cable = Box::new(|_, _| b"$GPGLL,,,,,,V,N*64\r\n".to_vec());
    expect(&rig.port(), "check that it is a unit");
}
