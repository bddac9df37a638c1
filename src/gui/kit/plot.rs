//! What every plot starts from.

use eframe::egui::{Sense, Ui};
use egui_plot::{AxisHints, Plot};

use crate::gui::theme;

/// A plot with the theme's grid, which the pointer can't move: its caller sets the bounds.
pub fn fixed_plot<'a>(ui: &Ui, name: &str) -> Plot<'a> {
    Plot::new(name)
        .grid_color(theme::tokens(ui.ctx()).grid)
        .grid_fade(0.0)
        .sense(Sense::hover())
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_drag(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .allow_double_click_reset(false)
}

pub fn themed_axis<'a>(ui: &Ui, axis: AxisHints<'a>) -> AxisHints<'a> {
    axis.tick_label_font(theme::regular(theme::SMALL))
        .tick_label_color(theme::tokens(ui.ctx()).text_weak)
}
