use std::fs;

use ch70::internal::gui::Page;
use ch70::internal::io::settings::LeadsTo;
use ch70::internal::signals::dsc::{Damage, Receiver};

use super::support::calls_in;
use crate::common::sound_rig::{CARD, Rig, Step, ptt};
use crate::common::user::User;

#[test]
fn the_symbols_and_the_scope_follow_each_edit_and_the_saved_call_is_the_one_shown() {
    let mut user = User::at(Page::Compose);
    user.choose("Type of call", "Distress alert");
    user.fill("From", "338 765 430");
    user.choose("Nature of distress", "Sinking");
    user.fill("Position", "45 26N 013 07E");
    user.fill("Time of position", "12:52");
    user.sees("Symbols 112 112 33 87 65 43 0 105 4 52 60 13 7 12 52 100 127, ECC");
    user.sees("Time of position: 12:52 UTC");

    user.click("Save as WAV");
    let heard = calls_in(&user.save_as("alert.wav"));
    assert_eq!(
        heard[0].call.values().unwrap(),
        [
            112, 112, 33, 87, 65, 43, 0, 105, 4, 52, 60, 13, 7, 12, 52, 100, 127
        ]
    );
    user.click("Read it into the log");
    user.sees("Heard: 1");
}

#[test]
fn a_bad_field_is_explained_and_nothing_can_be_played_until_it_is_mended() {
    let mut user = User::at(Page::Compose);
    user.sees("Good call");
    user.fill("To", "36612345");
    assert!(user.sees("To: ").contains("digits"));
    assert!(!user.can_press("Play") && !user.can_see("Good call"));
    user.fill("To", "366123450");
    user.sees("Good call");

    user.choose("Type of call", "Raw symbols");
    user.fill("Symbols", "120 120 128");
    user.sees("\"128\" is not a symbol");
}

#[test]
fn an_hf_call_is_made_at_100_baud() {
    let mut user = User::at(Page::Compose);
    user.click("MF/HF");
    user.choose("Type of call", "Area call");
    user.sees("Area: ");
    assert!(user.sees(" Bd ·").starts_with("100.00 Bd"));
}

#[test]
fn faults_show_in_the_scope_and_the_same_seed_saves_the_same_file() {
    let mut user = User::at(Page::Compose);
    user.click("Corrupt a symbol");
    user.sees("Symbol 2 DX: 33, corrupt");
    user.click("Noise");
    let mut save = |seed: &str, name: &str| {
        user.fill("Seed", seed);
        user.click("Save as WAV");
        fs::read(user.save_as(name)).unwrap()
    };
    let (first, other, again) = (save("5", "a.wav"), save("6", "b.wav"), save("5", "c.wav"));
    assert!(first == again && first != other);
}

#[test]
fn a_fault_reaches_the_output_and_with_no_card_the_silence_is_explained() {
    let rig = Rig::default();
    let mut user = User::with_card(Page::Compose, &rig, LeadsTo::Speaker);
    user.click("Wrong ECC");
    user.click("Play");
    user.sees("Played for 0.5 s, without PTT");
    let clip = rig.state().played[0].clone();
    let damage = Receiver::decode(clip.rate, None, &clip.samples)[0]
        .call
        .damage;
    assert!(matches!(damage, Some(Damage::WrongErrorCheck { .. })));

    let mut user = User::at(Page::Compose);
    user.click("Play");
    user.sees("Not played: ");
}

#[test]
fn a_distress_alert_waits_for_a_warning_on_a_speaker_and_never_reaches_a_radio() {
    let rig = Rig::default();
    let mut user = User::with_card(Page::Compose, &rig, LeadsTo::Speaker);
    user.choose("Type of call", "Distress alert");
    user.click("Play");
    user.click("Don't play");
    user.sees("Stopped");

    let mut user = User::at_with(Page::Sound, rig.hardware(), |settings| {
        settings.sound.leads_to.insert(CARD.into(), LeadsTo::Radio);
        settings.sound.ptt = Some(ptt());
    });
    user.press("I have checked that the radio is on a dummy load");
    user.sees("To a dummy load");
    user.press("Arm keying");
    user.sees("KEYING ARMED");
    user.go_to(Page::Compose);
    user.choose("Type of call", "Distress alert");
    user.click("Play");
    user.sees("never goes to a radio");
    assert!(!rig.steps().contains(&Step::SoundStarted));
}
