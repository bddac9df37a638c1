//! A power spectrum, kept as a running sum, so that the power between any two offsets is one subtraction.

use std::ops::Range;

#[derive(Clone, Debug)]
pub struct Density {
    low_hz: f64,
    pub cell_hz: f64,
    /// The power under each cell's lower edge, and then that of them all.
    sums: Vec<f64>,
}

/// The offsets within `reach_hz` of one.
pub fn around(hz: f64, reach_hz: f64) -> Range<f64> {
    hz - reach_hz..hz + reach_hz
}

impl Density {
    pub fn from_cells(low_hz: f64, cell_hz: f64, cells: impl Iterator<Item = f64>) -> Self {
        let mut sum = 0.0;
        let running = cells.map(|power| {
            sum += power;
            sum
        });
        Self {
            low_hz,
            cell_hz,
            sums: std::iter::once(0.0).chain(running).collect(),
        }
    }

    pub fn silent(span_hz: Range<f64>, cell_hz: f64) -> Self {
        let count = ((span_hz.end - span_hz.start) / cell_hz) as usize;
        Self::from_cells(span_hz.start, cell_hz, std::iter::repeat_n(0.0, count))
    }

    /// The part of a transform that lies in `span_hz`. `power` is given each bin's index.
    pub fn from_bins(
        count: usize,
        bin_hz: f64,
        span_hz: Range<f64>,
        power: impl Fn(usize) -> f64,
    ) -> Self {
        let [first, last] = [span_hz.start, span_hz.end].map(|hz| (hz / bin_hz).round() as i64);
        let cells = (first..last + 1).map(|bin| power(bin.rem_euclid(count as i64) as usize));
        Self::from_cells((first as f64 - 0.5) * bin_hz, bin_hz, cells)
    }

    /// Moves toward another spectrum, of any cells, by a share of the way.
    pub fn blend(&mut self, other: &Self, share: f64) {
        let base = other.below(self.low_hz);
        for (index, sum) in self.sums.iter_mut().enumerate() {
            let theirs = other.below(self.low_hz + index as f64 * self.cell_hz) - base;
            *sum += share * (theirs - *sum);
        }
    }

    pub fn span_hz(&self) -> Range<f64> {
        self.low_hz..self.low_hz + (self.sums.len() - 1) as f64 * self.cell_hz
    }

    fn below(&self, hz: f64) -> f64 {
        let last = self.sums.len() - 1;
        let place = ((hz - self.low_hz) / self.cell_hz).clamp(0.0, last as f64);
        let index = place as usize;
        let (here, next) = (self.sums[index], self.sums[(index + 1).min(last)]);
        here + (next - here) * (place - index as f64)
    }

    pub fn power(&self, band_hz: Range<f64>) -> f64 {
        self.below(band_hz.end) - self.below(band_hz.start)
    }

    /// The middle and the power of each cell whose middle is in the band.
    pub fn cells(&self, band_hz: Range<f64>) -> impl Iterator<Item = (f64, f64)> + Clone {
        let index = |hz: f64| ((hz - self.low_hz) / self.cell_hz).round() as usize;
        (index(band_hz.start)..index(band_hz.end).min(self.sums.len() - 1)).map(|index| {
            let hz = self.low_hz + (index as f64 + 0.5) * self.cell_hz;
            (hz, self.sums[index + 1] - self.sums[index])
        })
    }

    /// The band's middle, if it holds no power.
    pub fn centroid_hz(&self, band_hz: Range<f64>) -> f64 {
        let add = |(moment, total), (hz, power)| (moment + hz * power, total + power);
        let (moment, total): (f64, f64) = self.cells(band_hz.clone()).fold((0.0, 0.0), add);
        if total > 0.0 {
            moment / total
        } else {
            band_hz.start.midpoint(band_hz.end)
        }
    }

    /// The mean-shift method: the centroid of a band that is moved to its own centroid.
    pub fn center_near(&self, hz: f64, reach_hz: f64) -> f64 {
        (0..3).fold(hz, |hz, _| self.centroid_hz(around(hz, reach_hz)))
    }

    /// The offset and the power of the strongest line in a band. A line reaches `reach_hz` each way.
    pub fn strongest_line(&self, band_hz: Range<f64>, reach_hz: f64) -> (f64, f64) {
        let power = |hz: f64| self.power(around(hz, reach_hz));
        let places = steps(band_hz.clone(), reach_hz / 2.0).map(|hz| (hz, power(hz)));
        let top = places.max_by(|a, b| a.1.total_cmp(&b.1));
        let hz = self.center_near(top.map_or(band_hz.start, |top| top.0), reach_hz);
        (hz, power(hz))
    }

    /// The lowest and the highest offset that leave `tail` of the power outside.
    pub fn edges_hz(&self, tail: f64) -> [f64; 2] {
        let last = self.sums.len() - 1;
        let crossing = |index: usize, level: f64| {
            let (here, next) = (self.sums[index], self.sums[(index + 1).min(last)]);
            let part = if next > here {
                ((level - here) / (next - here)).clamp(0.0, 1.0)
            } else {
                0.0
            };
            self.low_hz + (index as f64 + part) * self.cell_hz
        };
        let top = self.sums[last] - tail;
        let low = self.sums.iter().position(|&sum| sum > tail);
        let high = self.sums.iter().rposition(|&sum| sum < top);
        [
            crossing(low.unwrap_or(last).saturating_sub(1), tail),
            crossing(high.unwrap_or(0), top),
        ]
    }
}

/// From the band's start to its end, `step_hz` apart.
pub fn steps(band_hz: Range<f64>, step_hz: f64) -> impl Iterator<Item = f64> + Clone {
    let count = ((band_hz.end - band_hz.start) / step_hz + 1.0) as usize;
    (0..count).map(move |index| band_hz.start + index as f64 * step_hz)
}
