//! The layout of a plot: scales, ticks and points, which `plot.html` draws as inline SVG.

use serde::{Serialize, Serializer};

use crate::dsp::{rounded, tick_step};

const FULL_WIDTH: f64 = 680.0;
const HALF_WIDTH: f64 = 330.0;
const HEIGHT: f64 = 160.0;
const LEFT: f64 = 52.0;
const RIGHT_MARGIN: f64 = 14.0;
const TOP: f64 = 8.0;
const BOTTOM: f64 = HEIGHT - 30.0;

/// A plot whose axes fit its data. It serialises as its layout.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plot {
    pub title: String,
    pub x_label: String,
    pub y_label: String,
    pub series: Vec<PlotSeries>,
    /// For a page's `columns`.
    pub is_half_width: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct PlotSeries {
    pub style: Style,
    pub points: Vec<[f64; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Style {
    Line,
    Points,
    /// A dashed line.
    Limit,
}

#[derive(Serialize)]
struct Layout<'a> {
    title: &'a str,
    x_label: &'a str,
    y_label: &'a str,
    width: f64,
    height: f64,
    left: f64,
    right: f64,
    top: f64,
    bottom: f64,
    x_ticks: Vec<Tick>,
    y_ticks: Vec<Tick>,
    series: Vec<PlotSeries>,
}

#[derive(Serialize)]
struct Tick {
    at: f64,
    label: String,
}

impl Serialize for Plot {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let width = if self.is_half_width {
            HALF_WIDTH
        } else {
            FULL_WIDTH
        };
        let right = width - RIGHT_MARGIN;
        let points = || self.series.iter().flat_map(PlotSeries::finite_points);
        let x = Axis::fit(points().map(|[x, _]| x), [LEFT, right], width / 60.0);
        let y = Axis::fit(points().map(|[_, y]| y), [BOTTOM, TOP], 5.0);
        let placed = |series: &PlotSeries| PlotSeries {
            style: series.style,
            points: series
                .finite_points()
                .map(|point| [x.place(point[0]), y.place(point[1])])
                .collect(),
        };
        let layout = Layout {
            title: &self.title,
            x_label: &self.x_label,
            y_label: &self.y_label,
            width,
            height: HEIGHT,
            left: LEFT,
            right,
            top: TOP,
            bottom: BOTTOM,
            x_ticks: x.ticks(),
            y_ticks: y.ticks(),
            series: self.series.iter().map(placed).collect(),
        };
        layout.serialize(serializer)
    }
}

impl PlotSeries {
    fn finite_points(&self) -> impl Iterator<Item = [f64; 2]> {
        self.points
            .iter()
            .copied()
            .filter(|point| point.iter().all(|value| value.is_finite()))
    }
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

    fn ticks(&self) -> Vec<Tick> {
        let decimals = (-self.step.log10().floor()).max(0.0) as usize;
        (0..=self.step_count as u32)
            .map(|index| (self.first_step + f64::from(index)) * self.step)
            .map(|value| Tick {
                at: self.place(value),
                label: format!("{value:.decimals$}"),
            })
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(values: &[f64]) -> Vec<String> {
        let axis = Axis::fit(values.iter().copied(), [0.0, 100.0], 5.0);
        axis.ticks().into_iter().map(|tick| tick.label).collect()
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
