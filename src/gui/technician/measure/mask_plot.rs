//! A transmission's spectrum, with its emission mask drawn over it.

use eframe::egui::Ui;
use egui_plot::{Line, LineStyle, PlotBounds};

use crate::dsp::tick_step;
use crate::gui::technician::chart;
use crate::gui::{kit, theme};
use crate::signals::rf::RfDetail;

const FLOOR_DB: f64 = RfDetail::FLOOR_DB;

pub fn ui(ui: &mut Ui, rf: &RfDetail, height: f32) {
    let (Some(&[low_khz, _]), Some(&[high_khz, _])) = (rf.spectrum.first(), rf.spectrum.last())
    else {
        return;
    };
    let tokens = theme::tokens(ui.ctx());
    let reach_khz = f64::from(high_khz.max(-low_khz));
    let label_count = f64::from(ui.available_width() / 90.0).max(2.0);
    let step_khz = tick_step(2.0 * reach_khz / label_count).max(0.5);
    let plot = chart::fixed(ui, "mask", (step_khz, "kHz"), (20.0, "dB"));
    let shown = plot.height(height).show(ui, |plot| {
        plot.set_plot_bounds(PlotBounds::from_min_max(
            [-reach_khz, FLOOR_DB],
            [reach_khz, 5.0],
        ));
        let trace = Line::new("", stairs(&RfDetail::printed(&rf.spectrum))).color(tokens.trace);
        plot.line(trace.fill(FLOOR_DB as f32).fill_alpha(0.18));
        for half in &rf.mask {
            let mask = Line::new("", RfDetail::printed(half))
                .color(tokens.text)
                .width(1.5);
            plot.line(mask.style(LineStyle::dashed_dense()));
        }
    });
    kit::describe(&shown.response, "Spectrum under the emission mask");
    kit::note(ui, format!("Dashed: {}.", rf.mask_in_words()));
}

/// The corner of a sharp peak is drawn far past its point, which would overstate a spur.
fn stairs(points: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let step = |&[[khz, db], [next_khz, next_db]]: &[[f64; 2]; 2]| {
        let between_khz = khz.midpoint(next_khz);
        (db != next_db).then_some([[between_khz, db], [between_khz, next_db]])
    };
    points.array_windows().filter_map(step).flatten().collect()
}
