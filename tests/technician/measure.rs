use std::f64::consts::TAU;
use std::fs;

use ch70::internal::gui::Page;
use ch70::internal::io::audio;
use ch70::internal::io::settings::{LeadsTo, Settings};
use ch70::internal::signals::dsc::Faults;

use super::support::{call_audio, test_answer};
use crate::common::calls::{ALARM, TEST_CALL};
use crate::common::generator::rate;
use crate::common::sound_rig::{CARD, Rig};
use crate::common::user::User;

fn measuring(samples: &[f32]) -> User {
    let mut user = User::at(Page::Measure);
    user.drop_recording("bench.wav", samples);
    user
}

#[test]
fn the_baud_is_inconclusive_until_a_typed_calibration_which_is_kept_with_its_date() {
    let mut user = measuring(&call_audio(&TEST_CALL, &Faults::default()));
    user.sees("Inconclusive: no failures; baud not determined.");
    user.sees("1290 to 1310 Hz");
    user.click("Calibrate");
    user.fill("Uncertainty", "2");
    user.click("Keep, with today's date");
    user.sees("Pass: every check passes.");
    user.sees("±2.00 ppm, calibrated on 20");
    let kept = user.wait_for("the saved settings", |user| {
        Settings::load(&user.home).ok()?.clocks.pop_first()
    });
    assert_eq!((kept.1.ppm, kept.1.uncertainty_ppm), (0.0, 2.0));
}

#[test]
fn a_reference_tone_gives_the_cards_clock_error_live_or_from_a_recording() {
    let rig = Rig::default();
    let mut user = User::with_card(Page::Measure, &rig, LeadsTo::Speaker);
    // A clock 50 ppm fast takes more samples to a cycle.
    let samples_per_s = f64::from(rate().hz()) * (1.0 + 50e-6);
    let tone = |index: f64| (0.5 * (TAU * 1000.0 * index / samples_per_s).sin()) as f32;
    audio::write_wav(
        &user.path("tone.wav"),
        rate(),
        &(0..rate().samples(4.0))
            .map(|index| tone(index as f64))
            .collect::<Vec<_>>(),
    )
    .unwrap();
    user.click("Calibrate");
    user.click("Use a recording of it");
    user.choose_file("tone.wav");
    let measured = user.sees("Measured: ");
    let ppm: f64 = measured.split(' ').nth(1).unwrap().parse().unwrap();
    assert!((ppm - 50.0).abs() < 0.5, "{measured}");

    // Live the tone is another 50 ppm low.
    let lower = |index: usize| tone(index as f64 / (1.0 + 50e-6));
    rig.state().air.extend((0..rate().samples(30.0)).map(lower));
    rig.state().is_stalled = true;
    user.click("Listen to it for 20 s");
    assert!(!user.can_press("Keep, with today's date"), "the old figure");
    rig.state().is_stalled = false;
    user.wait_for("another figure", |user| {
        (user.can_see("Measured: ") && !user.can_see(&measured)).then_some(())
    });
    user.click("Keep, with today's date");
    let kept = user.wait_for("the saved settings", |user| {
        Settings::load(&user.home).ok()?.clocks.remove(CARD)
    });
    assert!((kept.ppm - 100.0).abs() < 0.5, "{kept:?}");
}

#[test]
fn a_tone_out_of_limits_fails_live() {
    let rig = Rig::default();
    let mut user = User::with_card(Page::Measure, &rig, LeadsTo::Speaker);
    user.click("Measure live");
    user.sees("Each signal shows");
    rig.state().air.extend(vec![0.0; rate().samples(10.0)]);
    rig.state().air.extend(call_audio(
        &TEST_CALL,
        &Faults {
            b_offset_hz: 25.0,
            ..Faults::default()
        },
    ));
    user.sees("Space (B): fail");
    user.sees("Mark (Y): pass");
    user.click("Stop measuring");
    user.sees("Signals: 1");
}

#[test]
fn the_example_has_a_good_call_a_bad_one_and_a_lawful_alarm() {
    let mut user = User::at(Page::Measure);
    user.click("Measure an example");
    user.sees("Signals: 3");
    user.sees("Moored-vessel alarm from 338765430 at 0.3 s, inconclusive");
    user.sees("Moored-vessel alarm from 338765430 at 6.4 s, fail");
    user.click("Two-tone alarm at");
    user.sees("Pass: every check passes.");
}

#[test]
fn the_audit_fails_a_repeat_that_is_too_soon_unless_there_were_two_alarms() {
    let mut user = User::at(Page::Listen);
    let line = |start_s: f64| {
        let call = serde_json::json!({"start_s": start_s, "end_s": start_s + 0.53, "band": "vhf", "status": "good", "ecc": 92, "symbols": ALARM});
        format!("{call}\n")
    };
    fs::write(
        user.path("unit.jsonl"),
        [0.0, 10.0, 300.0].map(line).concat(),
    )
    .unwrap();
    user.drop_file("unit.jsonl");
    user.sees("From 338765430, calls: 3");
    user.sees("Fails on ");
    user.sees("that the power is 1 W at most");
    user.fill("Alarms a sender had", "2");
    user.sees("Pass: ");
}

#[test]
fn a_log_that_is_cut_off_is_audited_with_a_message() {
    let mut user = User::at(Page::Measure);
    let call = serde_json::json!({"start_s": 0.0, "end_s": 0.53, "ecc": 92, "symbols": ALARM});
    fs::write(user.path("unit.jsonl"), format!("{call}\n{{\"start_s\":3")).unwrap();
    user.drop_file("unit.jsonl");
    user.sees("From 338765430, calls: 1");
    user.sees("is cut off in its last line");
}

#[test]
fn the_report_names_its_source_and_never_passes_generated_signals() {
    let mut user = User::at(Page::Measure);
    assert!(!user.can_press("Save a report"));
    user.click("Measure an example");
    user.click("Save a report");
    let html = fs::read_to_string(user.save_as("report.html")).unwrap();
    for part in ["Generated signals", "Measured in: <strong>", "<svg"] {
        assert!(html.contains(part), "{part}");
    }
    assert!(!html.contains("banner pass"));
}

#[test]
fn too_few_dots_fail_only_once_the_path_is_said_to_have_no_squelch() {
    let few_dots = Faults {
        dot_bits: Some(8),
        ..Faults::default()
    };
    let mut user = measuring(&[vec![0.0; 1000], call_audio(&TEST_CALL, &few_dots)].concat());
    user.sees("squelch may have cut the start");
    assert!(!user.can_see("fails on"));
    user.click("No squelch: by cable, or squelch open");
    user.sees("Fails on dot pattern");
}

#[test]
fn a_bad_call_that_is_folded_under_a_good_repeat_is_measured_too_and_its_row_fits() {
    let off_tune = Faults {
        y_offset_hz: 30.0,
        ..Faults::default()
    };
    let calls = [off_tune, Faults::default()].map(|it| call_audio(&test_answer(), &it));
    let rig = Rig::default();
    let mut user = User::with_card(Page::Listen, &rig, LeadsTo::Speaker);
    user.drop_recording("twice.wav", &calls.concat());
    user.sees("Heard: 2");
    user.go_to(Page::Measure);
    user.press("Remove twice.wav");
    user.press("Remove them");
    user.press("Add Listen's calls");
    user.sees("Signals: 2");
    let row = user.sees("s, fail");
    user.window.set_size([1200.0, 768.0].into());
    user.window.run_steps(3);
    let rect = |name: &str| user.control(name).unwrap().rect();
    assert!(rect(&row).right() < rect("The signal's figures").left() - 20.0);
}
