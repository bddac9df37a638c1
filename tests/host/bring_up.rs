//! The bring-up's steps that rest on the job, the walk test and the trial call.

use ch70::internal::install::{BoardFacts, BringUp, BringUpStep, Findings, Job, Proof, Trial};
use ch70::internal::service::unit::{PortWire, Session};
use ch70::internal::signals::dsc::{Band, Modulation, Receiver, alarm, modulate};
use ch70::internal::unit::logic::Kind;
use ch70::internal::unit::simulator::{Setup, Simulator};

use crate::common::generator::rate;
use crate::common::unit_rig::Rig;

fn own_job() -> Job {
    let mut job = Job::demo();
    (job.mmsi, job.call_to) = ("211000020".into(), "211000010".into());
    (job.attested.one_watt, job.attested.channel_70) = (true, true);
    job
}

/// How a step stands for `open`, on a real board that holds `written`.
fn proof(step: BringUpStep, written: &Job, open: &Job, findings: &Findings) -> Option<Proof> {
    let rig = Rig::new(Simulator::blank(Setup {
        kind: Kind::Real,
        ..Setup::default()
    }));
    let mut session = Session::new(PortWire::open(&rig.port()).unwrap());
    session.write(&written.config().unwrap(), None).unwrap();
    let unit = session.handshake().unwrap();
    let board = BoardFacts {
        hello: &unit.hello,
        status: &unit.status,
        config: unit.config.as_ref(),
        telemetry: None,
    };
    let mut list = BringUp::default();
    list.confirm(step, true);
    assert_eq!(list.proof(step, None, open, findings), None);
    list.proof(step, Some(&board), open, findings)
}

#[test]
fn the_job_counts_only_if_the_unit_holds_it_and_could_call_with_it() {
    let (own, demo, mut unattested) = (own_job(), Job::demo(), own_job());
    unattested.attested.one_watt = false;
    let job = |written, open| proof(BringUpStep::Job, written, open, &Findings::default());
    assert_eq!(job(&own, &own), Some(Proof::Shown));
    for (written, open) in [(&demo, &demo), (&unattested, &unattested), (&own, &demo)] {
        assert_eq!(job(written, open), None);
    }
}

#[test]
fn the_inputs_count_only_when_each_has_been_seen() {
    let (job, mut findings) = (own_job(), Findings::default());
    findings.seen.fill(true);
    let inputs = |findings: &Findings| proof(BringUpStep::Sensors, &job, &job, findings);
    assert_eq!(inputs(&findings), Some(Proof::Shown));
    findings.seen[0] = false;
    assert_eq!(inputs(&findings), None);
}

#[test]
fn the_first_call_counts_only_when_it_was_decoded_or_rang() {
    let heard = |from: &str| {
        let frame = alarm::frame("211000010".parse().unwrap(), from.parse().unwrap());
        let samples = modulate(frame.bits(), Modulation::nominal(Band::Vhf), rate());
        let padded = [vec![0.0; 4800], samples, vec![0.0; 4800]].concat();
        Trial::Heard((&Receiver::decode(rate(), Some(Band::Vhf), &padded)[0]).into())
    };
    for (trial, radio_rang, expected) in [
        (Trial::NotMade, Some(true), None),
        (Trial::SentNotHeard, None, None),
        (Trial::SentNotHeard, Some(false), None),
        (Trial::SentNotHeard, Some(true), Some(Proof::Confirmed)),
        (heard("211000030"), Some(true), None),
        (heard("211000020"), None, Some(Proof::Shown)),
    ] {
        let findings = Findings {
            trial,
            radio_rang,
            ..Findings::default()
        };
        let (job, step) = (own_job(), BringUpStep::FirstCall);
        assert_eq!(proof(step, &job, &job, &findings), expected, "{findings:?}");
    }
}
