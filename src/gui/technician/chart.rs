//! A plot that is read and not moved about, in the app's style.

use eframe::egui::Ui;
use egui_plot::{AxisHints, HoverPosition, Plot, uniform_grid_spacer};

use crate::gui::{kit, theme};

#[derive(Clone, Copy)]
pub struct Axis {
    step: f64,
    unit: &'static str,
}

impl Axis {
    /// A grid line at every `step`, labelled with `unit` after the number.
    pub fn new(step: f64, unit: &'static str) -> Self {
        Self { step, unit }
    }

    fn hints(self, ui: &Ui, hints: AxisHints<'static>) -> Vec<AxisHints<'static>> {
        let hints = hints
            .tick_label_font(theme::regular(theme::SMALL))
            .tick_label_color(theme::tokens(ui.ctx()).text_weak)
            .formatter(move |mark, _| format!("{} {}", mark.value + 0.0, self.unit));
        vec![hints]
    }
}

/// The caller sets the bounds. The pointer reads off values.
pub fn fixed<'a>(ui: &Ui, name: &str, x: Axis, y: Axis) -> Plot<'a> {
    kit::fixed_plot(ui, name)
        .custom_x_axes(x.hints(ui, AxisHints::new_x().label_spacing(30.0..=31.0)))
        .custom_y_axes(
            y.hints(
                ui,
                AxisHints::new_y()
                    .label_spacing(12.0..=13.0)
                    .min_thickness(48.0),
            ),
        )
        .x_grid_spacer(uniform_grid_spacer(move |_| [x.step; 3]))
        .y_grid_spacer(uniform_grid_spacer(move |_| [y.step; 3]))
        .label_formatter(move |hover| {
            let (HoverPosition::NearDataPoint { position: at, .. }
            | HoverPosition::Elsewhere { position: at }) = hover;
            Some(format!("{:.1} {}, {:.0} {}", at.x, x.unit, at.y, y.unit))
        })
}
