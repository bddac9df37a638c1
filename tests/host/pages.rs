//! The records, the cards and the roster.

use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::install::{Detail, Job, Marina, MarinaBoat};
use ch70::internal::io::company::Company;
use ch70::internal::report::commissioning::{Paper, roster};
use ch70::internal::signals::dsc::{Heard, Modulation, Receiver, alarm, modulate};
use ch70::internal::unit::logic::{Keyword, Kind, Supervision};
use ch70::internal::unit::protocol::Command;
use ch70::internal::unit::simulator::Setup;
use jiff::civil::{Date, date};

use super::visit::{HIGH_WATER, Visit, yacht};

const TODAY: Date = date(2026, 5, 2);

fn company() -> Company {
    Company {
        name: "Example Marine".into(),
        ..Company::default()
    }
}

/// The record, the owner's card and the recipient's.
fn pages(job: &Job) -> [String; 3] {
    Paper::ALL.map(|paper| paper.html(job, &company(), TODAY).unwrap())
}

fn roster_of(jobs: impl IntoIterator<Item = Job>) -> String {
    let boat = |job: Job| MarinaBoat {
        path: job.file_stem().into(),
        mmsi: job.mmsi.parse().ok(),
        job,
    };
    let marina = Marina {
        boats: jobs.into_iter().map(boat).collect(),
        broken: Vec::new(),
    };
    roster(&marina, &company(), TODAY).unwrap()
}

/// A complete job whose trial call was heard as coming `from`.
fn heard_from(from: &str) -> Job {
    let mut job = Visit::commissioned().job;
    job.results.trial.as_mut().unwrap().heard = Some((&call_from(from)).into());
    Job::parse(&job.to_string()).unwrap()
}

fn call_from(from: &str) -> Heard {
    let frame = alarm::frame(yacht().call_to.parse().unwrap(), from.parse().unwrap());
    let rate = SampleRate::new(8_000).unwrap();
    let samples = modulate(frame.bits(), Modulation::nominal(frame.band), rate);
    Receiver::decode(rate, Some(frame.band), &samples).remove(0)
}

#[track_caller]
fn holds(page: &str, proofs: &[&str]) {
    for proof in proofs {
        assert!(page.contains(proof), "no {proof:?} in {page}");
    }
}

#[test]
fn a_complete_record_holds_the_proof_in_the_customers_words() {
    let mut job = heard_from("338000001");
    *job.detail_mut(Detail::SecondContact) = "The night guard".into();
    let [record, owner, recipient] = pages(&job);
    holds(
        &record,
        &[
            "Commissioned:",
            "Will call",
            "from 338000001 to 003380002",
            "9.8.7",
        ],
    );
    holds(
        &record,
        &[
            "1 May 2026, 09:00",
            "2 May 2026",
            "at the dock",
            "PTT lead 300 ms",
        ],
    );
    holds(
        &owner,
        &[
            "003380002",
            "channel 70, at 1 W",
            "Once a month",
            "goes unnoticed",
        ],
    );
    holds(&recipient, &["338000001", "go and look", "The night guard"]);
    for page in [record, owner, recipient] {
        holds(&page, &["Example Marine"]);
        for jargon in [
            "CRC",
            " Bd",
            "DX",
            "RX",
            "ymbols",
            "attest ",
            "not commissioned",
        ] {
            assert!(!page.contains(jargon), "{jargon}");
        }
    }
}

#[test]
fn a_record_tells_a_call_that_went_unheard_from_one_that_nobody_listened_for() {
    for is_listening in [false, true] {
        let mut visit = Visit::written(Setup::default());
        visit.evidence.is_listening = is_listening;
        let saved = visit.finish().job.to_string();
        let [record, ..] = pages(&Job::parse(&saved).unwrap());
        assert_eq!(record.contains("not heard on the sound"), is_listening);
        assert_eq!(record.contains("no monitor receiver"), !is_listening);
    }
}

#[test]
fn a_trial_call_counts_as_heard_just_before_or_after_the_unit_reports_it_and_at_no_other_time() {
    let (ours, other) = ("338000001", "338000009");
    for (from, after_s, words) in [
        (ours, -2, "decoded from the audio"),
        (ours, 2, "decoded from the audio"),
        (ours, -20, "not heard on the sound"),
        (ours, 20, "not heard on the sound"),
        (other, -2, "not heard on the sound"),
        (other, 2, "not this boat"),
    ] {
        let mut visit = Visit::written(Setup::default());
        visit.evidence.is_listening = true;
        let at = visit.now() + jiff::SignedDuration::from_secs(after_s);
        for is_reported in [false, true] {
            if is_reported {
                visit.trial();
            }
            if is_reported == (after_s > 0) {
                (visit.evidence).on_heard(&mut visit.job, &call_from(from), at);
            }
        }
        holds(&pages(&visit.job)[0], &[words]);
    }
}

