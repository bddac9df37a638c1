//! A plot that is read and not moved about, in the app's style.

use eframe::egui::Ui;
use egui_plot::{AxisHints, HoverPosition, Plot, uniform_grid_spacer};

use crate::gui::kit;

/// A grid line at every step, labelled with the unit after the number.
type Axis = (f64, &'static str);

/// The caller sets the bounds. The pointer reads off values.
pub fn fixed<'a>(ui: &Ui, name: &str, (x_step, x_unit): Axis, (y_step, y_unit): Axis) -> Plot<'a> {
    let labelled = |axis, unit: &'static str| {
        let axis = kit::themed_axis(ui, axis);
        vec![axis.formatter(move |mark, _| format!("{} {unit}", mark.value + 0.0))]
    };
    let x = AxisHints::new_x().label_spacing(30.0..=31.0);
    let y = AxisHints::new_y().label_spacing(12.0..=13.0);
    kit::fixed_plot(ui, name)
        .custom_x_axes(labelled(x, x_unit))
        .custom_y_axes(labelled(y.min_thickness(48.0), y_unit))
        .x_grid_spacer(uniform_grid_spacer(move |_| [x_step; 3]))
        .y_grid_spacer(uniform_grid_spacer(move |_| [y_step; 3]))
        .label_formatter(move |hover| {
            let (HoverPosition::NearDataPoint { position: at, .. }
            | HoverPosition::Elsewhere { position: at }) = hover;
            Some(format!("{:.1} {x_unit}, {:.0} {y_unit}", at.x, at.y))
        })
}
