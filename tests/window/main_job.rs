//! From the first screen to the silence after the fifth call.

use ch70::internal::signals::dsc::{Receiver, formats};
use eframe::egui::Key;
use tempfile::tempdir;

use crate::common::sound_rig::Rig;
use crate::common::user::User;

#[test]
fn a_newcomer_configures_a_unit_trips_it_hears_the_call_and_follows_the_repeats() {
    let (home, card) = (tempdir().unwrap(), Rig::default());
    let mut user = User::with_hardware(home.path(), card.hardware());
    user.give_identities();
    user.sees("Ship, Germany");
    user.fill("Input 1 name", "Keel sump");
    user.choose("Input 1 condition", "Sinking");
    user.click_in_sight("Write and verify");
    user.sees("Written and read back");
    user.click_in_sight("A speaker or signal generator");

    user.click_in_sight("Trip Keel sump");
    user.sees("Moored-vessel alarm from 211000020 to 211000010");
    user.sees("Scope, frozen");
    user.sees("Keel sump: Alarm");
    user.until("a sound", |_| !card.state().played.is_empty());
    let played = card.state().played[0].clone();
    let heard = Receiver::decode(played.rate, None, &played.samples);
    assert_eq!(
        formats::call(&heard[0]).unwrap().from().unwrap().number(),
        211_000_020
    );

    user.sees("call 3 of 5 is due in 15 min");
    user.click_in_sight("Skip to the next call");
    user.sees("call 4 of 5 is due in 15 min");
    user.click_in_sight("300×");
    user.sees("all five calls sent, so silent");
    user.until("no call to skip to", |user| {
        !user.can_press("Skip to the next call")
    });

    user.sees("“Start again” gives a fresh unit");
    user.click_in_sight("Start again");
    user.sees("No alarm yet");
}

#[test]
fn no_button_moves_when_a_bar_goes_or_a_call_comes() {
    let (home, card) = (tempdir().unwrap(), Rig::default());
    let mut user = User::with_hardware(home.path(), card.hardware());
    user.write();
    user.sees("Before ch70 makes a sound");
    let places = |user: &User| ["300×", "Start again"].map(|it| user.control(it).unwrap().rect());
    let before = places(&user);
    user.press("A speaker or signal generator");
    user.press("Trip Hull shock sensor");
    for words in ["To a speaker", "Scope, frozen", "call 3 of 5 is due"] {
        user.until(words, |user| {
            for (now, before) in places(user).into_iter().zip(before) {
                assert!(now.min.distance(before.min) < 4.0, "{before} became {now}");
            }
            user.can_see(words)
        });
    }
}

#[test]
fn it_works_by_keyboard_alone_and_without_a_sound_card() {
    let home = tempdir().unwrap();
    let mut user = User::new(home.path());
    for name in ["Write and verify", "Trip Hull shock sensor"] {
        user.until(name, |user| user.control(name).is_some());
        let is_reached = (0..80).any(|_| {
            user.key(Key::Tab);
            user.control(name).is_some_and(|node| node.is_focused())
        });
        assert!(is_reached, "Tab never reaches {name}");
        user.key(Key::Enter);
    }
    user.sees("Moored-vessel alarm from 338765430 to 366123450");
    user.sees("You won't hear it: there is no sound output");
}

#[test]
fn a_busy_channel_holds_the_call_back() {
    let home = tempdir().unwrap();
    let mut user = User::new(home.path());
    user.write();
    user.press("Make busy");
    user.press("Trip Hull shock sensor");
    user.sees("held back until the channel is free");
    assert!(user.can_see("No call yet"));
    user.press("Free it");
    user.sees("Moored-vessel alarm");
}

#[test]
fn a_mistake_is_named_as_it_is_typed_and_blocks_writing() {
    let home = tempdir().unwrap();
    let mut user = User::new(home.path());
    for (field, typed, cause, good) in [
        (
            "Boat's MMSI",
            "3387654",
            "nine digits, but this has 7",
            "338765430",
        ),
        ("Boat's MMSI", "002111234", "coast station", "338765430"),
        (
            "Recipient's MMSI",
            "021112345",
            "group of ships",
            "366123450",
        ),
        ("Input 2 name", &"x".repeat(41), "41 characters", "Smoke"),
    ] {
        user.fill(field, typed);
        user.sees(cause);
        assert!(user.control("Write and verify").is_none());
        assert!(user.control(field).unwrap().is_focused());
        user.fill(field, good);
        user.until("the button", |user| {
            user.control("Write and verify").is_some()
        });
    }
}

#[test]
fn an_edit_after_writing_is_not_shown_as_written() {
    let home = tempdir().unwrap();
    let mut user = User::new(home.path());
    user.write();
    user.fill("Input 1 name", "Another float");
    user.sees("The unit holds other settings");
    assert!(!user.can_see("Written and read back"));
}