#[test]
fn a_record_never_claims_what_was_not_seen() {
    let edited = |edit: fn(&mut Job)| {
        let mut job = Visit::commissioned().job;
        edit(&mut job);
        job
    };
    let mut practice = Visit::written(Setup::default());
    (practice.kind, practice.job) = (Kind::Virtual, yacht());
    for (job, words) in [
        (yacht(), "never connected"),
        (
            edited(|job| job.results.walk[2] = None),
            "Cabin smoke (input 3) has not passed",
        ),
        (edited(|job| job.results.trial = None), "No trial call"),
        (heard_from("338000009"), "not this boat"),
        (
            edited(|job| job.results.trial.as_mut().unwrap().radio_rang = Some(false)),
            "did not ring",
        ),
        (
            edited(|job| job.results.trial.as_mut().unwrap().radio_rang = None),
            "Nobody has confirmed",
        ),
        (
            Visit::commissioned().tell(Command::Disarm).job.clone(),
            "the unit is not armed",
        ),
        (practice.finish().job.clone(), "Practice only"),
    ] {
        let [record, owner, recipient] = pages(&job);
        holds(&record, &[words]);
        holds(&(owner + &recipient), &["alarm is not commissioned."]);
        assert!(
            !(record + &roster_of([job])).contains("Commissioned"),
            "{words}"
        );
    }
}

#[test]
fn a_changed_sensor_needs_only_its_own_retest_and_gives_a_service_record() {
    let mut visit = Visit::commissioned();
    assert_eq!(
        Paper::Record.file_ending(&visit.hand_over().job),
        "-record.html"
    );
    visit.wait(2 * 86_400);
    visit.job.sensors[1].as_mut().unwrap().supervision = Supervision::TwoResistors;
    let to_do = visit.write().job.outstanding();
    assert_eq!(
        to_do,
        ["High water float (input 2) has not passed the walk test"]
    );

    let [record, ..] = pages(&visit.walk(&[HIGH_WATER]).job);
    holds(
        &record,
        &[
            "Service record",
            "Back in service",
            "Changed since 1 May 2026",
        ],
    );
    holds(
        &record,
        &[
            "Input 2 end of line</td><td>no resistor</td><td>two resistors",
            "3 May 2026",
        ],
    );
    assert_eq!(record.matches("(earlier visit)").count(), 4);

    // It prints alike once it is handed over, and the next visit starts from it.
    assert_eq!(pages(&visit.hand_over().job)[0], record);
    assert_eq!(Paper::Record.file_ending(&visit.job), "-service-1.html");
    holds(
        &pages(&visit.wait(86_400).job)[0],
        &["No setting was changed"],
    );
    assert_eq!(Paper::Record.file_ending(&visit.job), "-service-2.html");
}

#[test]
fn the_roster_is_in_order_of_mmsi_and_names_a_shared_one() {
    let mut tern = yacht();
    (tern.vessel, tern.mmsi) = ("Tern".into(), "211000020".into());
    let page = roster_of([Visit::commissioned().job, tern.clone(), tern]);
    assert!(page.find("Tern").unwrap() < page.find("Kittiwake").unwrap());
    holds(
        &page,
        &["Commissioned", "Not started", "share the MMSI 211000020"],
    );
}

#[test]
fn the_roster_says_will_call_of_a_real_unit_only() {
    let mut practice = Visit::written(Setup::default());
    (practice.kind, practice.job) = (Kind::Virtual, yacht());
    assert!(!roster_of([practice.finish().job.clone()]).contains("will call"));
    holds(
        &roster_of([Visit::commissioned().job]),
        &["will call, as of"],
    );
}

#[test]
fn typed_text_stays_text_and_nothing_is_fetched() {
    let mut job = Visit::commissioned().job;
    job.vessel = "<script>{{ 1 }}".into();
    job.sensors[0].as_mut().unwrap().name = "<script>".into();
    for &detail in Detail::ALL {
        *job.detail_mut(detail) = "<script>".into();
    }
    for page in pages(&job).into_iter().chain([roster_of([job])]) {
        assert!(page.contains("&lt;script&gt;{{ 1 }}"));
        assert!(
            ["<script", "src=", "href=", "url("]
                .iter()
                .all(|it| !page.contains(it))
        );
    }
}
