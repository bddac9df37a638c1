//! Waiting for a free channel, judged from a squelched receiver's audio (M.493 Annex 4 §3.1.8).

use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;

use super::input::{Block, Tap};
use super::outcome::{LONGEST_WAIT_S, PlayError, Stage};
use crate::dsp::{ac_power, decibels};
use crate::service::stop::Stop;
use crate::signals::dsc::Band;

/// Anything louder is a signal, or an open squelch.
const BUSY_DBFS: f64 = -50.0;
/// A digital squelch gives zeros too, so an input that moved this recently is taken to work.
const LONGEST_LIFELESS_S: f64 = 60.0;
const BLOCK_S: f64 = 0.01;
/// A routine or test call waits this many units, and a random part of one more.
const FIXED_UNITS: u64 = 4;

/// Returns once the channel has been free, up to now, for as long as the standard asks. `report` is
/// told when that waits for a sign of life.
pub fn wait_until_free(
    tap: &mut Tap,
    band: Band,
    stop: &Stop,
    mut report: impl FnMut(Stage),
) -> Result<(), PlayError> {
    let needed_s = wait_ms(band, RandomState::new().hash_one(0)) as f64 / 1000.0;
    let (mut heard_s, mut free_s, mut is_alive) = (0.0, 0.0, false);
    let mut stage = Stage::WaitingForChannel;
    report(stage);
    while free_s < needed_s || !is_alive {
        if stop.is_set() {
            return Err(PlayError::Stopped);
        }
        if heard_s > LONGEST_WAIT_S {
            return Err(if is_alive {
                PlayError::ChannelBusy
            } else {
                PlayError::InputLifeless
            });
        }
        let now = if free_s >= needed_s {
            Stage::WaitingForSignOfLife
        } else {
            Stage::WaitingForChannel
        };
        if std::mem::replace(&mut stage, now) != now {
            report(now);
        }
        for block in tap.next_block()?.into_iter().chain(tap.waiting_blocks()?) {
            heard_s += block.clip.seconds();
            free_s = free_after(&block, free_s);
            is_alive = block.lifeless_s <= LONGEST_LIFELESS_S;
        }
    }
    Ok(())
}

fn wait_ms(band: Band, random: u64) -> u64 {
    let unit_ms = if band == Band::Vhf { 50 } else { 100 };
    FIXED_UNITS * unit_ms + 1 + random % unit_ms
}

/// The channel is busy if any of the input's channels is, and may have been while samples were lost.
fn free_after(block: &Block, free_before_s: f64) -> f64 {
    let rate = block.clip.rate;
    let free_before_s = block.lost_s.map_or(free_before_s, |_| 0.0);
    let free_on = |samples: &Arc<[f32]>| {
        let pieces = samples.chunks(rate.samples(BLOCK_S));
        pieces.fold(free_before_s, |free_s, piece| {
            if decibels(ac_power(piece)) > BUSY_DBFS {
                0.0
            } else {
                free_s + rate.seconds(piece.len() as u64)
            }
        })
    };
    block
        .channels
        .iter()
        .map(free_on)
        .fold(f64::INFINITY, f64::min)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::Clip;
    use crate::dsp::rate::SampleRate;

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
    fn any_sound_on_any_channel_or_a_loss_starts_the_wait_again_but_an_offset_does_not() {
        let free_ms = |second: &[f32], lost_s| {
            let clip = Clip::new(SampleRate::DEFAULT, vec![0.0; 4800]);
            let block = Block {
                channels: vec![Arc::clone(&clip.samples), second.into()],
                clip,
                lost_s,
                lifeless_s: 0.0,
                is_sounding: false,
                radio: None,
            };
            (1000.0 * free_after(&block, 1.0)).round()
        };
        let mut samples = vec![0.1; 4800];
        assert_eq!(free_ms(&samples, None), 1100.0);
        assert_eq!(free_ms(&samples, Some(0.0)), 100.0);
        samples[2000] = 0.5;
        assert_eq!(free_ms(&samples, None), 50.0);
    }
}
