use ch70::internal::gui::Page;
use ch70::internal::io::audio::Recording;
use ch70::internal::io::settings::LeadsTo;
use eframe::egui::Key;

use crate::common::sound_rig::{Fault, Rig};
use crate::common::user::User;

#[test]
fn the_two_tone_alarm_stops_at_any_moment_and_is_ready_again_at_once() {
    let rig = Rig::with_fault(Fault::CardNeverEnds);
    let mut user = User::with_card(Page::Signals, &rig, LeadsTo::Speaker);
    user.fill("Length", "20");
    user.sees("A real alarm lasts 30 to 60 s");
    user.sees("20 s long");
    for count in 1..=2 {
        user.click("Play");
        user.click("Play it");
        user.wait_for("the sound", |_| {
            (rig.state().played.len() == count).then_some(())
        });
        match count {
            1 => user.click("Stop"),
            _ => user.key(Key::Escape),
        }
        user.sees("Stopped, and ready again");
    }
}

#[test]
fn a_calibration_tone_is_shown_and_saved_at_its_frequency() {
    let mut user = User::at(Page::Signals);
    user.click("Calibration");
    user.click("Space (B)");
    user.fill("Length", "2");
    user.sees("2 s long");
    user.sees("Spectrum, strongest at 2094 Hz");
    user.click("Save as WAV");
    let samples = Recording::load(&user.save_as("b.wav")).unwrap().into_mono();
    let rising = samples
        .windows(2)
        .filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0)
        .count();
    assert!(rising.abs_diff(2 * 2100) <= 1, "{rising}");
}

#[test]
fn the_prompt_card_is_filled_in_from_the_job_and_morse_needs_every_blank() {
    let mut user = User::at(Page::Signals);
    user.click("Procedures");
    let vessel = ch70::internal::install::Job::demo().vessel.to_uppercase();
    user.sees(&format!(
        "MAYDAY MAYDAY MAYDAY\nTHIS IS\n{vessel} {vessel} {vessel}"
    ));
    user.sees("MMSI 338765430\nPOSITION [position]");

    user.click("Morse");
    user.fill("Call sign", "wxy1234");
    user.sees("The position is blank");
    assert!(!user.can_press("Play"));
    user.click("Sound only step 4");
    user.sees("<SOS> <SOS> <SOS>  DE  WXY1234 WXY1234 WXY1234");
    user.wait_for("Play", |user| user.can_press("Play").then_some(()));
}
