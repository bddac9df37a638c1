//! A sweep's results: the curve with its confidence intervals, and the counts behind it.

use eframe::egui::{Grid, Ui};
use egui_plot::{HLine, Line, LineStyle, PlotBounds, Points};

use crate::dsp::tick_step;
use crate::gui::technician::chart;
use crate::gui::{kit, theme};
use crate::survey::{Point, Scale};

/// The share of calls that counts as reliable.
const RELIABLE_PERCENT: f64 = 90.0;

/// `steps` are all that were planned, so that the axis holds still while the points come in.
pub fn plot(ui: &mut Ui, scale: Scale, steps: &[f64], points: &[Point], height: f32) {
    let tokens = theme::tokens(ui.ctx());
    let low = steps.iter().copied().fold(f64::INFINITY, f64::min) - 1.0;
    let high = steps.iter().copied().fold(f64::NEG_INFINITY, f64::max) + 1.0;
    let step = tick_step((high - low) / 9.0).max(1.0);
    let mut curve: Vec<[f64; 2]> = points
        .iter()
        .map(|point| [point.step, 100.0 * point.share()])
        .collect();
    curve.sort_by(|one, other| one[0].total_cmp(&other[0]));
    let plot = chart::fixed(ui, "sweep", (step, scale.unit()), (20.0, "%"));
    let shown = plot.height(height).show(ui, |plot| {
        plot.set_plot_bounds(PlotBounds::from_min_max([low, -6.0], [high, 106.0]));
        plot.hline(
            HLine::new("", RELIABLE_PERCENT)
                .color(tokens.good)
                .style(LineStyle::dashed_loose())
                .allow_hover(false),
        );
        let cap = (high - low) / 120.0;
        for point in points {
            let (least, most) = point.interval();
            let end = |share: f64| [-cap, cap, 0.0].map(|side| [point.step + side, 100.0 * share]);
            let bar: Vec<_> = end(least)
                .into_iter()
                .chain(end(most).into_iter().rev())
                .collect();
            plot.line(
                Line::new("", bar)
                    .color(tokens.text_weak)
                    .width(1.2)
                    .allow_hover(false),
            );
        }
        plot.line(
            Line::new("", curve.clone())
                .color(tokens.trace)
                .width(2.0)
                .allow_hover(false),
        );
        plot.points(Points::new("", curve).color(tokens.trace).radius(4.5));
    });
    kit::describe(
        &shown.response,
        format!(
            "Curve of calls acknowledged against {}, {} points",
            scale.name(),
            points.len()
        ),
    );
}

pub fn table(ui: &mut Ui, scale: Scale, points: &[Point]) {
    Grid::new("points")
        .striped(true)
        .min_col_width(120.0)
        .min_row_height(16.0)
        .show(ui, |ui| {
            for title in [scale.name(), "Acknowledged", "Success", "95 % interval"] {
                ui.weak(title);
            }
            ui.end_row();
            for point in points {
                let (least, most) = point.interval();
                ui.label(format!("{} {}", point.step, scale.unit()));
                ui.label(format!("{} of {}", point.acknowledged, point.sent));
                ui.label(format!("{:.0} %", 100.0 * point.share()));
                ui.label(format!("{:.0} to {:.0} %", 100.0 * least, 100.0 * most));
                ui.end_row();
            }
        });
}
