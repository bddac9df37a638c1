//! What holds for every view, empty or full.

use ch70::gui::technician::View;
use eframe::egui::Role;
use egui_kittest::kittest::{NodeT, Queryable};

use crate::user::User;

/// A user who has put something in every view.
fn after_a_days_work() -> User {
    let mut user = User::at(View::Listen);
    user.clicks("Load example calls");
    user.clicks("Symbol 4 DX");
    user.clicks("Measure it");
    user.sees("Signals: 1");
    user.clicks("Compose");
    user.picks("Type of call", "Distress relay");
    user.clicks("Spoil a symbol");
    user.clicks("Noise");
    user.clicks("Decoder sweep");
    user.types("Calls a step", "1");
    user.clicks("Start the sweep");
    user.sees("The virtual radio ");
    user.clicks("Self-test");
    user.clicks("Too much gain");
    user.sees("putting right");
    user.clicks("Signals");
    user.clicks("Procedures");
    user
}

/// Waits for a frame that asks for no other.
fn comes_to_rest(user: &mut User, view: View) {
    user.harness.remove_cursor();
    user.wait(view.title(), |user| {
        (!user.harness.ctx.has_requested_repaint()).then_some(())
    });
}

#[test]
fn every_view_comes_to_rest_names_its_controls_and_fits_the_width_at_either_scale() {
    for mut user in [User::at(View::Listen), after_a_days_work()] {
        for view in View::ALL {
            user.harness.set_size([1366.0, 768.0].into());
            user.clicks(view.title());
            for size in [[1366.0, 768.0], [683.0, 384.0]] {
                user.harness.set_size(size.into());
                user.harness.run_steps(3);
                comes_to_rest(&mut user, view);
                user.harness.check_accessibility();
                let is_content =
                    |role| role == Role::Label || eframe::egui::accessibility::is_input(role);
                for node in user
                    .harness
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
