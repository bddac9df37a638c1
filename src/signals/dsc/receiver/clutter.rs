//! An order-statistic CFAR: while some other signal keeps passing for phasing, a candidate must
//! correlate better than that signal does.

use std::collections::VecDeque;

use super::phasing::Candidate;
use crate::dsp::quantile;

/// So many false candidates in a row, within so long, are clutter. Noise gives about two.
const COUNT: usize = 64;
const WINDOW_S: f64 = 12.0;
const RANK: f32 = 0.9;
const MARGIN: f32 = 1.15;

pub struct Clutter {
    window_bits: f64,
    /// The start and the strength of each false candidate since the last call.
    recent: VecDeque<(f64, f32)>,
}

impl Clutter {
    pub fn new(baud: u32) -> Self {
        Self {
            window_bits: WINDOW_S * f64::from(baud),
            recent: VecDeque::new(),
        }
    }

    pub fn add(&mut self, candidate: Candidate) {
        self.recent
            .push_front((candidate.start_bit, candidate.strength));
        self.recent.truncate(COUNT);
    }

    pub fn clear(&mut self) {
        self.recent.clear();
    }

    pub fn hides(&self, candidate: Candidate) -> bool {
        let is_recent = |&(bit, _): &(f64, f32)| candidate.start_bit - bit < self.window_bits;
        self.recent.get(COUNT - 1).is_some_and(is_recent)
            && candidate.strength < MARGIN * quantile(self.recent.iter().map(|it| it.1), RANK)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_weak_candidate_is_hidden_and_only_while_clutter_lasts() {
        let at = |start_bit: f64, strength: f32| Candidate {
            start_bit,
            centre_cycles: 17.0,
            is_inverted: false,
            strength,
            is_exact: false,
            opening: Default::default(),
        };
        let mut clutter = Clutter::new(100);
        for bit in 0..64 {
            assert!(!clutter.hides(at(bit.into(), 5.0)));
            clutter.add(at(bit.into(), 5.0));
        }
        assert!(clutter.hides(at(100.0, 5.0)));
        assert!(!clutter.hides(at(100.0, 6.0)));
        assert!(!clutter.hides(at(1300.0, 5.0)));
    }
}
