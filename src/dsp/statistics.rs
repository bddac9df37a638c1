//! Means, medians and straight lines.

use std::f64::consts::TAU;

/// Zero for no values.
pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values
        .into_iter()
        .fold((0.0, 0u32), |(sum, count), value| (sum + value, count + 1));
    sum / f64::from(count.max(1))
}

pub fn variance(values: &[f64]) -> f64 {
    let centre = mean(values.iter().copied());
    values
        .iter()
        .map(|value| (value - centre).powi(2))
        .sum::<f64>()
        / (values.len().max(2) - 1) as f64
}

/// The value that `share` of the others lie below. Zero for no values.
pub fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values
        .get((values.len() as f64 * share) as usize)
        .copied()
        .unwrap_or(0.0)
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(values, 0.5)
}

/// The angle that is `radians` and whole turns, and lies nearest to `near`.
pub fn unwrap(radians: f64, near: f64) -> f64 {
    radians + TAU * ((near - radians) / TAU).round()
}

/// A least-squares line.
pub struct LineFit {
    pub intercept: f64,
    pub slope: f64,
    /// The variance of the points about the line.
    pub scatter: f64,
    /// The sum of the squared distances of x from its mean. The slope's variance is scatter over this.
    pub leverage: f64,
}

impl LineFit {
    pub fn through(points: &[[f64; 2]]) -> Self {
        let [x_mean, y_mean] = [0, 1].map(|axis| mean(points.iter().map(|point| point[axis])));
        let sum = |term: &dyn Fn(f64, f64) -> f64| -> f64 {
            points
                .iter()
                .map(|[x, y]| term(x - x_mean, y - y_mean))
                .sum()
        };
        let leverage = sum(&|x, _| x * x).max(f64::EPSILON);
        let slope = sum(&|x, y| x * y) / leverage;
        let scatter = sum(&|x, y| (y - slope * x).powi(2)) / (points.len().max(3) - 2) as f64;
        Self {
            intercept: y_mean - slope * x_mean,
            slope,
            scatter,
            leverage,
        }
    }

    pub fn at(&self, x: f64) -> f64 {
        self.intercept + self.slope * x
    }
}
