//! One transmission as far as it has been heard, and its measurement.

use num_complex::Complex32;

use super::ambient::Ambient;
use super::bandwidth::Heard;
use super::detail::RfDetail;
use super::detector::FRAME_S;
use super::figures::NAME;
use super::limits::Limits;
use super::outskirts::Glimpses;
use super::tally::Tally;
use super::timers::{self, Timing};
use super::{judge, mask};
use crate::signals::measurement::{MeasuredKind, Measurement};

const KIND: MeasuredKind = MeasuredKind {
    name: NAME,
    title: "RF transmission",
    band: None,
    markers: &[],
    max_gap_s: 0.1,
};

pub struct Transmission {
    /// In frames.
    pub first: u64,
    pub end: u64,
    pub peak: f64,
    /// Those not yet tallied, from `first_sample` on.
    pub samples: Vec<Complex32>,
    pub first_sample: u64,
    pub tally: Tally,
    pub after: Ambient,
    /// While it was on the air, and after.
    pub outskirts: [Glimpses; 2],
    pub is_clipped: bool,
}

impl Transmission {
    /// `None` if it was a neighbor's.
    pub fn measurement(
        &self,
        limits: &Limits,
        (before, outskirts_before): (&Ambient, &Glimpses),
        timing: Timing,
    ) -> Option<Measurement> {
        // A frame counts once the signal fills about a quarter of it.
        let [early_s, late_s] = timing
            .are_ends_cut
            .map(|is_cut| if is_cut { 0.0 } else { FRAME_S / 4.0 });
        let start_s = self.first as f64 * FRAME_S + early_s;
        let mut measurement = Measurement::new(KIND, start_s, self.end as f64 * FRAME_S - late_s);
        let mut detail = RfDetail {
            channel_hz: limits.is_channel_known.then_some(limits.channel_hz),
            emission: limits.emission,
            power_w: limits.power_w(),
            carrier_offset_hz: self.tally.carrier_hz.spanned(),
            is_ongoing: false,
            spectrum: Vec::new(),
            resolution_hz: limits.resolution_hz(),
            mask: Default::default(),
        };
        if self.tally.length_s > 0.0 {
            let spectrum = Heard::new(&self.tally, limits, [before, &self.after]);
            if (spectrum.outline.center_hz - limits.assigned_hz()).abs() > limits.search_hz() {
                return None;
            }
            judge::judge(&mut measurement, &self.tally, &spectrum, self.is_clipped);
            let [during, after] = &self.outskirts;
            if let Some(stray) = during.stray(&spectrum, [outskirts_before, after]) {
                judge::allow_for(stray, &mut measurement);
            }
            let middle_hz = judge::mask_middle_hz(&spectrum, &self.tally).value;
            detail.spectrum = mask::spectrum(&spectrum, middle_hz);
            detail.mask = mask::outline(&spectrum, middle_hz);
        } else {
            (measurement.notes)
                .push("The capture is narrower than the emission, so only its time was measured.");
        }
        timers::judge(&mut measurement, limits, timing);
        measurement.rf = Some(Box::new(detail));
        Some(measurement)
    }
}
