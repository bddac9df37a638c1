//! The steps, through the gate and a card whose input hears its own output, against a radio that
//! is played by the tests' own modulator.

use std::collections::VecDeque;
use std::sync::Mutex;

use ch70::Band;
use ch70::internal::io::settings::ClockCalibration;
use ch70::internal::service::Stop;
use ch70::internal::service::equipment_tests::LiveBench;
use ch70::internal::service::sound::Route;
use ch70::internal::signals::dsc::{Faults, Receiver};
use ch70::internal::survey::guided::{Answer, Test, TestVerdict};

use super::support::*;
use crate::common::generator::*;
use crate::common::sound_rig::{CARD, Rig};

/// Each call that the bench sends comes back as an echo, followed by the next of `replies`.
fn radio(replies: Vec<Vec<f32>>) -> Rig {
    let (rig, replies) = (Rig::default(), Mutex::new(VecDeque::from(replies)));
    rig.state().reply = Some(Box::new(move |sent| {
        let reply = replies.lock().unwrap().pop_front().unwrap_or_default();
        [&sent.resampled(rate()).samples[..], &reply].concat()
    }));
    rig
}

fn calling(symbols: &[u8]) -> Rig {
    let rig = radio(Vec::new());
    rig.state().air.extend(after(0.5, symbols));
    rig
}

fn after(seconds: f64, symbols: &[u8]) -> Vec<f32> {
    [silence(seconds), vhf(symbols)].concat()
}

fn run_on(rig: &Rig, route: Route, test: &mut Test, step: &str, answers: &[Answer]) -> String {
    let (tx_path, stop) = (rig.tx_path(route), Stop::default());
    let mut bench = LiveBench::new(test.equipment(), Ok(&tx_path), &stop);
    run_step(test, step, &mut bench, answers)
}

fn run(rig: &Rig, step: &str) -> String {
    run_on(rig, Route::Speaker, &mut test_of(&[step]), step, &[])
}

fn sent(rig: &Rig) -> Vec<Vec<u8>> {
    let played = rig.state().played.clone();
    let heard = played
        .iter()
        .flat_map(|it| Receiver::decode(it.rate, None, &it.samples));
    heard.filter_map(|heard| heard.call.values()).collect()
}

#[test]
fn a_test_call_is_timed_from_its_end_to_the_answer_however_faint_or_often() {
    let answer = gain(&after(1.2, &test_acknowledgement()), -30.0);
    let rig = radio(vec![answer.repeat(2)]);
    assert_eq!(
        run(&rig, "test-call-to-radio"),
        "pass: acknowledged after 1.2 s"
    );
    assert_eq!(sent(&rig), [individual(108, 118, 117)]);
}

#[test]
fn an_echo_a_strangers_answer_or_another_call_is_no_acknowledgement() {
    let strangers = to_bench(STRANGER, 118, &[126; 6], 122);
    for (reply, why) in [
        (Vec::new(), "fail: not acknowledged within 2.5 s"),
        (after(0.2, &strangers), "from 211000030"),
        (
            after(0.2, &position_reply(PLACE, [1, 0])),
            "heard instead: Position reply",
        ),
    ] {
        assert_has(
            &run(&radio(vec![reply]), "test-call-to-radio"),
            &["fail: ", why],
        );
    }
}

#[test]
fn a_call_is_sent_again_only_if_its_answer_may_have_been_spoiled() {
    let whole = after(0.2, &test_acknowledgement());
    let cut = whole[..whole.len() * 5 / 6].to_vec();
    let rig = radio(vec![cut.clone(), whole]);
    assert_has(&run(&rig, "test-call-to-radio"), &["pass: "]);
    assert_eq!(sent(&rig).len(), 2);
    let found = run(&radio(vec![cut; 3]), "test-call-to-radio");
    assert_has(&found, &["fail: ", "only a damaged call"]);
}

#[test]
fn the_radios_test_call_is_acknowledged_and_a_strangers_is_not() {
    let rig = calling(&test_call(TO));
    assert_has(&run(&rig, "test-call-from-radio"), &["pass: "]);
    assert_eq!(sent(&rig), [individual(108, 118, 122)]);

    let rig = calling(&test_call(STRANGER));
    assert_has(&run(&rig, "test-call-from-radio"), &["fail: ", "211000030"]);
    assert!(sent(&rig).is_empty());
}

