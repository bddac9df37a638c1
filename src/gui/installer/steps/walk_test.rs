//! Step 5: seeing each input change, in silence.

use eframe::egui::{Align, Frame, Label, Layout, RichText, Ui, Vec2, vec2};

use super::lacks_configured_unit;
use crate::gui::installer::unit::Link;
use crate::gui::installer::unit::inputs::Lamp;
use crate::gui::kit;
use crate::gui::shared::Shared;
use crate::gui::theme::{self, GAP, Status};
use crate::install::Findings;
use crate::service::unit::Connected;
use crate::unit::logic::{Blocker, Config, WALK_TEST_MS};

const MIN_TILE_WIDTH: f32 = 240.0;

pub fn ui(ui: &mut Ui, shared: &mut Shared, link: &Link, findings: &Findings) {
    if lacks_configured_unit(ui, shared, link) {
        return;
    }
    let Some(unit) = link.unit() else { return };
    if !link.holds(&shared.job) {
        kit::notice(
            ui,
            Status::Warning,
            "The unit doesn't hold this job, so what is seen here may not count for its record. Write it in step 4 first.",
        );
        ui.add_space(GAP / 2.0);
    }
    kit::columns(ui, &[1.0, 1.0], |ui, column| match column {
        0 => kit::card(ui, "The test", |ui| control(ui, link, unit)),
        _ => kit::card(ui, "The busy-channel line", |ui| channel(ui, link, unit)),
    });
    link.faults(ui);
    let across = ((ui.available_width() + GAP) / (MIN_TILE_WIDTH + GAP))
        .clamp(1.0, 4.0)
        .floor();
    let width = ((ui.available_width() + GAP) / across - GAP).floor();
    kit::row(ui, |ui| {
        ui.spacing_mut().item_spacing = Vec2::splat(GAP);
        for lamp in link.lamps() {
            let is_seen = findings.seen[lamp.input.index()];
            ui.allocate_ui_with_layout(vec2(width, 0.0), Layout::top_down(Align::Min), |ui| {
                tile(ui, link, &lamp, is_seen)
            });
        }
    });
    ui.add_space(GAP);
    let mut sensors = unit.config.iter().flat_map(Config::inputs);
    if sensors.any(|(_, sensor)| sensor.gps_radius_m.is_some()) {
        kit::note(
            ui,
            "A GPS radius can't be tripped by hand. It is seen only if the armed unit leaves its circle during the test; if not, the record says so.",
        );
    }
}

/// Large enough to read from the bilge.
fn tile(ui: &mut Ui, link: &Link, lamp: &Lamp, is_seen: bool) {
    let tokens = theme::tokens(ui.ctx());
    let colour = tokens.status(lamp.status);
    let (fill, outline) = if lamp.status == Status::Good {
        (tokens.card, tokens.border)
    } else {
        (tokens.tint(colour), colour)
    };
    let frame = Frame::new()
        .fill(fill)
        .stroke((1.0, outline))
        .corner_radius(theme::CARD_RADIUS);
    frame.inner_margin(GAP).show(ui, |ui| {
        ui.take_available_width();
        ui.spacing_mut().item_spacing = vec2(8.0, 6.0);
        ui.horizontal(|ui| {
            kit::numeral(ui, lamp.input.number(), false);
            ui.add(Label::new(&lamp.name).truncate());
        });
        ui.horizontal(|ui| {
            kit::icon(ui, lamp.icon, 34.0, colour);
            let text = RichText::new(&lamp.text)
                .font(theme::strong(24.0))
                .color(colour);
            ui.add(Label::new(text).truncate())
                .accessible_name(lamp.spoken());
        });
        ui.horizontal(|ui| {
            let (status, text) = if is_seen {
                (Status::Good, "Seen")
            } else {
                (Status::Idle, "Not seen yet")
            };
            kit::badge(ui, status, text).accessible_name(format!("Input {}: {text}", lamp.input));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                link.trip_button(ui, lamp, false)
            });
        });
    });
}

fn control(ui: &mut Ui, link: &Link, unit: &Connected) {
    let left_s = unit.status.walk_test_ms.map(|ms| f64::from(ms) / 1000.0);
    ui.horizontal_wrapped(|ui| {
        link.walk_test_button(ui);
        if link.has_latch() {
            link.reset_button(ui);
        }
    });
    let (status, text) = match left_s {
        Some(left_s) => {
            ui.ctx()
                .request_repaint_after_secs(if left_s < 120.0 { 1.0 } else { 20.0 });
            let left = kit::duration(left_s.ceil());
            (
                Status::Good,
                format!("No call will be sent for {left}. Trip each sensor and let it clear."),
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
    let mut blockers = unit.status.blockers.iter();
    match blockers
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
