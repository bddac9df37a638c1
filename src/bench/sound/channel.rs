//! Waiting for a free channel, judged from a squelched receiver's audio (M.493 Annex 4 §3.1.8).

use std::hash::{BuildHasher, RandomState};

use super::{Clip, PlayError, Stop, Tap};
use crate::dsc::Band;

/// A channel that stays busy for this long is given up on.
pub const LONGEST_WAIT_S: f64 = 10.0;
/// Anything louder is a signal, or an open squelch.
const BUSY_DBFS: f32 = -50.0;
const BLOCK_S: f64 = 0.01;
/// A routine or test call waits this many units, and a random part of one more.
const FIXED_UNITS: u64 = 4;

/// Returns once the channel has been free, up to now, for as long as the standard asks.
pub fn wait_until_free(tap: &Tap, band: Band, stop: &Stop) -> Result<(), PlayError> {
    let needed_s = wait_ms(band, RandomState::new().hash_one(0)) as f64 / 1000.0;
    let (mut heard_s, mut free_s) = (0.0, 0.0);
    while free_s < needed_s {
        if stop.is_set() {
            return Err(PlayError::Stopped);
        }
        if heard_s > LONGEST_WAIT_S {
            return Err(PlayError::ChannelBusy);
        }
        for block in tap.next_block()?.into_iter().chain(tap.waiting_blocks()?) {
            heard_s += block.seconds();
            free_s = free_after(&block, free_s);
        }
    }
    Ok(())
}

fn wait_ms(band: Band, random: u64) -> u64 {
    let unit_ms = if band == Band::Vhf { 50 } else { 100 };
    FIXED_UNITS * unit_ms + 1 + random % unit_ms
}

fn free_after(block: &Clip, free_before_s: f64) -> f64 {
    let pieces = block.samples.chunks(block.rate.samples(BLOCK_S));
    pieces.fold(free_before_s, |free_s, piece| {
        if is_busy(piece) {
            0.0
        } else {
            free_s + block.rate.seconds(piece.len() as u64)
        }
    })
}

fn is_busy(samples: &[f32]) -> bool {
    let count = samples.len() as f32;
    // Cheap cards have an offset, which is no signal.
    let offset = samples.iter().sum::<f32>() / count;
    let power = samples
        .iter()
        .map(|sample| (sample - offset).powi(2))
        .sum::<f32>()
        / count;
    10.0 * power.log10() > BUSY_DBFS
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::modem::SampleRate;

    #[test]
    fn the_wait_is_four_units_and_a_random_part_above_zero() {
        let range = |band| {
            let waits = (0..1000).map(|random| wait_ms(band, random));
            (waits.clone().min(), waits.max())
        };
        assert_eq!(range(Band::Vhf), (Some(201), Some(250)));
        assert_eq!(range(Band::Hf), (Some(401), Some(500)));
    }

    #[test]
    fn any_sound_starts_the_wait_again_but_an_offset_does_not() {
        let mut samples = vec![0.1; 4800];
        assert!(
            (free_after(&Clip::new(SampleRate::DEFAULT, samples.clone()), 1.0) - 1.1).abs() < 1e-9
        );
        samples[2000] = 0.5;
        assert!((free_after(&Clip::new(SampleRate::DEFAULT, samples), 1.0) - 0.05).abs() < 1e-9);
    }
}
