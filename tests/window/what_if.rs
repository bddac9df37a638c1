//! Asking the timeline "what if".

use ch70::internal::gui::Page;
use eframe::egui::Key;
use tempfile::tempdir;

use crate::common::user::User;
use crate::common::wait::wait_for;

/// Steps from event to event, and gives what the readout said at each.
fn scrub(user: &mut User) -> Vec<String> {
    user.focus("Timeline");
    user.window.step();
    (0..20).for_each(|_| user.key(Key::ArrowLeft));
    let read = |_| {
        user.key(Key::ArrowRight);
        user.nodes()
            .map(|node| crate::common::user::name(&node))
            .find(|name| name.starts_with("At "))
            .unwrap()
    };
    (0..20).map(read).collect()
}

/// The last answer shows until the next is worked out.
#[track_caller]
fn scrub_until(user: &mut User, holds: impl Fn(&[String]) -> bool) {
    wait_for(|| holds(&scrub(user)).then_some(()));
}

fn has(readings: &[String], time: &str, words: &str) -> bool {
    readings
        .iter()
        .any(|reading| reading.starts_with(time) && reading.contains(words))
}

#[test]
fn a_power_cut_makes_the_unit_wait_its_whole_interval_again() {
    let home = tempdir().unwrap();
    let mut user = User::new(home.path());
    user.go_to(Page::WhatIf);
    let plain = scrub(&mut user);
    assert!(has(&plain, "At 0:20", "sending call 1 of 5"), "{plain:#?}");
    assert!(has(&plain, "At 15:2", "sending call 3 of 5"), "{plain:#?}");
    assert!(has(&plain, "At 45:3", "so silent"), "{plain:#?}");

    user.press("Add a power cut");
    user.fill("Event 2 start", "10:00");
    user.key(Key::Enter);
    // Power returns at 12:00, and the wait of 15 min starts afresh.
    scrub_until(&mut user, |cut| {
        has(cut, "At 10:00", "The power is off") && has(cut, "At 27:0", "sending call 3 of 5")
    });
}

#[test]
fn a_template_can_be_tried_before_it_has_identities() {
    let home = tempdir().unwrap();
    let mut user = User::new(home.path());
    user.go_to(Page::Vessel);
    user.choose("New", "Blank job");
    user.go_to(Page::WhatIf);
    user.press("Go to step 2");
    user.press("Add a sensor on input 4");
    user.go_to(Page::WhatIf);
    assert!(has(&scrub(&mut user), "At 0:20", "Input 4: sending call 1"));
}

#[test]
fn a_power_cut_added_unplaced_does_not_hide_a_busy_spell() {
    let home = tempdir().unwrap();
    let mut user = User::new(home.path());
    user.go_to(Page::WhatIf);
    user.press("Add a busy channel");
    user.press("Add a power cut");
    scrub_until(&mut user, |readings| {
        has(readings, "At 0:", "The channel is busy")
            && has(readings, "At 5:00", "The power is off")
    });
}
