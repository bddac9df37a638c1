//! A grip between two cards, which shares out the height.

use std::ops::RangeInclusive;

use eframe::egui::{CursorIcon, EventFilter, Key, Modifiers, Rect, Sense, Ui, WidgetInfo, vec2};

use crate::gui::theme::{self, GAP};

const KEY_STEP: f32 = 22.0;

/// Lies in the gap after the card just drawn, whose `height` it changes.
pub fn splitter(ui: &mut Ui, name: &str, height: &mut f32, range: RangeInclusive<f32>) {
    let top = ui.cursor().top() - GAP;
    let gap = Rect::from_x_y_ranges(ui.max_rect().x_range(), top..=top + GAP);
    let response = ui.interact(gap, ui.make_persistent_id(name), Sense::drag());
    response.widget_info(|| WidgetInfo::slider(true, f64::from(*height), name));
    let mut moved = response.drag_delta().y;
    if response.has_focus() {
        let arrows = EventFilter {
            vertical_arrows: true,
            ..EventFilter::default()
        };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
        let presses =
            |key| ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key)) as f32;
        moved += KEY_STEP * (presses(Key::ArrowDown) - presses(Key::ArrowUp));
    }
    if moved != 0.0 {
        *height = (*height + moved).min(*range.end()).max(*range.start());
        ui.ctx().request_repaint();
    }
    let tokens = theme::tokens(ui.ctx());
    let is_lit = response.hovered() || response.dragged() || response.has_focus();
    let color = if is_lit {
        tokens.accent
    } else {
        tokens.border_strong
    };
    ui.painter().rect_filled(
        Rect::from_center_size(gap.center(), vec2(56.0, 4.0)),
        2.0,
        color,
    );
    response.on_hover_cursor(CursorIcon::ResizeVertical);
}
