//! A transmission's mean spectrum, what in it is not the transmitter's, and its occupied bandwidth.

use super::ambient::{Ambient, LINE_REACH_HZ};
use super::density::{Density, around};
use super::limits::{FAR_ZONE, Limits};
use super::skirt::Skirt;
use super::tally::{Outline, Tally};
use crate::dsp::Estimate;

/// 2.202(a): the share of the mean power that is left out on each side.
const TAIL_SHARE: f64 = 0.005;
/// How far the noise may be from flat.
const NOISE_SHARE_OF_DOUBT: f64 = 0.1;
/// A receiver's mirror image of a signal is at least 30 dB down.
pub const IMAGE_SHARE: f64 = 1e-3;
/// Power this many times what others put there is the transmitter's own.
pub const OWN_RATIO: f64 = 4.0;
/// What rounding to 8 bits adds across the capture, which a quiet receiver shows only with a signal.
pub const ROUNDING_POWER: f64 = 1e-5;
/// A DC spike shifts by no more than this when a signal comes: -40 dBFS.
const SPIKE_SHIFT_POWER: f64 = 1e-4;
/// A segment's tapers spread a line over this share of the authorized bandwidth.
const SPIKE_LEAK_SHARE: f64 = 0.008;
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
    /// What the receiver's noise was in silence.
    silent_per_hz: Option<f64>,
    skirt: Skirt,
    own: Density,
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
            silent_per_hz: None,
            skirt: Skirt::none(0.0),
            own: Density::silent(0.0..0.0, 1.0),
        };
        // With silence to compare, what comes and goes with the key is the transmitter's, even noise.
        let silent_per_hz = ambients.iter().filter_map(|it| it.noise_per_hz());
        if let Some(silent_per_hz) = silent_per_hz.reduce(f64::max) {
            let receiver_per_hz = silent_per_hz + ROUNDING_POWER / limits.rate_hz;
            heard.silent_per_hz = Some(receiver_per_hz);
            if heard.outline.noise_per_hz > OWN_RATIO * receiver_per_hz {
                heard.outline.noise_per_hz = receiver_per_hz;
            }
        }
        if limits.emission.is_wide_fm() && !heard.has_silence() {
            let channels = [-2.0, -1.0, 1.0, 2.0]
                .map(|count| limits.assigned_hz() + count * VHF_CHANNEL_SPACING_HZ);
            let in_use = channels.into_iter().filter(|&hz| heard.is_station_at(hz));
            heard.neighbors_hz = in_use.collect();
        }
        let (center_hz, noise_per_hz) = (heard.outline.center_hz, heard.outline.noise_per_hz);
        let edge_hz = limits.emission.authorized_hz / 2.0;
        let skirt = Skirt::fit(heard.density, center_hz, edge_hz, heard.length_s);
        heard.skirt = skirt.unwrap_or(Skirt::none(noise_per_hz));
        heard.skirt.floor_per_hz = heard.skirt.floor_per_hz.min(noise_per_hz);
        // The mask hangs from the mean power, which includes what is spread outside the channel.
        heard.own = heard.own();
        heard.outline.power = (heard.own.power(heard.own.span_hz())).max(heard.outline.power);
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

    fn reaches_spike(&self, hz: f64, reach_hz: f64) -> bool {
        let leak_hz = SPIKE_LEAK_SHARE * self.limits.emission.authorized_hz;
        let blur_hz = 12.0 / self.length_s.min(1.0) + leak_hz + self.density.cell_hz;
        (hz - self.limits.spike_hz).abs() < reach_hz + blur_hz
    }

    /// Whether a band reaches the DC spike, unless far more lies there than did in silence.
    pub fn is_spike(&self, hz: f64, reach_hz: f64) -> bool {
        self.reaches_spike(hz, reach_hz)
            && (!self.has_silence() || self.may_be_foreign(self.limits.spike_hz))
    }

    /// Whether this much power in a band may be the spike's, which shifts a little with a signal.
    pub fn may_be_shifted_spike(&self, hz: f64, reach_hz: f64, power: f64) -> bool {
        self.reaches_spike(hz, reach_hz) && power < SPIKE_SHIFT_POWER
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

    /// Whether the channel was heard with the transmitter off, before or after.
    fn has_silence(&self) -> bool {
        self.ambients.iter().any(|it| it.is_known())
    }

    /// Whether something strong was left out, only because it looks like another station.
    pub fn has_guessed_neighbors(&self) -> bool {
        !self.neighbors_hz.is_empty()
    }

    /// The spectrum less the noise and what is foreign, as far out as those can be told.
    fn own(&self) -> Density {
        let (authorized_hz, cell_hz) = (self.limits.emission.authorized_hz, self.density.cell_hz);
        let band_hz = match self.has_silence() {
            true => self.density.span_hz(),
            false => around(self.outline.center_hz, FAR_ZONE * authorized_hz),
        };
        let cells = self.density.cells(band_hz);
        let low_hz = cells.clone().next().map_or(0.0, |it| it.0 - cell_hz / 2.0);
        let own = |(hz, power): (f64, f64)| {
            let distance_hz = (hz - self.outline.center_hz).abs();
            let is_outside = distance_hz > authorized_hz / 2.0;
            if is_outside && (self.is_spike(hz, 0.0) || self.may_be_foreign(hz)) {
                self.skirt.per_hz(distance_hz) * cell_hz
            } else {
                power - self.skirt.floor_per_hz * cell_hz
            }
        };
        Density::from_cells(low_hz, cell_hz, cells.map(own))
    }

    /// The uncertainty is how far the edges move if noise has taken from each tail, or added to it.
    /// Noise that was not heard in silence may be the transmitter's, and a skirt may end where the
    /// spectrum does.
    pub fn occupied_hz(&self) -> Estimate {
        let (span_hz, center_hz) = (self.own.span_hz(), self.outline.center_hz);
        let beyond =
            [span_hz.start, span_hz.end].map(|hz| self.skirt.beyond((hz - center_hz).abs()));
        let tail = TAIL_SHARE * (self.own.power(span_hz.clone()) + beyond[0] + beyond[1]);
        let side_hz = (span_hz.end - span_hz.start - self.limits.emission.authorized_hz) / 2.0;
        let side_hz = side_hz.max(self.limits.resolution_hz());
        let noise = self.skirt.floor_per_hz * side_hz;
        let chance = 3.0 / (side_hz * self.length_s).sqrt();
        let doubt = 0.02 * tail + noise * (NOISE_SHARE_OF_DOUBT + chance);
        let unowned = (noise - self.silent_per_hz.unwrap_or(0.0) * side_hz).max(0.0);
        let unseen = self.skirt.beyond(self.limits.reach_from(center_hz));
        let edge_hz = |tail: f64, side: usize| match tail - beyond[side] {
            _ if tail <= 0.0 => [span_hz.start, span_hz.end][side],
            ..=0.0 => center_hz + [-1.0, 1.0][side] * self.skirt.distance_hz(tail),
            within => self.own.edges_hz(within)[side],
        };
        let tails = [tail + doubt + unseen, tail, tail - doubt - unowned];
        let [narrowest, value, widest] = tails.map(|it| (edge_hz(it, 1) - edge_hz(it, 0)).max(0.0));
        let blur_hz = self.density.cell_hz + 8.0 / self.length_s.min(4.0);
        Estimate::new(value, (widest - value).max(value - narrowest) + blur_hz)
    }
}
