//! The guided test and its history in the window.

use std::fs;

use ch70::internal::check::Verdict;
use ch70::internal::gui::Page;
use ch70::internal::io::settings::{LeadsTo, Settings};
use ch70::internal::survey::History;

use super::support::*;
use crate::common::generator::*;
use crate::common::sound_rig::{CARD, Rig};
use crate::common::user::User;
use crate::common::wait::wait_for;

#[test]
fn a_rehearsal_asks_its_questions_judges_its_readings_and_is_found_in_the_history() {
    let mut user = User::at(Page::GuidedTest);
    user.choose("Fault", "Doesn't ring");
    user.press("Rehearse");
    user.press("Distress alert from the radio");
    user.press("Run from here on");
    user.press("That is done");
    user.sees("Make sure that the radio's distress alert is canceled");
    assert!(!user.can_press("Close the test") && !user.can_press("Try again"));
    user.press("I have made sure");
    user.press("That is done");
    user.sees("The virtual radio stays quiet.");
    user.press("No");
    user.sees("Reception of a distress alert: fail");

    user.press("RF readings");
    user.press("Start this step");
    user.sees("70 dB");
    user.press("That is done");
    user.fill("Forward power", "banana");
    user.sees("is not a number of W");
    assert!(!user.can_press("Judge the readings"));
    user.fill("Forward power", "5,4");
    user.press("Judge the readings");
    user.sees("Forward power: fail");
    user.sees("Peak deviation: pass");

    user.press("Close the test");
    user.go_to(Page::History);
    user.fill("Search", "gull");
    user.sees("No test matches");
    user.fill("Search", "virtual ship");
    user.press("Save the report");
    let html = fs::read_to_string(user.save_as("report.html")).unwrap();
    assert_has(
        &html,
        &[
            "5.4 W",
            "under the mask",
            "nothing real was tested",
            "did not ring",
        ],
    );
}

#[test]
fn a_real_test_starts_blank_keeps_the_benchs_mmsi_and_resumes_after_a_crash() {
    let (home, rig) = (tempfile::tempdir().unwrap(), Rig::default());
    Settings::update(home.path(), |it| {
        it.sound.leads_to.insert(CARD.into(), LeadsTo::Speaker);
    })
    .unwrap();
    rig.state().reply = Some(Box::new(|_| {
        [silence(0.5), vhf(&test_acknowledgement())].concat()
    }));
    let mut user = User::with_hardware(home.path(), rig.hardware());
    user.go_to(Page::GuidedTest);
    user.press("Start a test");
    assert_eq!(user.value("Ship") + &user.value("MMSI on the license"), "");
    assert!(!user.can_press("Go on to the steps"));
    user.fill("Ship", "Tern");
    user.fill("MMSI on the license", RADIO);
    user.fill("The bench's MMSI", BENCH);
    user.press("Go on to the steps");
    user.press("Start this step");
    user.sees("Identity: pass");
    user.press("Distress alert from the radio");
    user.press("Start this step");
    user.sees("shielded dummy load");
    wait_for(|| {
        user.window.step();
        let saved = History::load(home.path(), &Default::default())
            .tests
            .pop()?
            .0;
        let kept = Settings::load(home.path()).ok()?;
        saved
            .unconfirmed
            .filter(|_| kept.bench_mmsi == BENCH && kept.radio_mmsi == RADIO)
    });
    drop(user);

    Settings::update(home.path(), |it| it.recent_pages.clear()).unwrap();
    let mut user = User::with_hardware(home.path(), rig.hardware());
    user.sees("NOT CONFIRMED");
    user.go_to(Page::GuidedTest);
    user.sees("Before anything else");
    user.go_to(Page::Sweep);
    user.sees("NOT CONFIRMED");
    user.go_to(Page::GuidedTest);
    user.press("I have made sure");
    user.sees("Identity: pass");
    user.press("Close the test");
    user.sees("1 of 13 steps done");
    user.press("Start a test");
    assert_eq!(user.value("The bench's MMSI"), BENCH);
    user.press("Close the test");
    user.press("Resume");
    user.press("Tones and baud rate");
    user.press("Start this step");
    user.sees("Tones and baud rate: pass");
    user.press("3  Report");
    user.sees("Baud rate: not checked");
    assert!(user.can_press("Calibrate"));
    user.quit();
    assert_eq!(
        History::load(home.path(), &Default::default()).tests.len(),
        1
    );
}

#[test]
fn what_the_command_saves_while_the_window_is_open_shows_in_its_history() {
    let mut user = User::at(Page::History);
    let mut test = test_of(&["rf-readings"]);
    test.details.ship = "Tern".into();
    let step = test.equipment().step("rf-readings").unwrap();
    for why in ["no wattmeter", "no dummy load"] {
        step.skip(&mut test, jiff::Timestamp::now(), why);
        test.attempts.last_mut().unwrap().verdict = Verdict::Inconclusive;
        test.save(&user.home).unwrap();
        user.go_to(Page::Sweep);
        user.go_to(Page::History);
        user.sees(why);
    }
}

#[test]
fn an_epirb_is_rehearsed_with_its_labels_typed_as_they_are_asked_for() {
    let mut user = User::at(Page::GuidedTest);
    user.press("EPIRB");
    user.press("Rehearse");
    user.press("Self-test burst");
    user.press("Run from here on");
    user.sees("Did the strobe flash");
    user.press("Yes");
    user.fill("15-hex ID", "ADCD0O8");
    user.sees("is it the digit 0?");
    assert!(!user.can_press("Judge it"));
    user.fill("15-hex ID", "ADCD0 08004 40401");
    user.press("Judge it");
    user.sees("but the label says ADCD00800440401");
    user.press("1  Details");
    assert_eq!(user.value("15-hex ID"), "ADCD0 08004 40401");
    user.fill("Battery expires", "jan 2020");
    user.sees("Read as 2020-01");
    user.press("Go on to the steps");
    user.press("Battery's expiry");
    user.press("Start this step");
    user.sees("expired 2020-01");
}

#[test]
fn a_navtex_receiver_needs_a_generator_but_no_input_and_no_mmsi() {
    let rig = Rig::default();
    for (leads_to, can_start) in [(LeadsTo::Radio, false), (LeadsTo::Speaker, true)] {
        let mut user = User::with_card(Page::GuidedTest, &rig, leads_to);
        user.press("NAVTEX receiver");
        user.press("Start a test");
        user.press("Go on to the steps");
        if can_start {
            user.press("Start this step");
            user.press("That is done");
            user.sees("shown or printed XA00?");
            user.press("No");
            user.sees("did not print XA00");
        } else {
            user.sees("never into a radio");
            assert!(!user.can_press("Start this step"));
        }
    }
    assert_eq!(rig.state().played.len(), 1);
}
