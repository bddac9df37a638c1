use std::fs;

use ch70::internal::gui::Page;
use ch70::internal::io::settings::LeadsTo;
use ch70::internal::signals::dsc::{Faults, Receiver};
use eframe::egui::Key;

use super::support::{call_audio, calls_in, pages};
use crate::common::calls::TEST_CALL;
use crate::common::generator::rate;
use crate::common::sound_rig::Rig;
use crate::common::user::User;

#[test]
fn with_no_sound_card_the_examples_fill_the_log_and_the_filter_narrows_it() {
    let mut user = User::at(Page::Listen);
    user.sees("No calls yet");
    assert!(!user.can_press("Start listening"));
    user.click("Load example calls");
    user.sees("Heard: 7");
    user.sees("RECORDED DISTRESS CALL");
    user.click("Spectrum");
    user.sees("Spectrum, strongest at");

    user.click("Damaged");
    user.sees("Heard: 1 of 7");
    user.click("All");
    user.fill("Filter", "FLOODING 338765430");
    user.sees("Heard: 1 of 7");
    user.click("Distress, ");
    user.click("Fields in words");
    user.sees("Nature of distress");
    user.fill("Filter", "366-123-450");
    user.sees("Heard: 5 of 7");
    user.fill("Filter", "no such thing");
    user.sees("No call passes the filter");

    user.click("Clear the log");
    user.click("Clear");
    user.sees("No calls yet");
}

#[test]
fn the_export_holds_the_calls_shown_with_their_times_in_the_recording() {
    let damaged = Faults {
        has_wrong_error_check: true,
        ..Faults::default()
    };
    let audio = [
        call_audio(&TEST_CALL, &damaged),
        call_audio(&TEST_CALL, &Faults::default()),
    ];
    let mut user = User::at(Page::Listen);
    user.drop_recording("two.wav", &audio.concat());
    user.sees("Read two.wav: 2 calls");
    user.click("Good, ");
    user.key(Key::ArrowDown);
    user.sees("Damaged: wrong");

    user.click("Good");
    let mut export = |form: &str, name: &str| {
        user.click("Export");
        user.click(form);
        fs::read_to_string(user.save_as(name)).unwrap()
    };
    let call: serde_json::Value = serde_json::from_str(&export("JSON", "calls.jsonl")).unwrap();
    assert_eq!(call["symbols"], serde_json::json!(TEST_CALL));
    // Three margins of 0.3 s, and the 640 bits of the first call.
    assert!(
        (call["start_s"].as_f64().unwrap() - 1.433).abs() < 0.01,
        "{call}"
    );
    assert_eq!(export("CSV", "calls.csv").lines().count(), 2);
    assert!(export("NMEA", "calls.nmea").starts_with("$CDDSC,20,3387654300,08,18,"));
}

#[test]
fn nothing_is_saved_over_the_recording_that_is_open() {
    let mut user = User::at(Page::Listen);
    user.drop_recording("call.wav", &call_audio(&TEST_CALL, &Faults::default()));
    user.sees("Read call.wav: 1 call");
    user.click("Export");
    user.click("CSV");
    user.choose_file("./call.wav");
    user.sees("That file is open here");
    assert!(!user.can_see("Replace"));
}

#[test]
fn a_file_that_is_not_audio_is_named_and_the_log_is_kept() {
    let mut user = User::at(Page::Listen);
    user.drop_recording("call.wav", &call_audio(&TEST_CALL, &Faults::default()));
    user.sees("Read call.wav: 1 call");
    fs::write(user.path("letter.wav"), "Dear harbour master, ".repeat(20)).unwrap();
    user.click("Open a recording");
    user.choose_file("letter.wav");
    user.sees("letter.wav is not");
    user.sees("Heard: 1");
}

#[test]
fn a_live_call_triggers_the_scope_unless_it_is_held_and_is_recorded() {
    let rig = Rig::default();
    let mut user = User::with_card(Page::Listen, &rig, LeadsTo::Speaker);
    user.click("Record");
    let recording = user.choose_file("input.wav");
    user.sees("Stop recording");
    user.sees("Scope, live");
    user.sees("No signal");

    rig.state()
        .air
        .extend(call_audio(&TEST_CALL, &Faults::default()));
    user.sees("Good call");
    user.click("Hold");
    rig.state().air.extend(call_audio(
        &TEST_CALL,
        &Faults {
            has_wrong_error_check: true,
            ..Faults::default()
        },
    ));
    user.sees("Heard: 2");
    assert!(user.can_see("Good call") && !user.can_see("Damaged: wrong"));

    user.click("Stop recording");
    user.wait_for("the recording's end", |user| {
        user.can_press("Record").then_some(())
    });
    let recorded: Vec<bool> = calls_in(&recording)
        .iter()
        .map(|heard| heard.is_good())
        .collect();
    assert_eq!(recorded, [true, false]);
    user.click("Live");
    user.sees("Scope, live");
}

