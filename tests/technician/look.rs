//! What holds for every view, empty or full.

use ch70::internal::gui::Page;
use eframe::egui::Role;
use egui_kittest::kittest::{NodeT, Queryable};

use super::support::pages;
use crate::common::user::{LAPTOP, User};

/// A user who has put something in every view.
fn after_a_days_work() -> User {
    let mut user = User::at(Page::Listen);
    user.click("Load example calls");
    user.click("Symbol 4 DX");
    user.click("Measure it");
    user.sees("Signals: 1");
    user.go_to(Page::Compose);
    user.choose("Type of call", "Distress relay");
    user.click("Corrupt a symbol");
    user.click("Noise");
    user.go_to(Page::Sweep);
    user.fill("Calls per step", "1");
    user.click("Start the sweep");
    user.until("the sweep's end", |user| user.can_press("Save a report"));
    user.go_to(Page::SelfTest);
    user.click("Too much gain");
    user.sees(" fixing.");
    user.go_to(Page::GuidedTest);
    user.press("Rehearse");
    user.press("RF readings");
    user.press("Start this step");
    user.press("That is done");
    user.press("Judge the readings");
    user.sees("RF readings: pass");
    user.go_to(Page::Signals);
    user.click("Procedures");
    user
}

/// Waits for a frame that asks for no other.
fn comes_to_rest(user: &mut User, view: Page) {
    user.window.remove_cursor();
    user.wait_for(view.title(), |user| {
        (!user.window.ctx.has_requested_repaint()).then_some(())
    });
}

#[test]
fn every_view_comes_to_rest_names_its_controls_and_fits_the_width_at_either_scale() {
    for mut user in [User::at(Page::Listen), after_a_days_work()] {
        for view in pages() {
            user.window.set_size(LAPTOP.into());
            user.go_to(view);
            for size in [LAPTOP, [683.0, 384.0]] {
                user.window.set_size(size.into());
                user.window.run_steps(3);
                comes_to_rest(&mut user, view);
                user.window.check_accessibility();
                let is_content =
                    |role| role == Role::Label || eframe::egui::accessibility::is_input(role);
                for node in user
                    .window
                    .query_all_by(|node| is_content(node.role()) && node.raw_bounds().is_some())
                {
                    assert!(
                        node.rect().right() <= size[0],
                        "{view:?} at {size:?}: {:?}",
                        node.accesskit_node().data()
                    );
                }
            }
        }
    }
}
