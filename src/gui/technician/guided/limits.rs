//! The workshop's own limits for a kind of equipment.

use eframe::egui::{DragValue, Grid, Ui};

use crate::check::Limit;
use crate::gui::kit::{self, Icon};
use crate::gui::shared::Shared;
use crate::survey::guided::{Quantity, Test};

const LARGEST: f64 = 1e9;

/// A change applies to this test at once, and is kept for later ones of its kind.
pub fn ui(ui: &mut Ui, test: &mut Test, shared: &mut Shared) {
    let kind = test.equipment();
    Grid::new("limits").spacing([12.0, 3.0]).show(ui, |ui| {
        for title in ["", "Least", "Most"] {
            ui.weak(title);
        }
        ui.end_row();
        for quantity in kind.quantities() {
            let before = quantity.limit_in(&test.limits);
            let limit = row(ui, quantity, before);
            if limit != before && limit.is_usable() {
                let kept = shared.settings.test_limits.entry(kind.name.into());
                for limits in [&mut test.limits, kept.or_default()] {
                    limits.remove(quantity.name);
                    limits.extend((limit != quantity.limit).then(|| (quantity.name.into(), limit)));
                }
            }
            ui.end_row();
        }
    });
    let note = format!(
        "Kept for every {} test. The report marks your own.",
        kind.title
    );
    kit::note(ui, note);
}

fn row(ui: &mut Ui, quantity: &Quantity, before: Limit) -> Limit {
    let mut limit = before;
    ui.label(quantity.label());
    let bounds = [
        (
            "Least",
            &mut limit.min,
            -LARGEST..=before.max.unwrap_or(LARGEST),
        ),
        (
            "Most",
            &mut limit.max,
            before.min.unwrap_or(-LARGEST)..=LARGEST,
        ),
    ];
    for (name, bound, range) in bounds {
        match bound {
            Some(value) => {
                let drag = DragValue::new(value).range(range).min_decimals(0);
                let drag = drag
                    .clamp_existing_to_range(false)
                    .update_while_editing(false);
                let drag = drag.speed(0.1).max_decimals(3).min_size([72.0, 0.0].into());
                ui.add(drag)
                    .accessible_name(format!("{name} {}", quantity.title))
            }
            None => ui.label(""),
        };
    }
    let reset = kit::tool_button(
        Icon::Undo2,
        format!("Use the usual limit of {}", quantity.title),
    );
    if before != quantity.limit && reset.clicked(ui) {
        return quantity.limit;
    }
    limit
}
