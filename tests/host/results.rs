//! Whether a boat will call, and the results that its job keeps.

use ch70::internal::install::{self, Answer, Evidence, Job, Prospect, Stage, news};
use ch70::internal::unit::logic::{Contact, Input, Keyword, Kind, Supervision, Tuning};
use ch70::internal::unit::protocol::{Capability, Command};
use ch70::internal::unit::simulator::{Action, GpsState, Setup, Simulator};
use jiff::civil::date;

use super::visit::{CIRCLE, FLOAT, HIGH_WATER, Visit, real_unit, yacht};

const SAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples");

fn first_firmware() -> Setup {
    Setup {
        capabilities: Capability::FIRST_RELEASE.into_iter().collect(),
        ..Setup::default()
    }
}

fn answer(visit: &Visit) -> Answer {
    Answer::new(&visit.unit.status().unwrap(), visit.unit.config())
}

#[track_caller]
fn lacks(job: &Job, words: &str) {
    let items = job.outstanding();
    assert!(
        items.iter().any(|it| it.contains(words)),
        "{words}: {items:?}"
    );
    assert_ne!(job.stage(), Stage::Commissioned);
}

#[test]
fn a_boat_is_commissioned_at_the_dock_with_either_firmware_and_its_file_keeps_the_proof() {
    for setup in [Setup::default(), first_firmware()] {
        let mut visit = Visit::written(setup);
        assert_eq!(visit.job.stage(), Stage::Incomplete);
        visit.finish().hand_over();
        assert_eq!(visit.job.outstanding(), [""; 0]);
        let text = visit.job.to_string();
        // A mistake typed by hand sends the whole file through the mending.
        for text in [text.clone(), text.replacen("\"Kittiwake\"", "Kittiwake", 1)] {
            assert_eq!(Job::parse(&text).unwrap(), visit.job);
        }
        assert!(text.starts_with("format = 2") && visit.job.is_handed_over());
    }
    assert!(yacht().to_string().starts_with("format = 1"));
}

#[test]
fn the_sample_of_the_second_format_opens_commissioned() {
    let job = Job::open(format!("{SAMPLES}/job-2.toml").as_ref()).unwrap();
    assert_eq!(job.stage(), Stage::Commissioned);
    assert!(job.is_handed_over() && job.earlier_handover().is_none());
    assert_eq!(job.tuning.ptt_lead_ms, Some(300));
}

#[test]
fn a_damaged_result_is_refused_with_its_line() {
    let text = Visit::commissioned().job.to_string();
    for (from, to) in [
        ("armed=", "arm="),
        ("at = \"2026", "at = \"x"),
        ("holds = [", "holds = [\"x\", "),
    ] {
        let refusal = Job::parse(&text.replacen(from, to, 1)).unwrap_err();
        assert!(
            refusal.line.is_some() && refusal.cause.contains("test again"),
            "{refusal}"
        );
    }
}

#[test]
fn a_unit_that_would_not_call_is_never_commissioned() {
    type Trouble = fn(&mut Visit) -> &mut Visit;
    let troubles: [(Trouble, &str, &str); 7] = [
        (|it| it.tell(Command::Disarm), "won't call", "not armed"),
        (
            |it| it.tell(Command::StartWalkTest),
            "won't call",
            "walk test is running",
        ),
        (
            |it| it.act(Action::Moored(false)),
            "won't call",
            "under way",
        ),
        (
            |it| it.tell(Command::Erase),
            "won't call",
            "no configuration",
        ),
        (
            |it| it.act(Action::Gps(GpsState::Lost)).wait(120),
            "may not call",
            "Mooring circle can't call",
        ),
        (
            |it| it.act(Action::Trip(FLOAT)).wait(60),
            "1 alarm, calling",
            "Bilge float is in alarm: 2 of 5",
        ),
        (
            |it| {
                it.act(Action::Trip(FLOAT))
                    .wait(3_600)
                    .act(Action::Clear(FLOAT))
                    .wait(60)
            },
            "may not call",
            "Bilge float can't call: it has no calls left",
        ),
    ];
    for (trouble, headline, reason) in troubles {
        let mut visit = Visit::commissioned();
        assert_eq!(answer(&visit).headline(), "will call");
        trouble(&mut visit).hand_over();
        assert_eq!(answer(&visit).headline(), headline);
        assert!(!answer(&visit).is_all_well() && visit.job.results.handovers.is_empty());
        lacks(&visit.job, reason);
    }
}

