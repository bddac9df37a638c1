//! Where beacons transmit (C/S T.012).

use crate::dsp::iq::{Channel, Mode};

pub const CHANNELS: [Channel; 6] = [
    channel("406.025 MHz", 406_025e3),
    channel("406.028 MHz", 406_028e3),
    channel("406.031 MHz", 406_031e3),
    channel("406.037 MHz", 406_037e3),
    channel("406.040 MHz", 406_040e3),
    channel("406.076 MHz", 406_076e3),
];

const fn channel(name: &'static str, hz: f64) -> Channel {
    let mode = Mode::Fm;
    Channel { name, hz, mode }
}

/// A message doesn't name its channel, so this is only a guess.
pub fn nearest_hz(hz: f64) -> f64 {
    let each = CHANNELS.iter().map(|channel| channel.hz);
    let nearest = each.min_by(|a, b| (a - hz).abs().total_cmp(&(b - hz).abs()));
    nearest.unwrap_or(hz)
}
