//! The installer's steps, a file each.

pub mod connect;
pub mod record;
pub mod sensors;
pub mod trial;
pub mod vessel;
pub mod walk_test;
pub mod write;

use eframe::egui::Ui;

use crate::gui::kit::Icon;

use super::unit::Link;
use crate::gui::kit;
use crate::gui::page::Page;
use crate::gui::shared::Shared;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Vessel,
    Sensors,
    Connect,
    Write,
    WalkTest,
    Trial,
    Record,
    /// Not a step on the boat: it can be asked at any time.
    WhatIf,
}

impl Step {
    pub const ALL: [Self; 8] = [
        Self::Vessel,
        Self::Sensors,
        Self::Connect,
        Self::Write,
        Self::WalkTest,
        Self::Trial,
        Self::Record,
        Self::WhatIf,
    ];

    pub fn title(self) -> &'static str {
        self.describe().0
    }

    pub fn icon(self) -> Icon {
        self.describe().1
    }

    pub(super) fn lead(self) -> &'static str {
        self.describe().2
    }

    pub(super) fn next(self) -> Option<Self> {
        Self::ALL
            .get(self as usize + 1)
            .copied()
            .filter(|&next| next != Self::WhatIf)
    }

    fn describe(self) -> (&'static str, Icon, &'static str) {
        match self {
            Self::Vessel => (
                "1  Vessel",
                Icon::Ship,
                "Which boat calls, and whose radio should ring.",
            ),
            Self::Sensors => (
                "2  Sensors",
                Icon::Droplets,
                "What is wired to each of the unit's eight inputs.",
            ),
            Self::Connect => (
                "3  Connect",
                Icon::Usb,
                "Reach the unit by its serial cable, or practise on the virtual one.",
            ),
            Self::Write => (
                "4  Write",
                Icon::Upload,
                "See what will change, write it, and have it read back.",
            ),
            Self::WalkTest => (
                "5  Walk test",
                Icon::Footprints,
                "Trip every sensor by hand while the unit stays silent.",
            ),
            Self::Trial => (
                "6  Trial call",
                Icon::PhoneCall,
                "One real call, to learn whether the recipient's radio rings.",
            ),
            Self::Record => (
                "7  Record",
                Icon::FileText,
                "Arm the unit, and leave proof.",
            ),
            Self::WhatIf => (
                "What if",
                Icon::ChartGantt,
                "See what this job would do with trips, a busy channel and power cuts.",
            ),
        }
    }
}

/// Stands in for a step that needs a configured unit. Returns whether it did.
fn lacks_configured_unit(ui: &mut Ui, shared: &mut Shared, link: &Link) -> bool {
    let (step, title, what_next) = match (link.unit(), link.config()) {
        (_, Some(_)) => return false,
        (None, _) => (
            Step::Connect,
            "No unit is connected",
            "This step needs the unit, real or virtual.",
        ),
        (Some(_), None) => (
            Step::Write,
            "The unit is blank",
            "Write the job to it first.",
        ),
    };
    detour(ui, shared, step, title, what_next);
    true
}

/// An empty view whose way out is another step.
pub(super) fn detour(ui: &mut Ui, shared: &mut Shared, step: Step, title: &str, what_next: &str) {
    kit::card(ui, "", |ui| {
        kit::empty_state(ui, step.icon(), title, what_next);
        let button =
            kit::button(Icon::ArrowLeft, format!("Go to step {}", step as usize + 1)).primary();
        if ui.vertical_centered(|ui| button.clicked(ui)).inner {
            shared.go_to(Page::Install(step));
        }
        ui.add_space(8.0);
    });
}
