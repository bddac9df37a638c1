//! The guided test and its history in the window.

use std::fs;
use std::path::Path;

use ch70::internal::check::Verdict;
use ch70::internal::gui::Page;
use ch70::internal::io::settings::{LeadsTo, Settings};
use ch70::internal::survey::History;
use ch70::internal::survey::guided::Test;
use eframe::egui::{Event, Modifiers, PointerButton};

use super::support::*;
use crate::common::generator::*;
use crate::common::sound_rig::{CARD, Rig};
use crate::common::user::{LAPTOP, User, name};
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
    user.press("3  Report");
    user.sees("; forward power 5.4 W (limit 6 to 25 W), 6 of 7 figures pass.");

    user.press("Close the test");
    user.sees("Fails on reception of a distress alert");
    user.until("its other steps to wait", |user| user.can_press("Resume"));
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
    assert!(!user.can_press("Go on to the steps") && user.can_see("Type the bench's MMSI."));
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

/// Kills the program once its test has so many attempts on disk, and resumes that test.
fn crash_and_resume(mut user: User, attempts: usize) -> User {
    user.until("the test to be saved", |user| {
        let saved = History::load(&user.home, &Default::default()).tests;
        (saved.first()).is_some_and(|(test, _)| test.attempts.len() == attempts)
    });
    let home = user.home.clone();
    drop(user);
    let mut user = User::new(&home);
    user.go_to(Page::GuidedTest);
    user.press("Resume");
    user
}

fn rehearsing(home: &Path, kind: &str) -> User {
    let mut user = User::new(home);
    user.go_to(Page::GuidedTest);
    user.press(kind);
    user.press("Rehearse");
    user
}

#[test]
fn an_epirb_test_resumes_with_the_burst_that_it_kept_and_marks_unverified_limits() {
    let home = tempfile::tempdir().unwrap();
    let mut user = rehearsing(home.path(), "EPIRB");
    user.press("Self-test burst");
    user.press("Run from here on");
    user.sees("Did the strobe flash");

    let mut user = crash_and_resume(user, 1);
    user.sees("Self-test burst: pass");
    user.sees("1 of 13 steps done");
    user.press("Identity");
    user.press("Start this step");
    user.press("Judge it");
    user.sees("Identity: pass");
    user.press("Start this step");
    user.press("Judge it");
    user.sees("406 MHz signal: pass");
    user.press("3  Report");
    user.sees("Bit rate: pass");
    assert!(!user.can_see("verified"));

    user.press("2  Steps");
    user.press("Start this step");
    user.press("Yes");
    user.sees("121.5 MHz homer: pass");
    user.press("3  Report");
    user.sees("at least 0.85 (unverified)");
    user.sees("fails nothing: homer's modulation factor, homer's modulation duty");
    user.quit();
    let (test, _) = History::load(home.path(), &Default::default())
        .tests
        .remove(0);
    let presses = test.attempts.iter().filter(|it| !it.heard.is_empty());
    assert!(presses.map(|it| &it.step).eq(["self-test", "homer"]));
}

#[test]
fn a_navtex_test_resumes_at_the_step_that_was_cut_off_which_has_not_passed() {
    let home = tempfile::tempdir().unwrap();
    let mut user = rehearsing(home.path(), "NAVTEX receiver");
    user.press("Run from here on");
    user.press("That is done");
    user.sees("Did the receiver sound its alarm?");

    let mut user = crash_and_resume(user, 1);
    user.sees("Test message: pass");
    user.sees("1 of 8 steps done");
    assert!(user.can_see("Warn the bridge") && !user.can_see("alarm: pass"));
    user.press("Start this step");
    user.press("Yes");
    user.sees("Search-and-rescue alarm: pass");
}

#[test]
fn no_new_test_starts_until_every_alert_that_a_crash_left_standing_is_confirmed() {
    let home = tempfile::tempdir().unwrap();
    for number in ["20260314-090000", "20260314-100000"] {
        let mut test = test_of(&["distress-alert"]);
        let step = test.equipment().step("distress-alert").unwrap();
        step.begin(&mut test).unwrap();
        test.number = number.into();
        test.save(home.path()).unwrap();
    }
    let mut user = User::new(home.path());
    user.go_to(Page::GuidedTest);
    for number in ["No. 20260314-100000", "No. 20260314-090000"] {
        user.until(number, |user| {
            assert!(!user.can_press("Start a test"));
            user.can_see(number)
        });
        user.press("I have made sure");
        user.press("Close the test");
    }
    user.press("Start a test");
}

#[test]
fn a_double_click_answers_one_question_and_not_the_next_in_its_place() {
    let home = tempfile::tempdir().unwrap();
    let mut user = rehearsing(home.path(), "EPIRB");
    user.press("Run from here on");
    user.until("the question", |user| user.can_press("Yes"));
    let pos = user.control("Yes").unwrap().rect().center();
    // The window's clock stands still, however long the next step takes to ask.
    let frame_at = |user: &mut User, time_s: f64, clicks: bool| {
        let button = |pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        let input = user.window.input_mut();
        input.time = Some(time_s);
        if clicks {
            (input.events).extend([Event::PointerMoved(pos), button(true), button(false)]);
        }
        user.window.step();
    };
    let now_s = user.window.ctx.time();
    for (after_s, next) in [
        (1.0, "Is the lanyard sound"),
        (1.1, "Is the lanyard sound"),
        (3.0, "Are the case"),
    ] {
        frame_at(&mut user, now_s + after_s, true);
        wait_for(|| {
            frame_at(&mut user, now_s + after_s, false);
            user.can_see(next).then_some(())
        });
    }
    assert!(user.can_see("Lanyard: pass") && !user.can_see("Condition: pass"));
}

#[test]
fn a_rehearsal_that_passed_is_not_listed_as_a_pass_nor_an_ended_test_as_unfinished() {
    let mut user = User::at(Page::History);
    for (number, verdict) in [
        ("V20260314-090000", Verdict::Pass),
        ("V20260314-100000", Verdict::Fail),
    ] {
        let mut test = test_of(&["identity"]);
        (test.number, test.virtual_faults) = (number.into(), Some(Vec::new()));
        let step = test.equipment().step("identity").unwrap();
        step.skip(&mut test, jiff::Timestamp::now(), "");
        test.attempts[0].verdict = verdict;
        test.save(&user.home).unwrap();
    }
    user.go_to(Page::Sweep);
    user.go_to(Page::History);
    user.sees("Tests: 2");
    assert!(user.texts().contains(&"Rehearsal".into()));
    user.go_to(Page::GuidedTest);
    user.sees("A test that you leave halfway waits here");
}

#[test]
fn a_beacons_results_stay_in_sight_beside_last_years_figures() {
    let home = tempfile::tempdir().unwrap();
    let mut test = Test::load(Path::new("tests/samples/test-1-epirb.json")).unwrap();
    test.save(home.path()).unwrap();
    (test.number, test.date) = ("20990314-090000".into(), "2099-03-14".parse().unwrap());
    test.save(home.path()).unwrap();
    let mut user = User::new(home.path());
    user.go_to(Page::History);
    user.sees("On 20");
    user.window.run_steps(3);
    let results = user.nodes().filter(|it| name(it).ends_with(": pass"));
    let right = results.map(|it| it.rect().right()).reduce(f32::max);
    assert!(right.unwrap() < LAPTOP[0] - 16.0, "{right:?}");
}