#[test]
fn sensors_changed_after_five_calls_are_not_commissioned_while_they_carry_the_count() {
    let mut visit = Visit::commissioned();
    visit
        .act(Action::Trip(FLOAT))
        .wait(3_600)
        .act(Action::Clear(FLOAT));
    visit.job.move_sensor(FLOAT, HIGH_WATER);
    visit.write().walk(&[FLOAT, HIGH_WATER]).trial();
    assert_eq!(answer(&visit).prospect, Prospect::MayNotCall);
    lacks(&visit.job, "can't call");
    assert_eq!(visit.wait(1_000).job.stage(), Stage::Commissioned);
}

#[test]
fn a_stuck_float_fails_the_walk_test_even_if_it_passed_before() {
    for setup in [Setup::default(), first_firmware()] {
        let mut visit = Visit::written(setup);
        visit.walk(&[FLOAT]);
        assert!(visit.job.walked(FLOAT).is_some());
        visit.tell(Command::StartWalkTest).act(Action::Trip(FLOAT));
        visit.tell(Command::EndWalkTest).act(Action::Clear(FLOAT));
        lacks(&visit.job, "Bilge float (input 1) has not passed");
    }
}

#[test]
fn a_radius_with_no_fix_and_a_walk_test_that_nobody_saw_pass_nothing() {
    let mut visit = Visit::written(Setup::default());
    visit
        .act(Action::Gps(GpsState::Lost))
        .wait(120)
        .walk(&[FLOAT]);
    assert!(visit.job.walked(CIRCLE).is_none());

    assert!(visit.unit.status().unwrap().input(FLOAT).unwrap().seen);
    (visit.job, visit.evidence) = (yacht(), Evidence::default());
    assert!(visit.wait(1).job.walked(FLOAT).is_none());
}

#[test]
fn an_edit_voids_only_what_it_touches() {
    let done = Visit::commissioned().job;
    let after = |edit: fn(&mut Job)| {
        let mut job = done.clone();
        edit(&mut job);
        let walked = Input::ALL.map(|input| job.walked(input).is_some());
        (walked[..4].to_vec(), job.trial().is_some(), job.stage())
    };
    let all = vec![true; 4];
    let typos = after(|job| {
        job.vessel = "Kittiwake II".into();
        job.sensors[0].as_mut().unwrap().name = "Aft float".into();
        job.mmsi = "338 000 001".into();
    });
    assert_eq!(typos, (all.clone(), true, Stage::Commissioned));
    let slower = after(|job| job.sensors[0].as_mut().unwrap().set_delay_s = 60.0);
    assert_eq!(slower, (all.clone(), true, Stage::Incomplete));
    let rewired = after(|job| job.sensors[1].as_mut().unwrap().contact = Contact::NormallyClosed);
    assert_eq!(
        rewired,
        (vec![true, false, true, true], true, Stage::Incomplete)
    );
    let retuned = after(|job| job.tuning.ptt_lead_ms = Some(900));
    assert_eq!(retuned, (all.clone(), true, Stage::Incomplete));
    let redirected = after(|job| job.call_to = "338000010".into());
    assert_eq!(redirected, (all, false, Stage::Incomplete));
    let other_boat = after(|job| job.mmsi = "338000010".into());
    assert_eq!(other_boat, (vec![false; 4], false, Stage::NotStarted));
}

#[test]
fn another_ptt_lead_needs_another_trial_call() {
    let mut visit = Visit::commissioned();
    let tuning = Tuning {
        ptt_lead_ms: 50,
        trim_ppm: 0,
    };
    lacks(&visit.tell(Command::Tune(tuning)).job, "No trial call");
    assert_eq!(
        visit.wait(400).trial().wait(20).job.stage(),
        Stage::Commissioned
    );
}

#[test]
fn another_unit_starts_afresh_but_practice_and_other_boats_change_nothing() {
    let mut visit = Visit::commissioned();
    let done = visit.job.clone();
    (visit.name, visit.kind) = ("virtual 1", Kind::Virtual);
    visit.tell(Command::Disarm).walk(&[FLOAT]);
    assert_eq!(visit.job, done);

    (visit.name, visit.kind) = ("model-1 0043", Kind::Real);
    visit.unit = Simulator::armed(&Job::demo().config().unwrap()).unwrap();
    assert_eq!(visit.wait(1).job, done);

    visit.unit = real_unit(Setup::default());
    lacks(&visit.write().job, "No trial call");
    assert!(visit.job.walked(FLOAT).is_none());
}

