//! The booth in the real window, found and pressed by its accessible names.

use ch70::internal::gui::Page;
use ch70::internal::io::settings::LeadsTo;
use ch70::internal::signals::dsc::{Mmsi, Receiver};
use eframe::egui::{Event, Key, Modifiers, ViewportCommand, ViewportEvent, ViewportId};

use crate::common::sound_rig::{CARD, Rig, Step, ptt};
use crate::common::user::User;
use crate::common::wait::wait_for;

fn open() -> User {
    let mut user = User::at(Page::Booth);
    user.sees("Flood");
    user
}

fn is_in_booth(user: &User) -> bool {
    user.can_press("Channel busy")
}

#[test]
fn a_press_is_told_through_to_the_radio_and_noise_parts_the_decoders() {
    let mut user = open();
    user.click_in_sight("Collision");
    user.click_in_sight("Channel busy");
    user.sees("The channel is busy, so it waits");
    assert!(user.can_see("Radio ashore: Listening CH 70"));
    user.key(Key::B);
    user.sees("Radio ashore: Routine call from 338765430");
    // Holding the repeat back keeps this call on the screen.
    user.key(Key::B);
    user.sees("Conventional decoder reads 338765430");
    let slider = user.control("Noise").unwrap().rect();
    user.window.drag_at(slider.center());
    user.window.step();
    user.window.hover_at(slider.right_center());
    user.window.step();
    user.window.drop_at(slider.right_center());
    user.sees("Conventional decoder fails");
    assert!(user.can_see("ch70 reads 338765430"));
}

#[test]
fn only_the_held_chord_leaves_and_no_key_touches_saved_work() {
    let mut user = open();
    let chord = Modifiers::CTRL | Modifiers::SHIFT;
    user.key(Key::Escape);
    for key in [Key::N, Key::S, Key::T, Key::Num1, Key::PageDown] {
        user.window.key_press_modifiers(Modifiers::COMMAND, key);
    }
    user.window.key_press_modifiers(chord, Key::L);
    user.window.run_steps(12);
    user.window
        .input_mut()
        .viewports
        .entry(ViewportId::ROOT)
        .or_default()
        .events
        .push(ViewportEvent::Close);
    user.window.step();
    let commands = &user.window.output().viewport_output[&ViewportId::ROOT].commands;
    assert!(commands.contains(&ViewportCommand::CancelClose));
    assert!(is_in_booth(&user));
    assert_eq!(std::fs::read_dir(&user.home).unwrap().count(), 0);

    user.window.event(Event::ModifiersChanged(chord));
    user.window.key_down(Key::L);
    user.window.run_steps(4);
    assert!(is_in_booth(&user));
    user.window.run_steps(8);
    assert!(!is_in_booth(&user));
}

/// Tells a story up to its first call, on a card that leads to `leads_to` and has a PTT line.
fn first_call(leads_to: Option<LeadsTo>, is_muted: bool, note: &str) -> (User, Rig) {
    let rig = Rig::default();
    let mut user = User::at_with(Page::Booth, rig.hardware(), |settings| {
        settings.sound.output = Some(CARD.into());
        settings
            .sound
            .leads_to
            .extend(leads_to.map(|it| (CARD.into(), it)));
        settings.sound.ptt = Some(ptt());
    });
    user.sees("Flood");
    if is_muted {
        user.click_in_sight("Mute");
    }
    user.sees(note);
    user.key(Key::Num3);
    user.sees("Routine call from");
    (user, rig)
}

#[test]
fn a_speaker_carries_the_call_and_no_port_is_opened() {
    let (_user, rig) = first_call(Some(LeadsTo::Speaker), false, "Sound on");
    let clip = wait_for(|| rig.state().played.first().cloned());
    let heard = Receiver::decode(clip.rate, None, &clip.samples).remove(0);
    assert_eq!(
        ch70::internal::service::demo::caller(&heard),
        Some(Mmsi::DEMO_OWN)
    );
    assert!(!rig.steps().contains(&Step::PortOpened));
}

#[test]
fn a_radio_an_undeclared_output_and_a_muted_speaker_get_nothing() {
    for (leads_to, is_muted, note) in [
        (Some(LeadsTo::Radio), false, "no speaker is set up"),
        (None, false, "no speaker is set up"),
        (Some(LeadsTo::Speaker), true, "Muted"),
    ] {
        let (_user, rig) = first_call(leads_to, is_muted, note);
        assert_eq!(rig.steps(), [], "{leads_to:?}");
    }
}
