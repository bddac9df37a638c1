//! The margin to the emission mask of 80.211.
//!
//! A window of the resolution bandwidth slides through each step of the mask. The margin is that of
//! the worst window whose power is plainly the transmitter's. But it passes only if all that was
//! heard is under the mask, noise and neighbors too, since they may hide more.

use std::ops::Range;

use super::bandwidth::{Heard, ROUNDING_POWER};
use super::density::{around, steps};
use super::limits::Zone;
use crate::dsp::{Estimate, decibels};

/// How flat a receiver is across the span, in dB.
const FLATNESS_DB: f64 = 0.5;
/// An 8-bit converter makes spurs of its own, under -60 dBFS and 50 dB or more under the signal.
pub const SPUR_POWER: f64 = 1e-6;
const SPUR_SHARE: f64 = 1e-5;
/// Under -30 dBFS, 8 bits would leave more noise than any mask can be seen through.
const FAINT_POWER: f64 = 1e-3;
const PLOT_POINTS: f64 = 600.0;

pub struct Margin {
    pub db: Estimate,
    /// Nothing of the transmitter's is plainly over the mask, but the floor or another signal is.
    pub is_hidden: bool,
    /// Nothing of the transmitter's was seen, so it is the floor's margin.
    pub is_of_floor: bool,
}

struct Window {
    /// With all the power in it.
    least_margin_db: f64,
    /// With the transmitter's, where that can be told apart.
    own_margin_db: Option<Estimate>,
    /// Its power is so low that it may be the converter's.
    may_be_spur: bool,
}

/// `middle_hz` is where the mask is centered, give or take `doubt_hz`.
pub fn margin(heard: &Heard, middle_hz: f64, doubt_hz: f64) -> Option<Margin> {
    let mut margin = margin_about(heard, middle_hz)?;
    let moved = [-doubt_hz, doubt_hz].map(|hz| margin_about(heard, middle_hz + hz));
    for moved in moved.into_iter().flatten() {
        let (here, there) = (margin.db, moved.db);
        // Only a change toward the limit bears on the verdict.
        let change_db = (here.value - there.value) * here.value.signum();
        margin.db.uncertainty = here.uncertainty.max(there.uncertainty + change_db);
    }
    Some(margin)
}

fn margin_about(heard: &Heard, middle_hz: f64) -> Option<Margin> {
    let (zones, _) = heard.limits.mask();
    let windows: Vec<Window> = (zones.iter())
        .flat_map(|zone| [-1.0, 1.0].map(|side| slide(heard, zone, middle_hz, side)))
        .flatten()
        .collect();
    let least = windows.iter().map(|window| window.least_margin_db);
    let least_db = least.reduce(f64::min)?;
    let worst = |is_counted: &dyn Fn(&Window) -> bool| {
        let counted = windows.iter().filter(|window| is_counted(window));
        let margins = counted.filter_map(|window| window.own_margin_db);
        margins.min_by(|a, b| a.value.total_cmp(&b.value))
    };
    let seen = worst(&|_| true);
    let own = seen.unwrap_or(Estimate::new(least_db, FLATNESS_DB));
    let is_surely_over = worst(&|it| !it.may_be_spur).is_some_and(|it| it.value < -it.uncertainty);
    let hidden_db = own.value - least_db + FLATNESS_DB;
    let uncertainty = if is_surely_over {
        own.uncertainty
    } else {
        own.uncertainty.max(hidden_db)
    };
    Some(Margin {
        db: Estimate::new(own.value, uncertainty),
        is_of_floor: seen.is_none(),
        is_hidden: !is_surely_over
            && least_db < 0.0
            && (own.value >= 0.0 || own.value < -uncertainty),
    })
}

/// The windows that lie wholly within one side of a zone, but for those on the DC spike.
fn slide(heard: &Heard, zone: &Zone, middle_hz: f64, side: f64) -> Vec<Window> {
    let (half_hz, span_hz) = (heard.limits.resolution_hz() / 2.0, heard.limits.span_hz());
    let edge_hz = if side < 0.0 {
        span_hz.start
    } else {
        span_hz.end
    };
    let end_hz = zone.distance_hz.end.min(side * (edge_hz - middle_hz));
    let (first_hz, last_hz) = (zone.distance_hz.start + half_hz, end_hz - half_hz);
    let last = (last_hz >= first_hz).then_some(last_hz);
    let distances = steps(first_hz..last_hz, half_hz / 2.0).chain(last);
    distances
        .map(|distance_hz| middle_hz + side * distance_hz)
        .filter(|&hz| !heard.is_spike(hz, half_hz))
        .map(|hz| window(heard, hz, zone.under_mean_power_db))
        .collect()
}

