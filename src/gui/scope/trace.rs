//! The waveform and its axes.

use eframe::egui::{self, Color32, Mesh, Painter, Rect, Stroke, Ui, pos2};
use egui_plot::{AxisHints, HPlacement, PlotBounds, VPlacement};

use super::capture::Capture;
use super::span::Span;
use crate::dsp::{rounded, tick_step};
use crate::gui::{kit, theme};
use crate::signals::Annotation;

/// The width of the level axis, under which the rows have their names.
pub(super) const GUTTER: f32 = 68.0;
/// With more samples than this to a pixel, each column shows their extremes.
const MAX_LINE_SAMPLES_PER_PIXEL: f64 = 2.0;
/// A little more than one cycle of 1300 Hz, the lowest tone that is keyed.
const LONGEST_CYCLE_S: f64 = 0.0008;
const MIN_PIXELS_PER_CYCLE: f64 = 3.5;
/// With this many points between two samples, each is marked.
const MIN_DOT_SPACING: f64 = 7.0;

/// Turns positions in the stream into places on the screen, and back.
#[derive(Clone, Copy)]
pub(super) struct Screen {
    pub frame: Rect,
    pub span: Span,
    /// The values at the middle of the plot, and from there to its top.
    middle: f32,
    full_scale: f32,
}

impl Screen {
    pub fn points_per_sample(&self) -> f64 {
        f64::from(self.frame.width()) / self.span.length()
    }

    pub fn x(&self, sample: f64) -> f32 {
        self.frame.left() + ((sample - self.span.start) * self.points_per_sample()) as f32
    }

    pub fn x_range(&self, span: Span) -> egui::Rangef {
        egui::Rangef::new(self.x(span.start), self.x(span.end))
    }

    pub fn sample_at(&self, x: f32) -> f64 {
        self.span.start + f64::from(x - self.frame.left()) / self.points_per_sample()
    }

    pub fn y(&self, value: f32) -> f32 {
        self.frame.center().y - (value - self.middle) / self.full_scale * self.frame.height() / 2.0
    }
}

/// What the vertical axis shows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quantity {
    Level,
    Frequency,
}

/// Draws the grid and the axes. Time counts from `origin`.
pub(super) fn axes(
    ui: &mut Ui,
    capture: &Capture,
    span: Span,
    origin: f64,
    height: f32,
    quantity: Quantity,
) -> Screen {
    let millis = |sample: f64| (sample - origin) * 1000.0 / f64::from(capture.rate.hz());
    let [low_hz, high_hz] = capture.tones_hz;
    let (middle, full_scale, step, unit) = match quantity {
        Quantity::Level => {
            let top = full_scale(capture.peak());
            (0.0, top, f64::from(top / HEADROOM) / 2.0, "")
        }
        Quantity::Frequency => {
            let shift_hz = high_hz - low_hz;
            (
                low_hz.midpoint(high_hz) as f32,
                shift_hz as f32,
                tick_step(shift_hz / 2.0),
                " Hz",
            )
        }
    };
    let bounds = PlotBounds::from_min_max(
        [millis(span.start), f64::from(middle - full_scale)],
        [millis(span.end), f64::from(middle + full_scale)],
    );
    let time = kit::themed_axis(ui, AxisHints::new_x())
        .placement(VPlacement::Top)
        .label_spacing(56.0..=57.0)
        .formatter(|mark, _| time_text(mark.value, mark.step_size));
    let level = kit::themed_axis(ui, AxisHints::new_y())
        .placement(HPlacement::Left)
        .label_spacing(16.0..=17.0)
        .formatter(move |mark, _| format!("{}{unit}", rounded(mark.value, 4)))
        .min_thickness(GUTTER);
    // The scope moves the view itself, so that the rows move with the waveform.
    let plot = kit::fixed_plot(ui, "waveform")
        .height(height)
        .custom_x_axes(vec![time])
        .custom_y_axes(vec![level])
        .x_grid_spacer(egui_plot::uniform_grid_spacer(|input| {
            [tick_step(input.base_step_size * 8.0); 3]
        }))
        .y_grid_spacer(egui_plot::uniform_grid_spacer(move |_| [step; 3]))
        .show_x(false)
        .show_y(false);
    let shown = plot.show(ui, |plot| plot.set_plot_bounds(bounds));
    Screen {
        frame: *shown.transform.frame(),
        span,
        middle,
        full_scale,
    }
}