#[test]
fn a_unit_that_calls_for_another_boat_does_not_call_for_this_one() {
    let mut visit = Visit::commissioned();
    let mut other = visit.job.config().unwrap();
    (other.vessel, other.mmsi) = ("Tern".parse().unwrap(), "338000011".parse().unwrap());
    visit.tell(Command::Write(other)).wait(20);
    assert!(answer(&visit).is_all_well());
    let own = visit.job.verified().unwrap().answer();
    assert_eq!(own.prospect, Prospect::WontCall);
    lacks(
        &visit.job,
        "its unit is now programmed for Tern (338000011)",
    );
}

#[test]
fn findings_of_the_first_release_go_into_their_boats_job_for_a_week() {
    let load = |day| install::Visit::load_all(SAMPLES.as_ref(), date(2026, 3, day)).unwrap();
    assert_eq!(load(22), []);
    let mut visit = Visit {
        unit: Simulator::armed(&Job::demo().config().unwrap()).unwrap(),
        name: "ch70-virtual V-0002",
        kind: Kind::Virtual,
        job: Job::demo(),
        evidence: Evidence::new(load(21)),
    };
    assert!(visit.wait(1).job.trial().is_none());
    (visit.name, visit.job) = ("ch70-virtual V-0001", Job::demo());
    let job = &visit.wait(1).job;
    assert_eq!(job.walked(FLOAT).unwrap().at.date(), date(2026, 3, 14));
    assert!(job.walked(HIGH_WATER).is_none());
    assert!(job.trial().unwrap().heard.is_some() && job.trial_shortfall().is_none());
}

#[test]
fn broken_or_newer_findings_are_explained() {
    for (text, cause) in [("{\"format\": 2}", "newer ch70"), ("[1,", "line 1")] {
        let home = tempfile::tempdir().unwrap();
        std::fs::write(home.path().join("findings.json"), text).unwrap();
        let error = install::Visit::load_all(home.path(), date(2026, 3, 21)).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn restarts_calls_and_a_walk_test_that_runs_out_are_news_and_nothing_else_is() {
    let mut visit = Visit::commissioned();
    let mut told = |happen: fn(&mut Visit) -> &mut Visit| {
        let before = visit.unit.status().unwrap();
        let after = happen(&mut visit).unit.status().unwrap();
        news(&before, &after, visit.unit.config()).join(" ")
    };
    assert_eq!(told(|it| it.tell(Command::StartWalkTest)), "");
    assert_eq!(told(|it| it.tell(Command::EndWalkTest)), "");
    told(|it| it.tell(Command::StartWalkTest));
    assert!(told(|it| it.wait(901)).starts_with("The walk test has run out"));
    told(|it| it.tell(Command::StartWalkTest));
    let restart = told(|it| {
        it.unit.apply(Action::PowerOff);
        it.act(Action::PowerOn)
    });
    assert_eq!(
        restart,
        "The unit restarted, which ended the walk test. A trip now sends a call."
    );
    let call = told(|it| it.act(Action::Trip(FLOAT)).wait(60));
    assert_eq!(call, "Bilge float: the unit sent call 2 of 5.");
}

#[test]
fn what_is_said_of_a_cut_and_a_short_is_what_the_unit_does() {
    use ch70::internal::unit::logic::Circuit;
    for &contact in Contact::ALL {
        for &supervision in Supervision::ALL {
            let mut job = Job::demo();
            let sensor = job.sensors[0].as_mut().unwrap();
            (sensor.contact, sensor.supervision) = (contact, supervision);
            let said = sensor.wire_faults().unwrap();
            let done = [Circuit::Open, Circuit::Short].map(|circuit| {
                let mut unit = Simulator::armed(&job.config().unwrap()).unwrap();
                unit.apply(Action::Wire(FLOAT, Some(circuit)));
                let has_called = unit.run_until(30_000).iter().any(|it| it.call().is_some());
                match (has_called, unit.status().unwrap().faults.is_empty()) {
                    (true, _) => "sends a call",
                    (false, false) => "shows a fault",
                    (false, true) => "goes unnoticed",
                }
            });
            assert_eq!(said, done, "{contact}, {supervision}");
        }
    }
}