fn window(heard: &Heard, hz: f64, under_db: f64) -> Window {
    let width_hz = heard.limits.resolution_hz();
    let total = heard.density.power(around(hz, width_hz / 2.0));
    let noise = heard.outline.noise_per_hz * width_hz;
    let (own, mean_power) = (total - noise, heard.outline.power);
    let margin_db = |power: f64| -decibels(power / mean_power) - under_db;
    // The noise in a window is a mean of this many independent values.
    let count = width_hz * heard.length_s;
    let is_own = own > noise * (8.0 / count.sqrt()).max(1.0) && !heard.may_be_foreign(hz);
    let scatter = (noise * (2.0 * own + noise) / count).sqrt() / own;
    let doubt_db = FLATNESS_DB + decibels(1.0 + 3.0 * scatter + 0.1 * noise / own);
    Window {
        least_margin_db: margin_db(total),
        own_margin_db: is_own.then(|| Estimate::new(margin_db(own), doubt_db)),
        may_be_spur: own < most_spur_power(heard)
            || heard.may_be_shifted_spike(hz, width_hz / 2.0, own),
    }
}

/// With too little noise to dither it, rounding makes spurs as strong for a weak signal as for a full one.
fn most_spur_power(heard: &Heard) -> f64 {
    let noise = heard.outline.noise_per_hz * heard.limits.rate_hz;
    if noise < 2.0 * ROUNDING_POWER && heard.outline.power > FAINT_POWER {
        SPUR_POWER
    } else {
        SPUR_POWER.min(SPUR_SHARE * heard.outline.power)
    }
}

/// The spectrum as the mask judges it, in kHz from `middle_hz` and dB over the mean power.
pub fn spectrum(heard: &Heard, middle_hz: f64) -> Vec<[f32; 2]> {
    let (half_hz, drawn_hz) = (heard.limits.resolution_hz() / 2.0, drawn(heard, middle_hz));
    let step_hz = ((drawn_hz.end - drawn_hz.start) / PLOT_POINTS).min(2.0 * half_hz);
    let point = |hz: f64| {
        // As an analyzer's peak detector does, it shows the most that lies between two points.
        let levels =
            [-0.25, 0.25].map(|by| heard.density.power(around(hz + by * step_hz, half_hz)));
        let db = decibels(levels[0].max(levels[1]) / heard.outline.power);
        [((hz - middle_hz) / 1000.0) as f32, db as f32]
    };
    let inside_hz = drawn_hz.start + half_hz..drawn_hz.end - half_hz;
    steps(inside_hz, step_hz).map(point).collect()
}

/// The lower and the upper half of the mask, on the same axes.
pub fn outline(heard: &Heard, middle_hz: f64) -> [Vec<[f32; 2]>; 2] {
    let (zones, _) = heard.limits.mask();
    let drawn_hz = drawn(heard, middle_hz);
    [drawn_hz.start, drawn_hz.end].map(|edge_hz| {
        let (reach_hz, side) = ((edge_hz - middle_hz).abs(), (edge_hz - middle_hz).signum());
        let point = |hz: f64, db: f64| [(side * hz.min(reach_hz) / 1000.0) as f32, -db as f32];
        let seen = zones.iter().filter(|it| it.distance_hz.start < reach_hz);
        let corners = seen.flat_map(|zone| {
            let ends_hz = [zone.distance_hz.start, zone.distance_hz.end];
            ends_hz.map(|hz| point(hz, zone.under_mean_power_db))
        });
        let top = point(zones[0].distance_hz.start, 0.0);
        std::iter::once(top).chain(corners).collect()
    })
}

fn drawn(heard: &Heard, middle_hz: f64) -> Range<f64> {
    let (span_hz, reach_hz) = (heard.limits.span_hz(), heard.limits.emission.authorized_hz);
    span_hz.start.max(middle_hz - 4.0 * reach_hz)..span_hz.end.min(middle_hz + 4.0 * reach_hz)
}
