//! A time axis that is true to scale around each event, and folds the long waits between them.

use std::ops::Range;

use eframe::egui::Rangef;

/// Shown on each side of an event.
const MARGIN_S: f64 = 1.0;
/// A longer wait than this is folded.
const LONGEST_UNFOLDED_S: f64 = 12.0;
/// A fold is as wide as this many seconds at true scale.
const FOLD_WIDTH_S: f64 = 5.0;

pub struct Axis {
    stretches: Vec<Stretch>,
}

pub struct Stretch {
    pub seconds: Range<f64>,
    pub x: Rangef,
    pub is_folded: bool,
}

impl Stretch {
    fn width_s(&self) -> f64 {
        if self.is_folded {
            FOLD_WIDTH_S
        } else {
            self.seconds.end - self.seconds.start
        }
    }
}

impl Axis {
    /// `moments_s` are the times of the events, in order.
    pub fn new(moments_s: &[f64], x: Rangef) -> Self {
        let stretch = |seconds, is_folded| Stretch {
            seconds,
            x,
            is_folded,
        };
        let mut stretches: Vec<Stretch> = Vec::new();
        for close in moments_s.chunk_by(|earlier, later| later - earlier <= LONGEST_UNFOLDED_S) {
            let seconds = (close[0] - MARGIN_S).max(0.0)..close[close.len() - 1] + MARGIN_S;
            if let Some(previous) = stretches.last() {
                stretches.push(stretch(previous.seconds.end..seconds.start, true));
            }
            stretches.push(stretch(seconds, false));
        }
        if stretches.is_empty() {
            stretches.push(stretch(0.0..MARGIN_S, false));
        }
        let points_per_s =
            f64::from(x.span()) / stretches.iter().map(Stretch::width_s).sum::<f64>();
        let mut left = x.min;
        for stretch in &mut stretches {
            stretch.x = Rangef::new(left, left + (stretch.width_s() * points_per_s) as f32);
            left = stretch.x.max;
        }
        Self { stretches }
    }

    pub fn stretches(&self) -> &[Stretch] {
        &self.stretches
    }

    /// Times outside the axis fall on its ends.
    pub fn x(&self, at_s: f64) -> f32 {
        let Stretch { seconds, x, .. } = self.first(|stretch| at_s <= stretch.seconds.end);
        let fraction = (at_s - seconds.start) / (seconds.end - seconds.start);
        x.min + x.span() * fraction.clamp(0.0, 1.0) as f32
    }

    pub fn span(&self, seconds: &Range<f64>) -> Rangef {
        Rangef::new(self.x(seconds.start), self.x(seconds.end))
    }

    pub fn seconds(&self, at_x: f32) -> f64 {
        let Stretch { seconds, x, .. } = self.first(|stretch| at_x <= stretch.x.max);
        let fraction = ((at_x - x.min) / x.span()).clamp(0.0, 1.0);
        seconds.start + (seconds.end - seconds.start) * f64::from(fraction)
    }

    fn first(&self, reaches: impl Fn(&Stretch) -> bool) -> &Stretch {
        let index = self.stretches.partition_point(|stretch| !reaches(stretch));
        &self.stretches[index.min(self.stretches.len() - 1)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ONE_ALARM: [f64; 12] = [
        10.0, 20.3, 20.8, 25.9, 26.4, 930.0, 930.5, 1835.0, 1835.5, 2740.0, 2740.5, 3600.0,
    ];

    #[test]
    fn five_seconds_and_forty_five_minutes_both_show() {
        let axis = Axis::new(&ONE_ALARM, Rangef::new(0.0, 900.0));
        assert!(axis.span(&(20.8..25.9)).span() > 80.0);
        assert!(axis.span(&(930.0..930.5)).span() > 8.0);
        assert!(axis.x(2740.5) < 800.0);
        let folds: Vec<_> = axis
            .stretches()
            .iter()
            .filter(|each| each.is_folded)
            .collect();
        assert_eq!(folds.len(), 4);
        assert_eq!(folds[0].seconds, 27.4..929.0);
    }

    #[test]
    fn scrubbing_finds_the_time_that_was_drawn() {
        let axis = Axis::new(&ONE_ALARM, Rangef::new(100.0, 900.0));
        for at_s in [9.0, 20.5, 400.0, 930.2, 3000.0] {
            assert!((axis.seconds(axis.x(at_s)) - at_s).abs() < 0.01, "{at_s}");
        }
        assert_eq!(axis.x(-5.0), 100.0);
        assert_eq!(axis.seconds(5000.0), 3601.0);
        assert_eq!(Axis::new(&[], Rangef::new(0.0, 10.0)).x(0.5), 5.0);
    }
}