#[test]
fn a_later_step_takes_an_earlier_call_but_a_retry_does_not() {
    let (rig, step) = (calling(&test_call(TO)), "test-call-from-radio");
    let mut test = test_of(&["identity", step]);
    test.details.mmsi.clear();
    let found = run_on(&rig, Route::Speaker, &mut test, "identity", &[Answer::Yes]);
    assert_has(&found, &["pass: sends 211000010"]);
    assert_has(
        &run_on(&rig, Route::Speaker, &mut test, step, &[]),
        &["pass: "],
    );
    assert_eq!(test.outcome().verdict, TestVerdict::Pass);
    assert_has(
        &run_on(&rig, Route::Speaker, &mut test, step, &[]),
        &["fail: "],
    );
}

#[test]
fn a_wrong_identity_fails_and_a_changed_one_voids_a_pass() {
    let found = run(&calling(&test_call(STRANGER)), "identity");
    assert_eq!(found, "fail: sends 211000030, but should send 211000010");
    assert_has(&run(&radio(Vec::new()), "identity"), &["fail: no call"]);

    let (rig, mut test) = (calling(&test_call(TO)), test_of(&["identity"]));
    assert_has(
        &run_on(&rig, Route::Speaker, &mut test, "identity", &[]),
        &["pass: "],
    );
    test.details.mmsi = "211 000 010".into();
    assert_eq!(test.outcome().verdict, TestVerdict::Pass);
    test.details.mmsi = "211000040".into();
    assert_eq!(test.outcome().verdict, TestVerdict::Incomplete);
}

#[test]
fn a_position_must_be_there_fresh_and_right() {
    for (place, time, here, found) in [
        (
            PLACE,
            time_of_day(3),
            "41 30.4 N 70 45 W",
            &["pass: sends 41°30'N 070°45'W"][..],
        ),
        (
            PLACE,
            time_of_day(-2),
            "",
            &["pass: ", "age of position 0 min"],
        ),
        (
            PLACE,
            time_of_day(300),
            "",
            &["fail: ", "(limit at most 240 min)"],
        ),
        (
            PLACE,
            time_of_day(0),
            "41 30 N 70 45 E",
            &["fail: ", "but is at"],
        ),
        (PLACE, [88, 88], "", &["fail: ", "with no time"]),
        ([99; 5], [88, 88], "", &["fail: ", "no position"]),
    ] {
        let (rig, mut test) = (
            radio(vec![after(0.2, &position_reply(place, time))]),
            test_of(&[]),
        );
        test.details.position = here.into();
        assert_has(
            &run_on(&rig, Route::Speaker, &mut test, "position", &[]),
            found,
        );
    }
}

#[test]
fn the_distress_step_holds_the_test_until_the_alert_is_confirmed_canceled() {
    let (step, yes) = ("distress-alert", &[Answer::Yes]);
    let rig = calling(&distress_alert(PLACE));
    let mut test = test_of(&[step]);
    let found = run_on(&rig, Route::DummyLoad(None), &mut test, step, yes);
    assert_has(&found, &["inconclusive: not yet confirmed", "canceled"]);
    assert_eq!(test.outcome().verdict, TestVerdict::Incomplete);
    assert!(test.equipment().steps[0].begin(&mut test).is_err());
    assert!(sent(&rig).is_empty(), "no transmitter may acknowledge it");
    test.confirm();
    assert_eq!(test.outcome().verdict, TestVerdict::Pass);

    // An alert that wasn't heard may still have been sent.
    for (rig, why) in [
        (radio(Vec::new()), "fail: no distress alert"),
        (
            calling(&distress_alert([99; 5])),
            "fail: received with no position",
        ),
        (
            calling(&distress_alert([14, 23, 0, 70, 45])),
            "fail: received with 42°30'N 070°45'W, but the radio is at",
        ),
    ] {
        test.details.position = "41 30 N 70 45 W".into();
        run_on(&rig, Route::DummyLoad(None), &mut test, step, yes);
        assert!(test.unconfirmed.is_some());
        test.confirm();
        assert_has(&line(&test, step), &[why]);
    }
}

