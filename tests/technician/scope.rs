use ch70::gui::Page;
use ch70::signals::dsc::{Copies, Faults, Spoil};
use eframe::egui::{Event, Key, Modifiers, MouseWheelSource, MouseWheelUnit, TouchPhase};
use egui_kittest::kittest::Queryable;

use crate::common::calls::TEST_CALL;
use crate::common::generator::rate;
use crate::common::user::User;
use crate::support::call_audio;

fn looking_at(faults: &Faults) -> User {
    let mut user = User::at(Page::Listen);
    user.drop_recording("call.wav", &call_audio(&TEST_CALL, faults));
    user.sees("Scope, frozen");
    user
}

fn samples_in_view(user: &mut User) -> f64 {
    user.sees("Scope, frozen")
        .split(' ')
        .nth(2)
        .unwrap()
        .parse()
        .unwrap()
}

#[test]
fn the_tones_and_the_baud_are_measured_and_flagged_only_when_out_of_limits() {
    let mut user = looking_at(&Faults {
        y_offset_hz: 120.0,
        b_offset_hz: -150.0,
        ..Faults::default()
    });
    user.sees("Y 1420.0 Hz, out of limits");
    user.sees("B 1950.0 Hz, out of limits");
    assert!(!user.sees("1200.00 Bd").contains("out of limits"));

    let mut user = looking_at(&Faults {
        baud_offset_ppm: 2000.0,
        ..Faults::default()
    });
    user.sees("1202.40 Bd, out of limits");
    assert!(!user.sees("Y 1300.0 Hz").contains("out of limits"));
}

#[test]
fn a_clicked_symbol_shows_its_field_its_two_copies_and_which_supplied_it() {
    let spoils = vec![Spoil {
        symbol: 7,
        bit: None,
        copies: Copies::Dx,
    }];
    let mut user = looking_at(&Faults {
        spoils,
        y_offset_hz: 8.0,
        b_offset_hz: 8.0,
        ..Faults::default()
    });
    user.sees("Good call");
    let offset = user.sees("tone offset");
    let offset_hz: f64 = offset.rsplit(' ').nth(1).unwrap().parse().unwrap();
    assert!((offset_hz - 8.0).abs() < 2.0, "{offset}");
    user.sees("To: 366123450");
    user.sees("Symbol 7 DX: 108, spoiled");

    user.click("Symbol 7 RX: 108");
    user.sees("Symbol 7 = 108");
    user.sees("in Category");
    // 108 is 1101100, sent lowest bit first, and has three zeros.
    user.sees("RX 0011011 011");
    assert!(!user.can_see("DX 0011011 011"));
    user.sees("from the RX copy; DX is spoiled");
}

#[test]
fn the_keys_go_from_the_whole_call_to_a_symbol_to_single_samples_and_back() {
    let mut user = looking_at(&Faults::default());
    let samples_per_bit = f64::from(rate().hz()) / 1200.0;
    let whole = samples_in_view(&mut user);
    assert!((whole / samples_per_bit - 640.0).abs() < 30.0, "{whole}");

    user.click("Symbol 2 DX: 36");
    user.key(Key::ArrowRight);
    user.sees("Symbol 3 = 61");
    user.key(Key::ArrowDown);
    assert!((samples_in_view(&mut user) / samples_per_bit - 13.0).abs() < 0.2);
    assert!(user.can_see("Symbol 3 RX: 61") && !user.can_see("Symbol 3 DX"));

    (0..7).for_each(|_| user.key(Key::Plus));
    assert_eq!(samples_in_view(&mut user), 8.0);
    user.key(Key::Home);
    assert_eq!(samples_in_view(&mut user), whole);
}

#[test]
fn a_damaged_call_says_why() {
    let mut user = looking_at(&Faults {
        has_wrong_error_check: true,
        ..Faults::default()
    });
    user.sees("Damaged call");
    let right = TEST_CALL[1..]
        .iter()
        .fold(0, |check, symbol| check ^ symbol);
    user.sees(&format!(
        "Damaged: wrong error check: {} was sent, but the symbols give {right}",
        right ^ 127
    ));
}

#[test]
fn the_wheel_zooms_about_the_pointer() {
    let mut user = looking_at(&Faults::default());
    let whole = samples_in_view(&mut user);
    user.window.get_by_label("Symbol 10 DX: 65").hover();
    user.window.event(Event::MouseWheel {
        unit: MouseWheelUnit::Point,
        delta: [0.0, 400.0].into(),
        phase: TouchPhase::Move,
        modifiers: Modifiers::NONE,
        source: MouseWheelSource::Wheel,
    });
    user.window.run_steps(10);
    assert!(samples_in_view(&mut user) < whole / 10.0);
    assert!(user.can_see("Symbol 10 DX") && !user.can_see("Symbol 4 DX"));
}