/// Keeps the top and bottom labels of the level axis clear of its ends.
const HEADROOM: f32 = 1.2;

/// The level at the top of the plot. It moves in steps, so that a live trace holds still.
fn full_scale(peak: f32) -> f32 {
    let steps = [0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.6, 0.8];
    let is_silent = peak == 0.0;
    let step = steps
        .into_iter()
        .find(|&step| !is_silent && peak <= step * 1.1);
    step.unwrap_or(1.0) * HEADROOM
}

fn time_text(millis: f64, step_millis: f64) -> String {
    let (scale, unit) = if step_millis >= 100.0 {
        (1000.0, "s")
    } else {
        (1.0, "ms")
    };
    let decimals = (-(step_millis / scale).log10() - 1e-9).ceil().max(0.0) as usize;
    format!("{:.decimals$} {unit}", millis / scale + 0.0)
}

/// Draws the samples: as their extremes from afar, as a line from near, and then one by one.
pub(super) fn paint(painter: &Painter, screen: &Screen, capture: &Capture) {
    let colour = theme::tokens(painter.ctx()).trace;
    let pixels_per_sample = screen.points_per_sample() * f64::from(painter.pixels_per_point());
    if pixels_per_sample * MAX_LINE_SAMPLES_PER_PIXEL < 1.0 {
        let pixel = 1.0 / painter.pixels_per_point();
        painter.add(envelope(screen, capture, pixel, colour));
        return;
    }
    let place = |index: usize| {
        let sample = capture.first_sample as f64 + index as f64;
        pos2(screen.x(sample), screen.y(capture.samples[index]))
    };
    let points: Vec<_> = capture.indices(screen.span).map(place).collect();
    if screen.points_per_sample() >= MIN_DOT_SPACING {
        for &point in &points {
            painter.circle_filled(point, 2.5, colour);
        }
    }
    painter.line(points, Stroke::new(1.3, colour));
}

/// Each column of pixels from its lowest sample to its highest.
///
/// Where the cycles merge that would be a solid block, so it is then outlined and shaded by its bits.
fn envelope(screen: &Screen, capture: &Capture, pixel: f32, colour: Color32) -> Mesh {
    let cycle = capture.rate.samples(LONGEST_CYCLE_S) as f64;
    let column_samples = f64::from(pixel) / screen.points_per_sample();
    let is_merged = column_samples > cycle / MIN_PIXELS_PER_CYCLE;
    let reach = if is_merged {
        column_samples.max(cycle)
    } else {
        column_samples
    } / 2.0;
    let mut mesh = Mesh::default();
    let bits = capture.annotations.bits();
    let mut previous = None;
    for column in 0..(screen.frame.width() / pixel) as usize {
        let left = screen.frame.left() + column as f32 * pixel;
        let middle = screen.sample_at(left + pixel / 2.0);
        let Some(extremes) = capture.extremes((middle - reach..middle + reach).into()) else {
            continue;
        };
        let mut bar = |top: f32, bottom: f32, colour| {
            mesh.add_colored_rect(
                Rect::from_x_y_ranges(left..=left + pixel, top - 0.6..=bottom + 0.6),
                colour,
            );
        };
        let (top, bottom) = (screen.y(extremes.high), screen.y(extremes.low));
        if is_merged {
            bar(top, bottom, colour.gamma_multiply(shade(bits, middle)));
            let (last_top, last_bottom) = previous.replace((top, bottom)).unwrap_or((top, bottom));
            bar(top.min(last_top), top.max(last_top), colour);
            bar(bottom.min(last_bottom), bottom.max(last_bottom), colour);
        } else {
            bar(top, bottom, colour);
        }
    }
    mesh
}

/// A zero is sent on the higher tone, and so is the brighter, as its denser cycles would be.
fn shade(bits: &[Annotation], sample: f64) -> f32 {
    match bits.get(bits.partition_point(|bit| bit.samples.end <= sample)) {
        Some(bit) if bit.samples.start <= sample && bit.level > 0.5 => 0.2,
        Some(bit) if bit.samples.start <= sample => 0.55,
        _ => 0.35,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_have_as_many_decimals_as_their_step_needs() {
        assert_eq!(time_text(150.0, 50.0), "150 ms");
        assert_eq!(time_text(100.04, 0.02), "100.04 ms");
        assert_eq!(time_text(-1500.0, 100.0), "-1.5 s");
        assert_eq!(time_text(20_000.0, 5000.0), "20 s");
    }
}
