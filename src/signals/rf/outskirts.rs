//! The rest of the capture, beyond the span over which the mask is measured.
//!
//! It is seen only in glimpses, and is full of other stations and of the receiver's own products. So
//! what is found there never fails a transmitter, but it keeps the mask from passing.

use super::bandwidth::{Heard, IMAGE_SHARE, OWN_RATIO};
use super::density::{Density, around, steps};
use super::limits::FAR_ZONE;
use super::mask::SPUR_POWER;
use crate::dsp::iq::IqBlock;
use crate::dsp::{decibels, median};

/// It holds nearly all of a line's power.
const WINDOW_HZ: f64 = 500.0;
/// Another station's power moves about within this, from one glimpse to the next.
const STATION_REACH_HZ: f64 = 4000.0;
/// A silence is remembered for about a second.
const MOST_SILENT_GLIMPSES: u32 = 48;

/// The mean spectrum of the whole capture over some time, by offsets from the channel.
#[derive(Default)]
pub struct Glimpses {
    mean: Option<Density>,
    count: u32,
}

/// Something over the mask.
pub struct Stray {
    pub offset_hz: f64,
    /// Against the transmitter's mean power.
    pub level_db: f64,
}

impl Glimpses {
    pub fn add(&mut self, block: &IqBlock) {
        if block.whole.is_empty() {
            return;
        }
        let (rate_hz, count) = (block.tuning.coverage.rate_hz, block.whole.len());
        let bin_hz = rate_hz / count as f64;
        let low_hz = -(rate_hz + bin_hz) / 2.0 - block.tuning.offset_hz;
        let cells = block.whole.iter().map(|&power| f64::from(power));
        let glimpse = Density::from_cells(low_hz, bin_hz, cells);
        self.count += 1;
        match &mut self.mean {
            Some(mean) => mean.blend(&glimpse, 1.0 / f64::from(self.count)),
            None => self.mean = Some(glimpse),
        }
    }

    pub fn add_silence(&mut self, block: &IqBlock) {
        self.count = self.count.min(MOST_SILENT_GLIMPSES);
        self.add(block);
    }

    /// The strongest thing over the mask that was not there in the silences.
    pub fn stray(&self, heard: &Heard, silences: [&Self; 2]) -> Option<Stray> {
        let (mean, limits) = (self.mean.as_ref()?, heard.limits);
        let power = |hz: f64| mean.power(around(hz, WINDOW_HZ / 2.0));
        let places = steps(mean.span_hz(), WINDOW_HZ / 2.0);
        let noise = median(places.clone().map(power));
        let [.., outer] = limits.mask().0;
        let allowed = heard.outline.power / 10f64.powf(outer.under_mean_power_db / 10.0);
        let is_outside = |hz: &f64| {
            !limits.span_hz().contains(hz)
                && (hz - limits.assigned_hz()).abs() > FAR_ZONE * limits.emission.authorized_hz
                && (hz - limits.spike_hz).abs() > 2.0 * WINDOW_HZ
        };
        let others = |hz: f64| {
            let about = |density: &Density, hz| density.power(around(hz, STATION_REACH_HZ));
            let silences = silences.iter().filter_map(|it| it.mean.as_ref());
            let ambient = silences.map(|it| about(it, hz)).fold(0.0, f64::max);
            let over_noise = ambient - noise * 2.0 * STATION_REACH_HZ / WINDOW_HZ;
            noise + over_noise.max(0.0) + IMAGE_SHARE * about(mean, 2.0 * limits.spike_hz - hz)
        };
        let (offset_hz, strongest) = (places.map(|hz| (hz, power(hz))))
            .filter(|&(_, power)| power - noise > allowed.max(SPUR_POWER))
            .filter(|(hz, power)| is_outside(hz) && *power > OWN_RATIO * others(*hz))
            .max_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(Stray {
            offset_hz,
            level_db: decibels(strongest / heard.outline.power),
        })
    }
}
