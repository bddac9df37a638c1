//! Step 4: what will change, the write, and the checklist.

use eframe::egui::{Grid, Label, RichText, Ui};

use super::{detour, vessel};
use crate::gui::installer::checklist;
use crate::gui::installer::unit::Link;
use crate::gui::kit;
use crate::gui::page::Page;
use crate::gui::shared::Shared;
use crate::install::{Change, Job, diff, tuning_diff};
use crate::service::unit::Connected;

pub fn ui(ui: &mut Ui, shared: &mut Shared, link: &mut Link) {
    kit::columns(ui, &[1.0, 1.0], |ui, column| {
        if column == 1 {
            return checklist::card(ui, &link.checklist(&shared.job));
        }
        // First, because they are written too, and a long list of changes would bury them.
        kit::card(ui, "I confirm", |ui| {
            vessel::attestations(ui, &mut shared.job)
        });
        if link.unit().is_some() {
            kit::card(ui, "Write to the unit", |ui| write(ui, link, &shared.job));
            link.backups_card(ui);
        } else if link.state.connection.target().is_some() {
            kit::card(ui, "Write to the unit", |ui| {
                link.write_outcome(ui, &shared.job);
                link.connection_trouble(ui);
            });
        } else {
            let what_next = "Connect one to see what would change.";
            detour(ui, shared, Page::Connect, "No unit is connected", what_next);
        }
    });
}

fn write(ui: &mut Ui, link: &mut Link, job: &Job) {
    let settings = job.config().map(|wanted| diff(link.config(), &wanted));
    let tuning = tuning_diff(link.unit().and_then(Connected::tuning), job.tuning);
    let settings = settings.unwrap_or_default();
    let is_backed_up = link.config().is_some() && !settings.is_empty();
    let changes = [settings, tuning].concat();
    link.write_button(ui, job);
    link.write_outcome(ui, job);
    if link.config().is_some() {
        link.answer(ui, job);
    }
    if !changes.is_empty() {
        if is_backed_up {
            kit::note(ui, "What the unit holds now is backed up first.");
        }
        table(ui, &changes, link.config().is_some());
    }
}

fn table(ui: &mut Ui, changes: &[Change], has_before: bool) {
    let room = ui.available_width() - 3.0 * ui.spacing().item_spacing.x;
    let shares = if has_before {
        [0.28, 0.36, 0.36]
    } else {
        [0.28, 0.16, 0.56]
    };
    let widths = shares.map(|share| room * share);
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
                    [&change.label(), &change.before, &change.after].map(RichText::new);
                row(ui, [setting, before.weak(), after]);
            }
        });
}
