//! Mean, variance, quantiles, phase unwrapping and the least-squares line.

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

/// The value of nearest rank that `share` of the others lie below. Zero for no values.
pub fn quantile<T: Copy + Default + Into<f64>>(
    values: impl IntoIterator<Item = T>,
    share: f32,
) -> T {
    let mut values: Vec<T> = values.into_iter().collect();
    let Some(last) = values.len().checked_sub(1) else {
        return T::default();
    };
    let rank = (last as f32 * share).round() as usize;
    let order = |a: &T, b: &T| f64::total_cmp(&(*a).into(), &(*b).into());
    *values.select_nth_unstable_by(rank, order).1
}

pub fn median<T: Copy + Default + Into<f64>>(values: impl IntoIterator<Item = T>) -> T {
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

    /// Through angles, each unwrapped to lie nearest the one before.
    pub fn through_phases(points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        let mut phase = 0.0;
        let unwrapped = |[x, radians]: [f64; 2]| {
            phase = unwrap(radians, phase);
            [x, phase]
        };
        Self::through(&points.into_iter().map(unwrapped).collect::<Vec<_>>())
    }

    pub fn at(&self, x: f64) -> f64 {
        self.intercept + self.slope * x
    }
}
