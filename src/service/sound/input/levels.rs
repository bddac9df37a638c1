//! Which of an input's channels is loudest, and whether any is alive.

use std::sync::Arc;

use super::block::Block;
use crate::dsp::channels::{loudest, moves};
use crate::dsp::rate::SampleRate;
use crate::dsp::{Clip, ac_power};
use crate::io::sound::Frames;

/// The time constant of each channel's peak hold.
const HOLD_S: f64 = 5.0;
/// Hysteresis of 6 dB, so that two channels with one signal don't take turns in the middle of it.
const SWITCH_RATIO: f64 = 4.0;

#[derive(Default)]
pub struct Levels {
    held_powers: Vec<f64>,
    loudest: usize,
    /// `None` until a channel has moved.
    lifeless_s: Option<f64>,
}

impl Levels {
    pub fn block(&mut self, rate: SampleRate, frames: Frames) -> Block {
        let channels: Vec<Arc<[f32]>> = frames.channels.into_iter().map(Arc::from).collect();
        let seconds = rate.seconds(channels[0].len() as u64);
        self.held_powers.resize(channels.len(), 0.0);
        for (held, samples) in self.held_powers.iter_mut().zip(&channels) {
            *held = ac_power(samples).max(*held * (-seconds / HOLD_S).exp());
        }
        let powers = &self.held_powers;
        self.loudest = loudest(powers.iter().copied())
            .filter(|&(_, power)| power > SWITCH_RATIO * powers[self.loudest])
            .map_or(self.loudest, |(index, _)| index);
        self.lifeless_s = if channels.iter().any(|samples| moves(samples)) {
            Some(0.0)
        } else {
            self.lifeless_s.map(|before_s| before_s + seconds)
        };
        Block {
            clip: Clip {
                rate,
                samples: Arc::clone(&channels[self.loudest]),
            },
            channels,
            lost_s: frames.follows_loss.then_some(0.0),
            lifeless_s: self.lifeless_s.unwrap_or(f64::INFINITY),
            is_sounding: false,
            radio: None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_loudest_channel_is_passed_on_whole_and_kept_against_a_near_equal() {
        let mut levels = Levels::default();
        let mut peak_of = |peaks: [f32; 3]| {
            let channels = peaks.map(|peak| vec![peak, -peak]).into();
            let frames = Frames {
                channels,
                follows_loss: false,
            };
            levels.block(SampleRate::DEFAULT, frames).clip.samples[0]
        };
        assert_eq!(peak_of([0.0, 0.001, 0.3]), 0.3);
        assert_eq!(peak_of([-0.4, 0.0, 0.3]), 0.3);
        assert_eq!(peak_of([0.0, 0.9, 0.3]), 0.9);
    }
}
