//! What must hold on every page.

use std::time::Duration;

use ch70::internal::gui::Page;
use ch70::internal::io::settings::{Settings, Theme};
use eframe::egui::accessibility::is_input;
use eframe::egui::accesskit::Action;
use eframe::egui::{Key, Role, Shape, Vec2, ViewportId};
use egui_kittest::kittest::NodeT;
use tempfile::tempdir;

use crate::common;
use crate::common::sound_rig::Rig;
use crate::common::user::{LAPTOP, User, name};

/// Visits every page empty, then again with a full job, a unit and a call.
fn on_every_page(mut check: impl FnMut(&mut User, Page)) {
    let home = tempdir().unwrap();
    let mut user = User::with_hardware(home.path(), Rig::default().hardware());
    for is_empty in [true, false] {
        if !is_empty {
            user.go_to(Page::QuickStart);
            user.command(Key::N);
            user.press("Workboat or fishing vessel");
            user.give_identities();
            user.go_to(Page::QuickStart);
            user.write();
            user.press("A speaker or signal generator");
            user.press("Trip Hull shock sensor");
            user.sees("call 3 of 5 is due");
        }
        for page in Page::in_shell() {
            user.go_to(page);
            check(&mut user, page);
        }
    }
}

#[test]
fn every_control_has_a_name_and_takes_the_keyboard() {
    on_every_page(|user, page| {
        user.window.step();
        assert_eq!(user.window.unnamed_widgets(), [""; 0], "{page:?}");
        for node in user.nodes() {
            let data = node.accesskit_node();
            if is_input(data.role()) && !data.is_disabled() {
                let label = data.label().unwrap_or_default();
                // egui names a number after its unit, and is content with a text field's hint.
                let is_typed = matches!(
                    data.role(),
                    Role::SpinButton | Role::TextInput | Role::MultilineTextInput | Role::Slider
                );
                assert!(
                    !is_typed || label.starts_with(char::is_uppercase) && label != "Hz",
                    "{page:?}: {:?} named {label:?}",
                    data.role()
                );
                assert!(
                    data.data().supports_action(Action::Focus),
                    "{page:?}: {}",
                    name(&node)
                );
            }
        }
    });
}

#[test]
fn nothing_runs_off_the_side_of_a_laptop_even_at_double_scale() {
    on_every_page(|user, page| {
        for size in [
            Vec2::from(LAPTOP) / 2.0,
            Vec2::from(LAPTOP) / 1.25,
            LAPTOP.into(),
        ] {
            user.window.set_size(size).run_steps(2);
            let placed = user
                .nodes()
                .filter(|node| node.accesskit_node().bounding_box().is_some());
            // Raw serial lines scroll sideways.
            for node in placed.filter(|node| {
                !name(node).is_empty()
                    && !name(node).contains("Z read  ")
                    && !name(node).contains("Z sent  ")
            }) {
                let rect = node.rect();
                assert!(
                    rect.left() >= 0.0 && rect.right() <= size.x + 1.0,
                    "{page:?} at {size}: {} is at {rect}",
                    name(&node)
                );
            }
        }
    });
}

#[test]
fn a_page_left_alone_stops_drawing() {
    on_every_page(|user, page| {
        user.until(&format!("{page:?} at rest"), |user| {
            user.window.output().viewport_output[&ViewportId::ROOT].repaint_delay
                > Duration::from_secs(2)
        });
    });
}

#[test]
fn the_first_frame_of_the_night_theme_has_nothing_white_in_it() {
    let day = |settings: &mut Settings| settings.theme = Theme::Day;
    let mut user = User::at_with(Page::Vessel, Rig::bare().hardware(), day);
    let has_white = |user: &User| {
        let mut shapes = user.window.output().shapes.iter();
        shapes.any(|it| matches!(&it.shape, Shape::Rect(rect) if rect.fill.is_opaque() && rect.fill.b() > 200))
    };
    user.until("the day theme", has_white);
    user.control("Red night theme").unwrap().click_accesskit();
    user.window.run_steps(2);
    assert!(!has_white(&user));
}

#[test]
fn the_listed_keys_turn_the_pages() {
    let home = tempdir().unwrap();
    let mut user = User::new(home.path());
    user.command(Key::PageDown);
    user.sees("Link for the QR code");
    user.command(Key::PageDown);
    user.sees("No marina yet");
    user.key(Key::F1);
    user.sees("Stop all sound, release PTT");
    user.sees("Save the job");
    user.sees(home.path().join("ch70.log").to_str().unwrap());
}

#[test]
fn a_control_that_the_keyboard_reaches_scrolls_into_sight() {
    let home = tempdir().unwrap();
    let mut user = User::new(home.path());
    let size = Vec2::from(LAPTOP) / 2.0;
    user.window.set_size(size).run_steps(2);
    let bottom = |user: &User| user.control("Write and verify").unwrap().rect().bottom();
    assert!(bottom(&user) > size.y);
    user.focus("Write and verify");
    user.until("the button", |user| bottom(user) < size.y - 30.0);
}

#[cfg(target_os = "linux")]
#[test]
fn with_no_desktop_it_says_so() {
    let home = tempdir().unwrap();
    let mut command = common::ch70(home.path());
    let ran = common::Ran::from(
        command
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY")
            .env_remove("WAYLAND_SOCKET")
            .output()
            .unwrap(),
    );
    assert_eq!(ran.code, Some(1));
    assert!(
        ran.stderr.contains("no desktop was found") && !ran.stderr.contains(".rs"),
        "{ran:?}"
    );
}
