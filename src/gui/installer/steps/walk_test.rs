//! Step 5: seeing each input change, in silence.

use eframe::egui::Ui;

use super::lacks_configured_unit;
use crate::bench::unit::{Command, Connected};
use crate::files::install::Findings;
use crate::gui::Shared;
use crate::gui::installer::unit::Link;
use crate::gui::kit::{self, Icon, Status};
use crate::unit::{Blocker, WALK_TEST_MS};

pub fn ui(ui: &mut Ui, shared: &mut Shared, link: &Link, findings: &Findings) {
    if lacks_configured_unit(ui, shared, link) {
        return;
    }
    let Some(unit) = link.unit() else { return };
    kit::columns(ui, &[1.4, 1.0], |ui, column| {
        if column == 0 {
            kit::card(ui, "Inputs", |ui| {
                control(ui, link, unit);
                ui.separator();
                link.lamps(ui, |ui, input| {
                    let (status, text) = if findings.seen[input.index()] {
                        (Status::Good, "Seen")
                    } else {
                        (Status::Idle, "Not seen")
                    };
                    kit::badge(ui, status, text).accessible_name(format!("Input {input}: {text}"));
                });
                link.faults(ui);
            });
        } else {
            kit::card(ui, "The busy-channel line", |ui| channel(ui, link, unit));
        }
    });
}

fn control(ui: &mut Ui, link: &Link, unit: &Connected) {
    let left_s = unit.status.walk_test_ms.map(|ms| f64::from(ms) / 1000.0);
    let button = match left_s {
        Some(_) => kit::button(Icon::Square, "End the walk test"),
        None => kit::button(Icon::Footprints, "Start the walk test").primary(),
    };
    if button.blocked(link.why_not_ready()).clicked(ui) {
        link.send(Command::WalkTest(left_s.is_none()));
    }
    let (status, text) = match left_s {
        Some(left_s) => {
            ui.ctx()
                .request_repaint_after_secs(if left_s < 120.0 { 1.0 } else { 20.0 });
            let left = kit::duration(left_s.ceil());
            (
                Status::Good,
                format!(
                    "No call will be sent. Trip each sensor and let it clear. The unit ends the test in {left}."
                ),
            )
        }
        None if unit.status.armed => (
            Status::Warning,
            "The unit is armed: until the test starts, a trip sends a call.".into(),
        ),
        None => {
            let length = kit::duration(f64::from(WALK_TEST_MS) / 1000.0);
            (
                Status::Idle,
                format!(
                    "The unit remembers each input that it sees, and ends the test by itself after {length}."
                ),
            )
        }
    };
    kit::status_line(ui, status, text);
}

fn channel(ui: &mut Ui, link: &Link, unit: &Connected) {
    link.channel_lamp(ui);
    let blockers = unit.status.blockers.iter();
    match blockers
        .into_iter()
        .find(|blocker| matches!(blocker, Blocker::ChannelUnknown | Blocker::ChannelUnproven))
    {
        Some(blocker) => kit::status_line(ui, Status::Warning, kit::sentence(blocker)),
        None => kit::status_line(
            ui,
            Status::Good,
            "The unit can tell a busy channel from a free one.",
        ),
    };
    kit::note(
        ui,
        "The unit must hold a call back while another is on the air, so it won't arm until it has seen the squelch open and close.",
    );
}
