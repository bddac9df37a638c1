//! The booth in the real window, found and pressed by its accessible names.

use std::path::Path;
use std::time::{Duration, Instant};

use ch70::gui::{App, Page};
use ch70::io::settings::{LeadsTo, Settings};
use ch70::service::sound::Hardware;
use ch70::signals::dsc::{Mmsi, Receiver};
use eframe::egui::{Event, Key, Modifiers, ViewportCommand, ViewportEvent, ViewportId};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use crate::rig::{self, CARD, Rig};

type Window = Harness<'static, App>;

fn open(home: &Path) -> Window {
    open_with(home, Hardware::absent())
}

fn open_with(home: &Path, hardware: Hardware) -> Window {
    let home = Some(home.to_owned());
    let mut window = Harness::builder()
        .with_size([1366.0, 768.0])
        .with_step_dt(0.25)
        .build_eframe(|creation| {
            App::with_hardware(&creation.egui_ctx, home, Page::Booth, hardware)
        });
    wait_for(&mut window, "Flood");
    window
}

#[track_caller]
fn wait_for(window: &mut Window, words: &str) {
    let started = Instant::now();
    while window.query_all_by_label_contains(words).next().is_none() {
        assert!(
            started.elapsed() < Duration::from_secs(120),
            "{words:?} never showed"
        );
        std::thread::sleep(Duration::from_millis(50));
        window.step();
    }
}

fn is_in_booth(window: &Window) -> bool {
    window.query_by_label("Channel busy").is_some()
}

#[test]
fn a_press_is_told_through_to_the_radio_and_noise_parts_the_decoders() {
    let home = tempfile::tempdir().unwrap();
    let mut window = open(home.path());
    window.get_by_label("Collision").click();
    window.get_by_label("Channel busy").click();
    wait_for(&mut window, "The channel is busy, so it waits");
    assert!(
        window
            .query_by_label("Radio ashore: Listening CH 70")
            .is_some()
    );
    window.key_press(Key::B);
    wait_for(&mut window, "Radio ashore: Routine call from 338765430");
    // Holding the repeat back keeps this call on the screen.
    window.key_press(Key::B);
    wait_for(&mut window, "Conventional decoder reads 338765430");
    let slider = window.get_by_label("Noise").rect();
    window.drag_at(slider.center());
    window.step();
    window.hover_at(slider.right_center());
    window.step();
    window.drop_at(slider.right_center());
    wait_for(&mut window, "Conventional decoder fails");
    assert!(window.query_by_label("ch70 reads 338765430").is_some());
}

#[test]
fn only_the_held_chord_leaves_and_no_key_touches_saved_work() {
    let home = tempfile::tempdir().unwrap();
    let mut window = open(home.path());
    let chord = Modifiers::CTRL | Modifiers::SHIFT;
    window.key_press(Key::Escape);
    for key in [Key::N, Key::S, Key::T, Key::Num1, Key::PageDown] {
        window.key_press_modifiers(Modifiers::COMMAND, key);
    }
    window.key_press_modifiers(chord, Key::L);
    window.run_steps(12);
    window
        .input_mut()
        .viewports
        .entry(ViewportId::ROOT)
        .or_default()
        .events
        .push(ViewportEvent::Close);
    window.step();
    let commands = &window.output().viewport_output[&ViewportId::ROOT].commands;
    assert!(commands.contains(&ViewportCommand::CancelClose));
    assert!(is_in_booth(&window));
    assert_eq!(std::fs::read_dir(home.path()).unwrap().count(), 0);

    window.event(Event::ModifiersChanged(chord));
    window.key_down(Key::L);
    window.run_steps(4);
    assert!(is_in_booth(&window));
    window.run_steps(8);
    assert!(!is_in_booth(&window));
}

/// Tells a story up to its first call, on a card that leads to `leads_to` and has a PTT line.
fn first_call(leads_to: Option<LeadsTo>, is_muted: bool, note: &str) -> (Window, Rig) {
    let (home, rig) = (tempfile::tempdir().unwrap(), Rig::default());
    Settings::update(home.path(), |settings| {
        settings.sound.output = Some(CARD.into());
        settings
            .sound
            .leads_to
            .extend(leads_to.map(|it| (CARD.into(), it)));
        settings.sound.ptt = Some(rig::ptt());
    })
    .unwrap();
    let mut window = open_with(home.path(), rig.hardware());
    if is_muted {
        window.get_by_label("Mute").click();
    }
    wait_for(&mut window, note);
    window.key_press(Key::Num3);
    wait_for(&mut window, "Routine call from");
    (window, rig)
}

#[test]
fn a_speaker_carries_the_call_and_no_port_is_opened() {
    let (_window, rig) = first_call(Some(LeadsTo::Speaker), false, "Sound on");
    let clip = rig::wait_for(|| rig.state().played.first().cloned());
    let heard = Receiver::decode(clip.rate, None, &clip.samples).remove(0);
    assert_eq!(ch70::service::demo::caller(&heard), Some(Mmsi::DEMO_OWN));
    assert!(!rig.steps().contains(&rig::Step::PortOpened));
}

#[test]
fn a_radio_an_undeclared_output_and_a_muted_speaker_get_nothing() {
    for (leads_to, is_muted, note) in [
        (Some(LeadsTo::Radio), false, "no speaker is set up"),
        (None, false, "no speaker is set up"),
        (Some(LeadsTo::Speaker), true, "Muted"),
    ] {
        let (_window, rig) = first_call(leads_to, is_muted, note);
        assert_eq!(rig.steps(), [], "{leads_to:?}");
    }
}
