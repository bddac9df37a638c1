//! The installer's steps, a file each.

pub mod connect;
pub mod handover;
pub mod sensors;
pub mod trial;
pub mod vessel;
pub mod walk_test;
mod wiring;
pub mod write;

use eframe::egui::Ui;

use super::unit::Link;
use crate::gui::kit::{self, Icon};
use crate::gui::page::Page;
use crate::gui::shared::Shared;

fn steps() -> impl Iterator<Item = Page> {
    use Page::{Connect, Record, Sensors, Trial, Vessel, WalkTest, Write};
    [Vessel, Sensors, Connect, Write, WalkTest, Trial, Record].into_iter()
}

pub fn after(step: Page) -> Option<Page> {
    steps().skip_while(|&page| page != step).nth(1)
}

/// Stands in for a step that needs a configured unit. Returns whether it did.
pub(super) fn lacks_configured_unit(ui: &mut Ui, shared: &mut Shared, link: &Link) -> bool {
    let (step, title, what_next) = match (link.unit(), link.config()) {
        (_, Some(_)) => return false,
        (None, _) if link.state.connection.target().is_some() => (
            Page::Connect,
            "Contact with the unit is lost",
            "Check its cable and its power. ch70 finds it again by itself, and the results so far are kept.",
        ),
        (None, _) => (
            Page::Connect,
            "No unit is connected",
            "This page needs the unit, real or virtual.",
        ),
        (Some(_), None) => (
            Page::Write,
            "The unit is blank",
            "Write the job to it first.",
        ),
    };
    detour(ui, shared, step, title, what_next);
    true
}

/// An empty view whose way out is another step.
pub(super) fn detour(ui: &mut Ui, shared: &mut Shared, step: Page, title: &str, what_next: &str) {
    kit::card(ui, "", |ui| {
        kit::empty_state(ui, step.icon(), title, what_next);
        let number = steps().position(|page| page == step).map_or(0, |it| it + 1);
        let button = kit::button(Icon::ArrowLeft, format!("Go to step {number}")).primary();
        if ui.vertical_centered(|ui| button.clicked(ui)).inner {
            shared.go_to(step);
        }
        ui.add_space(8.0);
    });
}
