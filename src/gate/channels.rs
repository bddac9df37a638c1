//! Which channel of a file is played. A mix could cancel a signal, or bury it in another channel's noise.

use super::account::{require_no_alarm, require_numbers};
use super::policy::Destination;
use super::refusal::Refusal;
use crate::dsp::channels::loudest;
use crate::dsp::{Clip, power_ratio};
use crate::signals::dsc::hazard;

/// A channel is a copy of the chosen one if all else in it lies this far below that one.
const COPY_DB: f64 = -36.0;

pub struct Chosen {
    pub clip: Clip,
    /// Another channel holds a different sound, which isn't played.
    pub leaves_sound_out: bool,
}

/// The loudest channel. For a radio the others must be silent or copies of it, and hold no alarm:
/// a file that says two things is not sent on a guess.
pub fn choose_channel(
    mut channels: Vec<Clip>,
    destination: Option<Destination>,
) -> Result<Chosen, Refusal> {
    channels.iter().try_for_each(require_numbers)?;
    let is_for_radio = destination != Some(Destination::Speaker);
    if is_for_radio && channels.len() > 1 {
        for channel in &channels {
            require_no_alarm(channel, &hazard::hear(channel))?;
        }
    }
    let energies = channels.iter().map(|clip| covariance(clip, clip));
    let (loudest, energy) = loudest(energies).ok_or(Refusal::Silent)?;
    let clip = channels.swap_remove(loudest);
    // The residual of a least-squares fit, so that a copy may have any gain and either polarity.
    let leaves_sound_out = channels.iter().any(|other| {
        let residual = covariance(other, other) - covariance(other, &clip).powi(2) / energy;
        residual > energy * power_ratio(COPY_DB)
    });
    if is_for_radio && leaves_sound_out {
        return Err(Refusal::ChannelsDiffer);
    }
    Ok(Chosen {
        clip,
        leaves_sound_out,
    })
}

/// Summed over the samples, and not divided by their count.
fn covariance(one: &Clip, other: &Clip) -> f64 {
    let (mut products, mut sums) = (0.0, (0.0, 0.0));
    for (&a, &b) in one.samples.iter().zip(other.samples.iter()) {
        let (a, b) = (f64::from(a), f64::from(b));
        products += a * b;
        sums = (sums.0 + a, sums.1 + b);
    }
    products - sums.0 * sums.1 / one.samples.len().max(1) as f64
}
