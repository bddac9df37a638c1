//! The layout of a plot: scales, ticks and points, which `plot.html` draws as inline SVG.

use serde::Serialize;
use serde_json::{Value, json};

use crate::dsp::{rounded, tick_step};

pub const FULL_WIDTH: f64 = 680.0;
/// For a page's `columns`.
pub const HALF_WIDTH: f64 = 330.0;
const HEIGHT: f64 = 160.0;
const LEFT: f64 = 52.0;
const RIGHT_MARGIN: f64 = 14.0;
const TOP: f64 = 8.0;
const BOTTOM: f64 = HEIGHT - 30.0;

pub type Series = (Style, Vec<[f64; 2]>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Style {
    Line,
    Points,
    /// A dashed line.
    Limit,
}

/// Lays out a plot whose axes fit its data. `labels` are for x, then y.
pub fn plot(title: &str, labels: [&str; 2], width: f64, mut series: Vec<Series>) -> Value {
    for (_, points) in &mut series {
        points.retain(|[x, y]| x.is_finite() && y.is_finite());
    }
    let right = width - RIGHT_MARGIN;
    let points = || series.iter().flat_map(|(_, points)| points);
    let x = Axis::fit(points().map(|&[x, _]| x), [LEFT, right], width / 60.0);
    let y = Axis::fit(points().map(|&[_, y]| y), [BOTTOM, TOP], 5.0);
    for point in series.iter_mut().flat_map(|(_, points)| points) {
        *point = [x.place(point[0]), y.place(point[1])];
    }
    json!({
        "title": title,
        "x_label": labels[0],
        "y_label": labels[1],
        "width": width,
        "height": HEIGHT,
        "left": LEFT,
        "right": right,
        "top": TOP,
        "bottom": BOTTOM,
        "x_ticks": x.ticks(),
        "y_ticks": y.ticks(),
        "series": series,
    })
}

/// Runs from one multiple of a round step to another.
struct Axis {
    step: f64,
    first_step: f64,
    step_count: f64,
    ends: [f64; 2],
}

impl Axis {
    fn fit(values: impl Iterator<Item = f64>, ends: [f64; 2], most_steps: f64) -> Self {
        let range = values
            .map(|value| (value, value))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (low, high) = match range.unwrap_or_default() {
            (low, high) if high - low < 1e-9 => (low - 1.0, high + 1.0),
            range => range,
        };
        let step = tick_step((high - low) / most_steps);
        let first_step = (low / step).floor();
        Self {
            step,
            first_step,
            step_count: (high / step).ceil() - first_step,
            ends,
        }
    }

    /// To a tenth of a pixel, which keeps the file small.
    fn place(&self, value: f64) -> f64 {
        let share = (value / self.step - self.first_step) / self.step_count;
        rounded(self.ends[0] + share * (self.ends[1] - self.ends[0]), 1)
    }

    /// Each tick's place and label.
    fn ticks(&self) -> Vec<(f64, String)> {
        let decimals = (-self.step.log10().floor()).max(0.0) as usize;
        (0..=self.step_count as u32)
            .map(|index| (self.first_step + f64::from(index)) * self.step)
            .map(|value| (self.place(value), format!("{value:.decimals$}")))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(values: &[f64]) -> Vec<String> {
        let axis = Axis::fit(values.iter().copied(), [0.0, 100.0], 5.0);
        axis.ticks().into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round_and_span_the_data() {
        assert_eq!(labels(&[-0.13, 0.55]), ["-0.2", "0.0", "0.2", "0.4", "0.6"]);
        assert_eq!(
            labels(&[1290.0, 1310.0]),
            ["1290", "1295", "1300", "1305", "1310"]
        );
        assert_eq!(labels(&[]), ["-1.0", "-0.5", "0.0", "0.5", "1.0"]);
    }
}
