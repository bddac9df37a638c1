//! The keyboard's focus, for a painted area whose parts are clicked one by one.

use eframe::egui::{EventFilter, Response, StrokeKind, Ui};

use crate::gui::theme;

/// Outlines the area while it has the focus, and keeps the arrow keys for it.
/// Returns whether it has the focus.
pub fn keep_focus(ui: &Ui, area: &Response, is_part_clicked: bool) -> bool {
    // egui drops the focus in a frame with a click on anything else, so it is taken in the next.
    let was_part_clicked = ui
        .data_mut(|data| std::mem::replace(data.get_temp_mut_or_default(area.id), is_part_clicked));
    if is_part_clicked || was_part_clicked {
        area.request_focus();
        ui.ctx().request_repaint();
    }
    if area.has_focus() {
        let arrows = EventFilter {
            horizontal_arrows: true,
            vertical_arrows: true,
            ..Default::default()
        };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(area.id, arrows));
        let stroke = (1.0, theme::tokens(ui.ctx()).accent);
        ui.painter()
            .rect_stroke(area.rect, 2.0, stroke, StrokeKind::Outside);
    }
    area.has_focus()
}