#[test]
fn a_call_is_replayed_and_one_click_answers_it() {
    let rig = Rig::default();
    let mut user = User::with_card(Page::Listen, &rig, LeadsTo::Speaker);
    user.drop_recording("call.wav", &call_audio(&TEST_CALL, &Faults::default()));
    user.sees("Read call.wav");
    user.click("Replay");
    user.sees("Played for");
    user.drop_recording("next.wav", &call_audio(&TEST_CALL, &Faults::default()));
    user.sees("Read next.wav");
    assert!(!user.can_see("Played for"), "that was another call");
    user.click("Answer");
    user.sees("Faults on purpose");
    user.sees("Played for");

    let played: Vec<Vec<u8>> = rig
        .state()
        .played
        .iter()
        .map(|clip| {
            Receiver::decode(clip.rate, None, &clip.samples)[0]
                .call
                .values()
                .unwrap()
        })
        .collect();
    let answer = [
        120, 120, 33, 87, 65, 43, 0, 108, 36, 61, 23, 45, 0, 118, 126, 126, 126, 126, 126, 126,
        126, 122,
    ];
    assert_eq!(played, [TEST_CALL, answer]);
}

#[test]
fn on_an_antenna_the_bench_answers_as_itself_and_never_as_the_station_called() {
    let mut to_another = TEST_CALL;
    to_another[2..7].copy_from_slice(&[21, 10, 0, 1, 0]);
    for (leads_to, from) in [
        (LeadsTo::Radio, "36 61 23 45 0"),
        (LeadsTo::Speaker, "21 10 0 1 0"),
    ] {
        let mut user = User::with_card(Page::Listen, &Rig::default(), leads_to);
        user.drop_recording("call.wav", &call_audio(&to_another, &Faults::default()));
        user.click("Answer");
        user.sees(&format!("Symbols 120 120 33 87 65 43 0 108 {from} 118"));
    }
}

#[test]
fn a_lost_input_shows_on_every_page_until_it_is_back_and_the_export_marks_it() {
    let rig = Rig::default();
    let mut user = User::with_card(Page::Listen, &rig, LeadsTo::Speaker);
    user.click("Start listening");
    user.sees(", listening");
    rig.state().is_stalled = true;
    user.sees("Input lost");
    for view in pages() {
        user.go_to(view);
        user.sees("NO CALL CAN BE HEARD");
        assert!(!user.can_see(", listening") && !user.can_see("Scope, live"));
    }

    rig.state()
        .air
        .extend(call_audio(&TEST_CALL, &Faults::default()));
    rig.state().is_stalled = false;
    user.sees("Good call");
    user.sees("A call may have been missed");
    assert!(user.can_see(", listening") && !user.can_see("NO CALL CAN BE HEARD"));
    user.click("Export");
    user.click("JSON");
    let exported = fs::read_to_string(user.save_as("calls.jsonl")).unwrap();
    assert!(exported.contains(r#""samples_lost_before":true"#));
    assert!(
        exported.contains(r#""received_at":"20"#) && exported.contains(r#""source":"interface""#)
    );
}

#[test]
fn a_signal_measured_live_across_a_loss_is_inconclusive() {
    let rig = Rig::default();
    let mut user = User::with_card(Page::Measure, &rig, LeadsTo::Speaker);
    let off_tune = Faults {
        b_offset_hz: 25.0,
        ..Faults::default()
    };
    let call = call_audio(&TEST_CALL, &off_tune);
    rig.state().air.extend(vec![0.0; rate().samples(5.0)]);
    rig.state().air.extend(&call);
    rig.state().overruns_with_left = Some(call.len() / 2);
    user.click("Measure live");
    user.sees("The input lost samples");
    user.sees("Space (B): inconclusive");
}

#[test]
fn a_clock_is_not_calibrated_across_a_loss() {
    let rig = Rig::default();
    let mut user = User::with_card(Page::Measure, &rig, LeadsTo::Speaker);
    user.click("Calibrate");
    rig.state().air.extend(vec![0.0; rate().samples(10.0)]);
    rig.state().overruns_with_left = Some(0);
    user.click("Listen to it for 20 s");
    user.sees("of the tone were lost");
}

#[test]
fn a_recording_whose_call_is_too_fast_to_read_gets_a_note_of_its_tones_and_rate() {
    let mut user = User::at(Page::Listen);
    let fast = Faults {
        baud_offset_ppm: 50_000.0,
        ..Faults::default()
    };
    user.drop_recording("fast.wav", &call_audio(&TEST_CALL, &fast));
    let note = user.sees("Read fast.wav: no calls");
    assert!(
        note.contains("Unread FSK burst") && note.contains("Hz at 1260 Bd"),
        "{note}"
    );
}
