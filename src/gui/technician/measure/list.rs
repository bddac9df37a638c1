//! The signals that were found, a row each.

use eframe::egui::{Button, RichText, Ui, vec2};

use super::verdicts;
use crate::gui::{kit, theme};
use crate::signals::Measurement;

/// Returns the index of the one that was clicked.
pub fn ui(
    ui: &mut Ui,
    measurements: &[Measurement],
    selected: usize,
    height: f32,
) -> Option<usize> {
    let tokens = theme::tokens(ui.ctx());
    let mut clicked = None;
    ui.spacing_mut().item_spacing.y = 1.0;
    let area = kit::scroll_area(height).stick_to_bottom(true);
    area.show_rows(ui, theme::CONTROL_HEIGHT, measurements.len(), |ui, rows| {
        for (index, measurement) in rows.clone().zip(&measurements[rows]) {
            let (verdict, title) = (measurement.verdict(), title(measurement));
            let status = verdicts::status(verdict);
            let icon = RichText::new(kit::status_icon(status).unicode())
                .font(theme::icons(15.0))
                .color(tokens.status(status));
            let row = Button::selectable(index == selected, (icon, title.as_str()))
                .right_text(
                    RichText::new(verdict.name())
                        .small()
                        .color(tokens.status(status)),
                )
                .truncate()
                .min_size(vec2(ui.available_width(), theme::CONTROL_HEIGHT));
            if ui
                .add(row)
                .accessible_name(format!("{title}, {}", verdict.name()))
                .clicked()
            {
                clicked = Some(index);
            }
        }
    });
    clicked
}

pub fn title(measurement: &Measurement) -> String {
    format!(
        "{} at {:.1} s",
        measurement.signal.title,
        measurement.start_s.max(0.0)
    )
}
