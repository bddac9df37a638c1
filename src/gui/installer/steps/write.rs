//! Step 4: what will change, the write, and the checklist.

use eframe::egui::{Grid, Label, RichText, Ui};

use super::{detour, vessel};
use crate::gui::installer::checklist;
use crate::gui::installer::unit::Link;
use crate::gui::kit;
use crate::gui::page::Page;
use crate::gui::shared::Shared;
use crate::install::{Change, Job, diff};

pub fn ui(ui: &mut Ui, shared: &mut Shared, link: &mut Link) {
    kit::columns(ui, &[1.0, 1.0], |ui, column| {
        if column == 1 {
            return checklist::card(ui, &link.checklist(&shared.job));
        }
        // First, because they are written too, and a long list of changes would bury them.
        kit::card(ui, "Attested by you", |ui| {
            vessel::attestations(ui, &mut shared.job)
        });
        if link.unit().is_some() {
            kit::card(ui, "Write to the unit", |ui| write(ui, link, &shared.job));
        } else {
            detour(
                ui,
                shared,
                Page::Connect,
                "No unit is connected",
                "Connect one to see what would change.",
            );
        }
    });
}

fn write(ui: &mut Ui, link: &mut Link, job: &Job) {
    let changes = job
        .config()
        .map(|wanted| diff(link.config(), &wanted))
        .unwrap_or_default();
    link.write_button(ui, job);
    link.write_outcome(ui, job);
    if link.holds(job) {
        link.input_warnings(ui);
    }
    match link.backup() {
        Some(path) => kit::facts(
            ui,
            [("Backup of what was there", path.display().to_string())],
        ),
        None if link.config().is_some() && !changes.is_empty() => {
            _ = kit::note(ui, "What the unit holds now is backed up first.")
        }
        None => {}
    }
    if !changes.is_empty() {
        ui.add_space(4.0);
        table(ui, &changes);
    }
}

fn table(ui: &mut Ui, changes: &[Change]) {
    let room = ui.available_width() - 3.0 * ui.spacing().item_spacing.x;
    let widths = [0.28, 0.24, 0.48].map(|share| room * share);
    let row = |ui: &mut Ui, cells: [RichText; 3]| {
        for (cell, width) in cells.into_iter().zip(widths) {
            ui.vertical(|ui| {
                ui.set_width(width);
                ui.add(Label::new(cell).wrap());
            });
        }
        ui.end_row();
    };
    Grid::new("changes")
        .striped(true)
        .min_row_height(0.0)
        .show(ui, |ui| {
            row(
                ui,
                ["Setting", "In the unit", "After writing"]
                    .map(|heading| RichText::new(heading).small().weak()),
            );
            for change in changes {
                let [setting, before, after] =
                    [&change.setting, &change.before, &change.after].map(RichText::new);
                row(ui, [setting, before.weak(), after]);
            }
        });
}
