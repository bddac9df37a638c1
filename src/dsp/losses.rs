//! Where a stream lost samples. Time is missing there, so no figure across it can be trusted.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use crate::signals::tones::{telegraph, two_tone};
use crate::signals::{MeasuredKind, Measurement};

/// Beyond this many, the oldest are merged into one stretch.
const MAX_LOSSES: usize = 1024;
/// A loss this near to a call or a steady signal may have taken its start or its end.
const REACH_S: f64 = 0.1;

#[derive(Default)]
pub struct Losses {
    stretches_s: VecDeque<RangeInclusive<f64>>,
}

impl Losses {
    /// Losses come in order of time.
    pub fn add(&mut self, time_s: f64) {
        if self.stretches_s.len() == MAX_LOSSES
            && let Some(oldest) = self.stretches_s.pop_front()
        {
            self.stretches_s[0] = *oldest.start()..=*self.stretches_s[0].end();
        }
        self.stretches_s.push_back(time_s..=time_s);
    }

    pub fn any_between(&self, start_s: f64, end_s: f64) -> bool {
        self.stretches_s
            .iter()
            .any(|lost| *lost.end() >= start_s && *lost.start() <= end_s)
    }

    /// Leaves every check open if the signal spans a loss, or may have gone on beyond one.
    pub fn excuse(&self, measurement: &mut Measurement) {
        let reach_s = match measurement.signal {
            MeasuredKind::TwoTone => two_tone::MAX_GAP_S,
            MeasuredKind::TelegraphAlarm => telegraph::MAX_GAP_S,
            _ => REACH_S,
        };
        if self.any_between(measurement.start_s - reach_s, measurement.end_s + reach_s) {
            measurement.excuse(
                |_| true,
                "The input lost samples during this signal, so it can't be judged. Measure it again.",
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_loss_is_forgotten_in_bounded_memory() {
        let mut losses = Losses::default();
        (0..3000).for_each(|second| losses.add(second.into()));
        assert_eq!(losses.stretches_s.len(), MAX_LOSSES);
        assert!(losses.any_between(-0.1, 0.1) && losses.any_between(499.9, 500.1));
        assert!(!losses.any_between(2998.1, 2998.9));
    }
}
