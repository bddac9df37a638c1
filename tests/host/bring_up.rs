//! The bring-up's steps that rest on the job, the walk test and the trial call.

use ch70::internal::install::{BoardFacts, BringUp, BringUpStep, Job, Proof};
use ch70::internal::service::unit::{PortWire, Session};
use ch70::internal::signals::dsc::{Band, Modulation, Receiver, alarm, modulate};
use ch70::internal::unit::logic::Kind;
use ch70::internal::unit::simulator::{Setup, Simulator};

use super::visit::Visit;
use crate::common::generator::rate;
use crate::common::unit_rig::Rig;

fn own_job() -> Job {
    let mut job = Job::demo();
    (job.mmsi, job.call_to) = ("211000020".into(), "211000010".into());
    (job.attested.one_watt, job.attested.channel_70) = (true, true);
    job
}

/// How a step stands for `open`, on a real board that holds `written`.
fn proof(step: BringUpStep, written: &Job, open: &Job) -> Option<Proof> {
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
    assert_eq!(list.proof(step, None, open), None);
    list.proof(step, Some(&board), open)
}

#[test]
fn the_job_counts_only_if_the_unit_holds_it_and_could_call_with_it() {
    let (own, demo, mut unattested) = (own_job(), Job::demo(), own_job());
    unattested.attested.one_watt = false;
    let job = |written, open| proof(BringUpStep::Job, written, open);
    assert_eq!(job(&own, &own), Some(Proof::Shown));
    for (written, open) in [(&demo, &demo), (&unattested, &unattested), (&own, &demo)] {
        assert_eq!(job(written, open), None);
    }
}

/// A job with every result, from the board that `proof` connects to.
fn tested() -> Job {
    let mut visit = Visit::written(Setup::default());
    visit.name = "ch70-virtual V-0001";
    visit.finish().job.clone()
}

#[test]
fn the_inputs_count_only_when_each_has_passed_on_this_board() {
    let (mut job, of_another) = (tested(), Visit::commissioned().job);
    let inputs = |job: &Job| proof(BringUpStep::Sensors, job, job);
    assert_eq!(
        (inputs(&job), inputs(&of_another)),
        (Some(Proof::Shown), None)
    );
    job.results.walk[0] = None;
    assert_eq!(inputs(&job), None);
}

#[test]
fn the_first_call_counts_only_when_it_was_decoded_or_rang() {
    let heard = |from: &str| {
        let frame = alarm::frame("003380002".parse().unwrap(), from.parse().unwrap());
        let samples = modulate(frame.bits(), Modulation::nominal(Band::Vhf), rate());
        let padded = [vec![0.0; 4800], samples, vec![0.0; 4800]].concat();
        Some((&Receiver::decode(rate(), Some(Band::Vhf), &padded)[0]).into())
    };
    let first_call = |job: &Job| proof(BringUpStep::FirstCall, job, job);
    assert_eq!(first_call(&own_job()), None);
    assert_eq!(first_call(&Visit::commissioned().job), None);
    let mut job = tested();
    for (heard, radio_rang, expected) in [
        (None, None, None),
        (None, Some(false), None),
        (None, Some(true), Some(Proof::Confirmed)),
        (heard("211000030"), Some(true), None),
        (heard("338000001"), None, Some(Proof::Shown)),
    ] {
        let trial = job.results.trial.as_mut().unwrap();
        (trial.heard, trial.radio_rang) = (heard, radio_rang);
        assert_eq!(first_call(&job), expected, "{:?}", job.results.trial);
    }
}
