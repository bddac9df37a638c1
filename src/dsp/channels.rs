//! The stereo rule. Channels are never mixed, since a mix cancels a signal that is inverted on one
//! and adds the other's noise. Each gets a listener of its own, and what takes only one takes the loudest.

use super::level::ac_power;

/// Pairs each listener with its channel's next samples. `start` makes the listener to a new channel,
/// given those so far. If channels drop out the rest stand in, so that every listener keeps time.
pub fn fan_out<'a, Listener, Channel>(
    listeners: &'a mut Vec<Listener>,
    channels: &'a [Channel],
    mut start: impl FnMut(&[Listener]) -> Listener,
) -> impl Iterator<Item = (&'a mut Listener, &'a Channel)> {
    while listeners.len() < channels.len() {
        listeners.push(start(listeners));
    }
    listeners.iter_mut().zip(channels.iter().cycle())
}

/// The channel with the most of these powers, and that power.
pub fn loudest(powers: impl IntoIterator<Item = f64>) -> Option<(usize, f64)> {
    let numbered = powers.into_iter().enumerate();
    numbered.max_by(|one, other| one.1.total_cmp(&other.1))
}

pub fn into_loudest(mut channels: Vec<Vec<f32>>) -> Vec<f32> {
    let loudest = loudest(channels.iter().map(|samples| ac_power(samples)));
    loudest.map_or_else(Vec::new, |(index, _)| channels.swap_remove(index))
}

/// Whether two channels are the same, either way up.
pub fn is_copy(one: &[f32], other: &[f32]) -> bool {
    one == other || one.iter().zip(other).all(|(a, b)| *a == -b)
}

/// A working converter always has some noise, and a muted or denied one has none.
pub fn moves(samples: &[f32]) -> bool {
    samples.windows(2).any(|pair| pair[0] != pair[1])
}
