//! The booth in the real window, found and pressed by its accessible names.

use base64::prelude::{BASE64_STANDARD, Engine};
use ch70::internal::gui::Page;
use ch70::internal::io::settings::{LeadsTo, Settings};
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
    user.can_press("Gas leak")
}

#[test]
fn a_press_is_told_through_to_the_radio_and_noise_parts_the_decoders() {
    let mut user = open();
    user.click_in_sight("Signal");
    user.click_in_sight("Channel busy");
    user.click_in_sight("Collision");
    user.sees("COLLISION");
    user.sees("The channel is busy, so it waits");
    assert!(user.can_see("Radio ashore: Listening CH 70"));
    user.key(Key::B);
    user.sees("Radio ashore: Routine call from 338765430");
    // Holding the repeat back keeps this call on the screen.
    user.key(Key::B);
    user.sees("conventional decoder reads 338765430");
    let slider = user.control("Noise").unwrap().rect();
    user.window.drag_at(slider.center());
    user.window.step();
    user.window.hover_at(slider.right_center());
    user.window.step();
    user.window.drop_at(slider.right_center());
    user.sees("conventional decoder fails");
    assert!(user.can_see("ch70's decoder reads 338765430"));
    assert!(user.can_see("Radio ashore: Nothing readable") && !user.can_see("The radio rings"));
    assert!(user.can_see("Harbor watch: Sea Otter, slip C-14"));
}

#[test]
fn a_passer_by_sees_the_pitch_and_the_trouble_but_no_symbols_and_no_way_out() {
    let mut user = open();
    user.click_in_sight("Bilge float");
    user.sees("FLOODING");
    assert!(
        user.can_see("ch70: Your moored boat calls") && user.can_see("Harbor watch: Listening")
    );
    for hidden in [
        "decoder",
        "Noise",
        "Ctrl",
        "QR code",
        "logo",
        "Sea Otter",
        "PUMPED DRY",
    ] {
        assert!(!user.can_see(hidden), "{hidden}");
    }
}

#[test]
fn the_stand_is_shown_as_it_was_set_up_and_what_cannot_be_is_explained() {
    let logo = |kind: &str, file: &[u8]| {
        let url = format!("data:image/{kind};base64,{}", BASE64_STANDARD.encode(file));
        url.try_into().unwrap()
    };
    let png = logo("png", include_bytes!("../../assets/ch70.png"));
    let svg = logo("svg+xml", include_bytes!("../../assets/ch70.svg"));
    for (logo, link, is_usable) in [
        (png, " https://example.com ".into(), true),
        (svg, "x".repeat(101), false),
    ] {
        let set = |settings: &mut Settings| {
            settings.company.name = "Example  Marine".into();
            (settings.company.logo, settings.booth_link) = (Some(logo), link);
        };
        let mut user = User::at_with(Page::BoothSetup, Rig::default().hardware(), set);
        user.sees("hold Ctrl+Shift+L");
        assert_eq!(user.can_see("can't show this logo"), !is_usable);
        assert_eq!(user.can_see("long to scan"), !is_usable);
        user.press("Start the show");
        user.sees("See the signal");
        assert!(user.can_see("Example Marine"));
        assert_eq!(user.can_see("The stand's logo"), is_usable);
        assert_eq!(user.can_see("QR code for"), is_usable);
    }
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
    user.sees("COLLISION");
    user.sees("The boat calls ashore");
    (user, rig)
}

#[test]
fn a_speaker_carries_the_call_and_the_ring_and_no_port_is_opened() {
    let (mut user, rig) = first_call(Some(LeadsTo::Speaker), false, "Sound on");
    // With no frames the story stands still, so the ring can't cut the call off.
    let clip = wait_for(|| rig.state().played.first().cloned());
    let heard = Receiver::decode(clip.rate, None, &clip.samples).remove(0);
    assert_eq!(
        ch70::internal::service::demo::caller(&heard),
        Some(Mmsi::DEMO_OWN)
    );
    let ring_s = ch70::internal::service::demo::ringer().seconds();
    let is_ring = |clip: &ch70::internal::dsp::Clip| (clip.seconds() - ring_s).abs() < 0.1;
    assert!(!is_ring(&clip));
    user.sees("Routine call from");
    wait_for(|| rig.state().played.iter().any(is_ring).then_some(()));
    assert!(!rig.steps().contains(&Step::PortOpened));
}

#[test]
fn a_radio_an_undeclared_output_and_a_muted_speaker_get_nothing() {
    for (leads_to, is_muted, note) in [
        (Some(LeadsTo::Radio), false, "No speaker"),
        (None, false, "No speaker"),
        (Some(LeadsTo::Speaker), true, "Muted"),
    ] {
        let (mut user, rig) = first_call(leads_to, is_muted, note);
        user.sees("The watch names the boat");
        assert_eq!(rig.steps(), [], "{leads_to:?}");
    }
}