#[test]
fn an_alert_in_any_other_step_must_be_confirmed_canceled_too() {
    let (rig, mut test) = (calling(&distress_alert(PLACE)), test_of(&["identity"]));
    run_on(&rig, Route::Speaker, &mut test, "identity", &[]);
    assert_eq!(test.outcome().verdict, TestVerdict::Incomplete);
    test.confirm();
    assert_eq!(test.outcome().verdict, TestVerdict::Pass);
}

#[test]
fn what_rings_alarms_goes_only_to_a_generator_and_no_sweep_goes_on_the_air() {
    let (rig, yes) = (radio(Vec::new()), [Answer::Yes, Answer::Yes]);
    for (step, route) in [
        ("distress-reception", Route::DummyLoad(None)),
        ("all-ships-reception", Route::Undeclared),
        ("distress-alert", Route::Antenna(None)),
        ("sensitivity", Route::Antenna(None)),
        ("position-request", Route::Undeclared),
    ] {
        let mut test = test_of(&[step]);
        assert_has(&run_on(&rig, route, &mut test, step, &yes), &["skipped: "]);
        assert_eq!(test.outcome().verdict, TestVerdict::Incomplete);
    }
    assert!(rig.state().played.is_empty());

    let (step, unheard) = ("distress-reception", [Answer::Yes, Answer::No]);
    let found = run_on(&rig, Route::Speaker, &mut test_of(&[]), step, &unheard);
    assert_has(&found, &["fail: did not ring"]);
    assert_eq!(sent(&rig)[0][..8], [112, 112, 21, 10, 0, 2, 0, 101]);
}

#[test]
fn a_sweep_that_is_not_answered_fails_and_a_skip_or_leaving_it_out_does_not_hide_that() {
    let rig = radio(vec![after(0.1, &test_acknowledgement())]);
    let mut test = test_of(&["sensitivity"]);
    let found = run_on(&rig, Route::Speaker, &mut test, "sensitivity", &[]);
    assert_eq!(found, "fail: acknowledged only 0 of 10 at 20 dB");
    let step = test.equipment().step("sensitivity").unwrap();
    step.skip(&mut test, jiff::Timestamp::now(), "no time");
    test.steps.clear();
    assert_eq!(test.outcome().verdict, TestVerdict::Fail);
}

#[test]
fn a_lost_input_says_nothing_of_the_radio() {
    let rig = radio(Vec::new());
    rig.state().is_stalled = true;
    assert_has(&run(&rig, "test-call-to-radio"), &["inconclusive: "]);
}

#[test]
fn baud_is_not_checked_until_a_calibration_which_then_applies_without_measuring_again() {
    // As a card that runs 60 ppm fast hears a sound radio.
    let slow = Faults {
        baud_offset_ppm: -60.0,
        ..Faults::default()
    };
    let answer = frame(Band::Vhf, &test_acknowledgement());
    let rig = radio(vec![slow.render(&answer, rate(), 0.2).unwrap()]);
    let mut test = test_of(&["tones"]);
    let found = run_on(&rig, Route::Speaker, &mut test, "tones", &[]);
    assert_has(&found, &["pass: ", "mark (Y) tone 1", "ppm (not checked)"]);
    assert_eq!(test.outcome().verdict, TestVerdict::Pass);
    assert_eq!(test.outcome().not_checked(), ["baud rate"]);

    let calibrated = |ppm, days_later: i64| {
        let mut test = test.clone();
        let calibration = ClockCalibration {
            ppm,
            uncertainty_ppm: 1.0,
            date: test.date + jiff::Span::new().days(days_later),
        };
        test.calibrate(&[(CARD.into(), calibration)].into());
        (test.outcome().verdict, test.outcome().not_checked().len())
    };
    assert_eq!(calibrated(60.0, 1), (TestVerdict::Pass, 0));
    assert_eq!(calibrated(0.0, 1), (TestVerdict::Fail, 0));
    assert_eq!(calibrated(0.0, 365), (TestVerdict::Pass, 1));
}
