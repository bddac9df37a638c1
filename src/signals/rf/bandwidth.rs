//! A transmission's mean spectrum, what in it is not the transmitter's, and its occupied bandwidth.

use super::ambient::{Ambient, LINE_REACH_HZ};
use super::density::{Density, around};
use super::limits::{FAR_ZONE, Limits};
use super::tally::{Outline, Tally};
use crate::dsp::Estimate;

/// 2.202(a): the share of the mean power that is left out on each side.
const TAIL_SHARE: f64 = 0.005;
/// How far the noise may be from flat.
const NOISE_SHARE_OF_DOUBT: f64 = 0.1;
/// A receiver's mirror image of a signal is at least 30 dB down.
const IMAGE_SHARE: f64 = 1e-3;
/// Power this many times what others put there is the transmitter's own.
const OWN_RATIO: f64 = 4.0;
const VHF_CHANNEL_SPACING_HZ: f64 = 25_000.0;

pub struct Heard<'a> {
    pub density: &'a Density,
    pub length_s: f64,
    pub outline: Outline,
    pub limits: &'a Limits,
    /// Before the transmission and after it.
    ambients: [&'a Ambient; 2],
    /// The offsets of other VHF channels that seem to be in use.
    neighbors_hz: Vec<f64>,
}

impl<'a> Heard<'a> {
    pub fn new(tally: &'a Tally, limits: &'a Limits, ambients: [&'a Ambient; 2]) -> Self {
        let mut heard = Self {
            density: &tally.density,
            length_s: tally.length_s,
            outline: Outline::of(&tally.density, limits),
            limits,
            ambients,
            neighbors_hz: Vec::new(),
        };
        // With silence to compare, what comes and goes with the key is the transmitter's.
        if limits.emission.is_wide_fm() && !ambients.iter().any(|it| it.is_known()) {
            let channels = [-2.0, -1.0, 1.0, 2.0]
                .map(|count| limits.assigned_hz() + count * VHF_CHANNEL_SPACING_HZ);
            let in_use = channels.into_iter().filter(|&hz| heard.is_station_at(hz));
            heard.neighbors_hz = in_use.collect();
        }
        heard
    }

    /// Whether there is a modulated signal too strong for a spur, with a valley between it and ours.
    fn is_station_at(&self, hz: f64) -> bool {
        const REACH_HZ: f64 = 8000.0;
        let power = self.density.power(around(hz, REACH_HZ));
        let (_, line) = self.density.strongest_line(around(hz, REACH_HZ), 150.0);
        let valley_hz = hz - (VHF_CHANNEL_SPACING_HZ / 2.0).copysign(hz - self.outline.center_hz);
        let valley = self.density.power(around(valley_hz, REACH_HZ / 4.0));
        power > TAIL_SHARE * self.outline.power && line < 0.7 * power && valley < 0.1 * power
    }

    pub fn is_spike(&self, hz: f64, reach_hz: f64) -> bool {
        let blur_hz = 10.0 / self.length_s.min(1.0) + self.density.cell_hz;
        (hz - self.limits.spike_hz).abs() < reach_hz + blur_hz
    }

    /// Whether what lies about an offset may come from another station, or from the receiver.
    pub fn may_be_foreign(&self, hz: f64) -> bool {
        let near = |hz: f64| self.density.power(around(hz, LINE_REACH_HZ));
        let ambient = (self.ambients).map(|it| it.line_power(hz, self.outline.noise_per_hz));
        let image = IMAGE_SHARE * near(2.0 * self.limits.spike_hz - hz);
        let is_near = |other: &f64| (hz - other).abs() < VHF_CHANNEL_SPACING_HZ / 2.0;
        near(hz) < OWN_RATIO * (ambient[0].max(ambient[1]) + image)
            || self.neighbors_hz.iter().any(is_near)
    }

    /// The uncertainty is how far the edges move if noise has taken from each tail, or added to it.
    pub fn occupied_hz(&self) -> Estimate {
        let (authorized_hz, cell_hz) = (self.limits.emission.authorized_hz, self.density.cell_hz);
        let Outline {
            center_hz,
            noise_per_hz,
            ..
        } = self.outline;
        let band_hz = around(center_hz, FAR_ZONE * authorized_hz);
        let cells = self.density.cells(band_hz.clone());
        let low_hz = cells.clone().next().map_or(0.0, |it| it.0 - cell_hz / 2.0);
        let own = |(hz, power): (f64, f64)| {
            let is_outside = (hz - center_hz).abs() > authorized_hz / 2.0;
            let is_left_out = is_outside && (self.is_spike(hz, 0.0) || self.may_be_foreign(hz));
            if is_left_out {
                0.0
            } else {
                power - noise_per_hz * cell_hz
            }
        };
        let own = Density::from_cells(low_hz, cell_hz, cells.map(own));
        let tail = TAIL_SHARE * own.power(band_hz);
        let side_hz = (FAR_ZONE - 0.5) * authorized_hz;
        let chance = 3.0 / (side_hz * self.length_s).sqrt();
        let doubt = 0.02 * tail + noise_per_hz * side_hz * (NOISE_SHARE_OF_DOUBT + chance);
        let [narrowest, value, widest] = [tail + doubt, tail, tail - doubt].map(|tail| {
            let [low, high] = own.edges_hz(tail.max(0.0));
            (high - low).max(0.0)
        });
        let blur_hz = cell_hz + 8.0 / self.length_s.min(4.0);
        Estimate::new(value, (widest - value).max(value - narrowest) + blur_hz)
    }
}
