//! The checklist says what a unit then does.

use ch70::internal::install::{Checklist, Job, Template, UnitFacts};
use ch70::internal::unit::logic::{Attested, Channel, Kind};
use ch70::internal::unit::protocol::Command;
use ch70::internal::unit::simulator::{Action, Setup, Simulator};

use super::job;

/// Why arming is blocked, having made sure that the unit agrees on whether it is.
fn why_not_arm(job: &Job, unit: &mut Simulator, kind: Kind) -> Option<String> {
    unit.command(Command::Write(job.config().unwrap())).unwrap();
    let status = unit.status().unwrap();
    let facts = UnitFacts {
        kind,
        status: &status,
        config: unit.config(),
        tuning: None,
    };
    let reason = Checklist::new(job, Some(facts))
        .why_not_arm()
        .map(String::from);
    assert_eq!(
        unit.command(Command::Arm).is_err(),
        reason.is_some(),
        "{reason:?}"
    );
    reason
}

#[test]
fn each_thing_that_stops_a_real_unit_arming_is_named_in_turn() {
    let mut unit = Simulator::blank(Setup {
        kind: Kind::Real,
        ..Setup::default()
    });
    let mut job = job();
    let expect = |job: &Job, unit: &mut Simulator, words: &str| {
        let reason = why_not_arm(job, unit, Kind::Real).unwrap();
        assert!(reason.contains(words), "{reason}");
    };
    expect(&job, &mut unit, "demo identity");
    (job.mmsi, job.call_to) = ("338000001".into(), "338000002".into());
    expect(&job, &mut unit, "1 W");
    job.attested.one_watt = true;
    expect(&job, &mut unit, "channel 70");
    job.attested.channel_70 = true;
    expect(&job, &mut unit, "busy, then free");
    for channel in [Channel::Busy, Channel::Free] {
        unit.apply(Action::Channel(channel));
        unit.run_until(unit.now_ms() + 1_000);
    }
    unit.apply(Action::Moored(false));
    expect(&job, &mut unit, "under way");
    unit.apply(Action::Moored(true));
    assert_eq!(why_not_arm(&job, &mut unit, Kind::Real), None);
}

#[test]
fn a_virtual_unit_needs_no_attestation_but_must_hold_the_job() {
    let mut unit = Simulator::blank(Setup::default());
    assert_eq!(why_not_arm(&job(), &mut unit, Kind::Virtual), None);
    let status = unit.status().unwrap();
    let facts = UnitFacts {
        kind: Kind::Virtual,
        status: &status,
        config: unit.config(),
        tuning: None,
    };
    let checklist = Checklist::new(&Job::demo(), Some(facts));
    assert_eq!(checklist.why_not_write(), None);
    assert!(
        checklist
            .checks
            .iter()
            .all(|it| !it.detail.contains("has seen"))
    );
    assert!(checklist.why_not_arm().unwrap().contains("write it"));
    let mut tuned = job();
    tuned.tuning.ptt_lead_ms = Some(450);
    let checklist = Checklist::new(&tuned, Some(facts));
    assert!(checklist.why_not_arm().unwrap().contains("PTT lead"));
}

#[test]
fn writing_is_blocked_under_the_clause_that_is_broken_and_attestations_are_marked() {
    let mut job = Template::ALL[0].job();
    (job.mmsi, job.call_to) = ("338000001".into(), "033800000".into());
    job.attested = Attested {
        one_watt: true,
        channel_70: false,
    };
    let checklist = Checklist::new(&job, None);
    let clauses = |standing| {
        let checks = checklist
            .checks
            .iter()
            .filter(|check| Checklist::standing(check) == standing);
        checks.map(|check| check.clause).collect::<Vec<_>>()
    };
    assert_eq!(clauses("blocks-writing"), ["80.179(e)(4)"]);
    assert_eq!(clauses("attested"), ["80.179(e)(5)"]);
    assert!(
        checklist
            .why_not_write()
            .unwrap()
            .contains("group of ships")
    );
}
