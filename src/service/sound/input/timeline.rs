//! Finding and timing losses by the clock, since a sound server drops samples without a word.
//!
//! The lag is the clock's time less the length of the audio so far. Late samples raise it for a
//! moment, and lost ones for good. So after a rise the blocks are held until it shows which it was.

use super::block::Block;

/// A smaller rise is the jitter of the buffers on the way.
const JITTER_S: f64 = 0.15;
/// Late samples have come by now.
const SETTLE_S: f64 = 0.4;
/// How much slower than the computer's a card's clock may run.
const DRIFT: f64 = 0.01;

#[derive(Default)]
pub struct Timeline {
    /// The audio so far, with its losses.
    audio_s: f64,
    /// The lower envelope of the lag.
    usual_lag_s: Option<f64>,
    rise_s: f64,
    held: Vec<Block>,
    held_since_s: f64,
    is_interrupted: bool,
}

impl Timeline {
    pub fn push(&mut self, mut block: Block, now_s: f64) {
        let seconds = block.clip.seconds();
        self.audio_s += seconds;
        let lag_s = now_s - self.audio_s;
        let usual_s = self
            .usual_lag_s
            .map_or(lag_s, |usual_s| lag_s.min(usual_s + DRIFT * seconds));
        (self.usual_lag_s, self.rise_s) = (Some(usual_s), lag_s - usual_s);
        if std::mem::take(&mut self.is_interrupted) {
            block.add_loss(0.0);
        }
        if self.held.is_empty() {
            self.held_since_s = now_s;
        }
        self.held.push(block);
    }

    pub fn take_settled(&mut self, now_s: f64) -> Vec<Block> {
        if let Some(first) = self.held.first_mut().filter(|_| self.rise_s > JITTER_S) {
            if now_s - self.held_since_s < SETTLE_S {
                return Vec::new();
            }
            first.add_loss(self.rise_s);
            self.audio_s += self.rise_s;
        }
        std::mem::take(&mut self.held)
    }

    /// The card has failed. Returns what was held, and the next block will follow a loss.
    pub fn interrupt(&mut self) -> Vec<Block> {
        self.is_interrupted = true;
        self.take_settled(f64::INFINITY)
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::tenth_of_a_second;
    use super::*;

    /// Which blocks follow a loss, and of how many tenths of a second, if they come at these times.
    fn losses(arrival_s: impl Fn(f64) -> f64) -> Vec<(usize, f64)> {
        let (mut timeline, mut blocks) = (Timeline::default(), Vec::new());
        for index in 0..1000 {
            let now_s = arrival_s(f64::from(index) / 10.0);
            timeline.push(tenth_of_a_second(), now_s);
            blocks.extend(timeline.take_settled(now_s));
        }
        assert_eq!(blocks.len(), 1000);
        blocks
            .iter()
            .enumerate()
            .filter_map(|(index, block)| Some((index, (block.lost_s? * 10.0).round())))
            .collect()
    }

    #[test]
    fn a_silent_loss_is_timed_and_marked_on_the_block_that_follows_it() {
        let after = |due_s: f64, at_s: f64, lost_s: f64| if due_s >= at_s { lost_s } else { 0.0 };
        assert_eq!(
            losses(|due_s| due_s + after(due_s, 5.0, 0.3) + after(due_s, 9.0, 60.0)),
            [(50, 3.0), (90, 600.0)]
        );
    }

    #[test]
    fn late_samples_bursts_and_a_slow_or_fast_card_are_no_loss() {
        assert_eq!(
            losses(|due_s| if due_s >= 5.0 { due_s.max(8.0) } else { due_s }),
            []
        );
        assert_eq!(losses(|due_s| (due_s + 0.05).ceil()), []);
        assert_eq!(losses(|due_s| due_s * 1.005), []);
        assert_eq!(losses(|due_s| due_s * 0.995), []);
    }
}
