//! The booth in the real window, found and pressed by its accessible names.

use std::path::Path;
use std::time::{Duration, Instant};

use ch70::gui::{App, Page};
use eframe::egui::{Event, Key, Modifiers, ViewportCommand, ViewportEvent, ViewportId};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

type Window = Harness<'static, App>;

fn open(home: &Path) -> Window {
    let home = Some(home.to_owned());
    let mut window = (Harness::builder()
        .with_size([1366.0, 768.0])
        .with_step_dt(0.25))
    .build_eframe(|creation| App::new(&creation.egui_ctx, home, Page::Booth));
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

#[test]
fn it_says_why_it_is_silent_and_can_be_muted() {
    let home = tempfile::tempdir().unwrap();
    let mut window = open(home.path());
    wait_for(&mut window, "Silent: no speaker is set up");
    window.get_by_label("Mute").click();
    wait_for(&mut window, "Muted");
}
