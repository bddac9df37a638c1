//! Robust estimates of signal level and noise power: in one slot, and over a call.

use crate::dsp::{median, quantile};
use crate::signals::dsc::band::Band;

/// No signal is trusted beyond this, so that clean audio divides by no zero.
const BEST_SNR: f32 = 1e4;
/// A slot with this many times the median noise was hit by a click or a burst.
const BURST_RATIO: f32 = 2.5;
/// A burst adds to the usual noise as if it were no louder than this.
const LOUDEST_COUNTED_RATIO: f32 = 8.0;
/// Chance alone lifts a slot's noise by about this share of the usual.
const CHANCE_NOISE_SHARE: f32 = 0.3;

/// The level of the signal and the power of what the model leaves unexplained.
#[derive(Clone, Copy, Debug)]
pub struct Level {
    pub amplitude: f32,
    pub noise: f32,
}

impl Level {
    pub fn new(amplitude: f32, noise: f32) -> Self {
        Self {
            amplitude,
            noise: noise.max(amplitude * amplitude / BEST_SNR).max(1e-24),
        }
    }

    pub fn snr(self) -> f32 {
        self.amplitude * self.amplitude.abs() / self.noise
    }
}

/// What a call's slots are usually like.
#[derive(Clone, Copy, Debug)]
pub struct Usual {
    pub level: Level,
    /// The share of slots that a burst hit.
    burst_share: f32,
}

/// How to weigh one slot.
pub struct Trust {
    pub noise: f32,
    /// The odds, before its words are tried, that the signal is gone from it.
    pub absent_odds: f32,
    /// The chance that it misleads outright, however clean it looks. This caps one copy's say.
    pub misleading_chance: f32,
}

impl Usual {
    /// The median level of the slots that hold signal, so that a dropout doesn't count, and the
    /// mean noise. Clicks must raise that mean, since one can make a wrong word fit well.
    pub fn of(slots: &[Level]) -> Self {
        let least_snr = quantile(slots.iter().map(|slot| slot.snr()), 0.8) / 8.0;
        let present = || slots.iter().filter(|slot| slot.snr() >= least_snr);
        let amplitude = median(present().map(|slot| slot.amplitude));
        let median_noise = median(present().map(|slot| slot.noise));
        let noises = slots
            .iter()
            .filter(|slot| slot.amplitude > amplitude / 8.0)
            .map(|slot| slot.noise);
        let count = noises.clone().count().max(1) as f32;
        let noise = noises
            .clone()
            .map(|noise| noise.min(LOUDEST_COUNTED_RATIO * median_noise))
            .sum::<f32>()
            / count;
        let bursts = noises
            .filter(|&noise| noise > BURST_RATIO * median_noise)
            .count();
        Self {
            level: Level::new(amplitude, noise),
            burst_share: bursts as f32 / count,
        }
    }

    /// A slot is weighed with the usual noise unless its own is plainly worse. Where bursts are
    /// common every slot is trusted less, since some bursts pass for signal.
    pub fn trust(self, slot: Level, band: Band) -> Trust {
        let usual = self.level.noise;
        // On MF/HF uneven slots come from fading, which is slow and so can't pass for a word.
        let burst_share = if band == Band::Vhf {
            self.burst_share
        } else {
            0.0
        };
        Trust {
            noise: usual.max(slot.noise - CHANCE_NOISE_SHARE * usual) * (1.0 + 2.0 * burst_share),
            absent_odds: if slot.noise > BURST_RATIO * usual {
                1.0
            } else {
                0.02
            },
            misleading_chance: 1e-5 + 0.02 * burst_share * burst_share,
        }
    }
}
