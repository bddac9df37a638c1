//! Where a stream lost samples. Time is missing there, so no figure across it can be trusted.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

/// Beyond this many, the oldest are merged into one stretch.
const MAX_LOSSES: usize = 1024;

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
