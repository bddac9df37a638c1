//! The presets: what 80.209 and 80.211 ask of a station on a frequency, and where to look for it.

use std::ops::Range;

use super::calibration::RfCalibration;
use super::emission::{CHANNEL_70_HZ, Emission, Modulation, is_homing, is_satellite_beacon};
use super::options::{RfOptions, Station};
use crate::dsp::decibels;
use crate::dsp::iq::{Mode, Tuning};

const TOP_OF_HF_HZ: f64 = 30e6;
const AIR_BAND_HZ: Range<f64> = 108e6..137e6;
const MARINE_VHF_HZ: Range<f64> = 156e6..162.1e6;
const AMTS_HZ: Range<f64> = 216e6..220e6;
/// The mask's last step, in authorized bandwidths.
pub const FAR_ZONE: f64 = 2.5;
/// However narrow the emission, it is looked for this far on each side.
const LEAST_SEARCH_HZ: f64 = 1500.0;

/// One step of a mask.
#[derive(Clone, Debug)]
pub struct Zone {
    /// From the assigned frequency, on either side.
    pub distance_hz: Range<f64>,
    pub under_mean_power_db: f64,
}

/// Offsets are from the channel, as the receiver sees them.
#[derive(Clone, Debug)]
pub struct Limits {
    pub options: RfOptions,
    pub emission: Emission,
    /// A typical one, if the capture doesn't say.
    pub channel_hz: f64,
    pub is_channel_known: bool,
    /// The offsets that the samples truly hold.
    pub seen_hz: Range<f64>,
    /// Of the capture.
    pub rate_hz: f64,
    /// Where the receiver's DC spike is.
    pub spike_hz: f64,
}

impl Limits {
    pub fn new(tuning: Tuning, mut options: RfOptions) -> Self {
        let typical_hz = match tuning.mode {
            Mode::Fm => CHANNEL_70_HZ,
            Mode::Am => 121.5e6,
            Mode::Usb { .. } => 2187.5e3,
        };
        let known_hz = tuning.frequency_hz().filter(|&hz| hz > 0.0);
        let channel_hz = known_hz.unwrap_or(typical_hz);
        options.calibration = known_hz.and(options.calibration);
        if AMTS_HZ.contains(&channel_hz) {
            options.station = Station::Amts;
        }
        Self {
            options,
            emission: options.emission.unwrap_or(Emission::usual(tuning)),
            channel_hz,
            is_channel_known: known_hz.is_some(),
            seen_hz: tuning.seen_hz(),
            rate_hz: tuning.coverage.rate_hz,
            spike_hz: -tuning.offset_hz,
        }
    }

    pub fn calibration(&self) -> RfCalibration {
        self.options.calibration.unwrap_or(RfCalibration::UNKNOWN)
    }

    /// Where a carrier with no error is.
    pub fn carrier_hz(&self) -> f64 {
        self.calibration().apparent_offset_hz(self.channel_hz)
    }

    pub fn assigned_hz(&self) -> f64 {
        self.carrier_hz() + self.emission.assigned_over_carrier_hz()
    }

    /// How far from the assigned frequency a signal is still this channel's.
    pub fn search_hz(&self) -> f64 {
        let reach_hz = self.emission.authorized_hz / 2.0 + 1.5 * self.tolerance_hz();
        // A sideband may have been tuned by its assigned frequency, and not by its carrier.
        reach_hz.max(LEAST_SEARCH_HZ) + self.emission.assigned_over_carrier_hz()
    }

    /// The offsets over which the spectrum is kept.
    pub fn span_hz(&self) -> Range<f64> {
        let reach_hz = (4.0 * self.emission.authorized_hz).max(2.0 * self.search_hz());
        let middle_hz = self.assigned_hz();
        (middle_hz - reach_hz).max(self.seen_hz.start)..(middle_hz + reach_hz).min(self.seen_hz.end)
    }

    /// How far the samples reach from an offset, on the side where that is less.
    pub fn reach_from(&self, hz: f64) -> f64 {
        let span_hz = self.span_hz();
        (hz - span_hz.start).min(span_hz.end - hz)
    }

    /// 80.209(a).
    pub fn tolerance_hz(&self) -> f64 {
        let (hz, station) = (self.channel_hz, self.options.station);
        if hz < TOP_OF_HF_HZ {
            let is_printing = self.emission.modulation() == Modulation::ShiftKeyed
                && self.emission.class().ends_with('B');
            return match station {
                Station::SurvivalCraft if hz >= 4e6 => 50.0,
                Station::SurvivalCraft => 20.0,
                _ if is_printing => 10.0,
                _ => 20.0,
            };
        }
        let ppm = match station {
            _ if AIR_BAND_HZ.contains(&hz) || is_homing(hz) => 50.0,
            _ if is_satellite_beacon(hz) => 5.0,
            Station::Amts => 5.0,
            Station::Coast if self.power_w() >= 3.0 => 5.0,
            _ => 10.0,
        };
        hz * ppm / 1e6
    }

    pub fn power_w(&self) -> f64 {
        let is_hf = self.channel_hz < TOP_OF_HF_HZ;
        self.options.power_w.unwrap_or(match self.options.station {
            Station::Coast if is_hf => 1000.0,
            _ if is_hf => 150.0,
            Station::Coast | Station::Amts => 50.0,
            _ => 25.0,
        })
    }

    /// 80.203(c) is for a ship's VHF.
    pub fn needs_time_out(&self) -> bool {
        self.options.station == Station::Ship && MARINE_VHF_HZ.contains(&self.channel_hz)
    }

    /// The steps of 80.211, from the inside out, and its clause.
    pub fn mask(&self) -> ([Zone; 4], &'static str) {
        let hz = self.channel_hz;
        let far_db = 43.0 + decibels(self.power_w());
        let (steps_db, clause) = match self.emission.class() {
            _ if self.options.station == Station::SurvivalCraft => {
                ([25.0, 30.0, 30.0, 30.0], "80.211(d)")
            }
            _ if is_homing(hz) || is_satellite_beacon(hz) => {
                ([25.0, 30.0, 30.0, 30.0], "80.211(e)")
            }
            "A3X" => ([25.0, 30.0, 30.0, 30.0], "80.211(e)"),
            "H3E" | "J3E" | "R3E" => ([28.0, 28.0, 35.0, far_db], "80.211(a)"),
            _ => ([25.0, 35.0, 35.0, far_db], "80.211(f)"),
        };
        let edges = [0.5, 1.0, 1.5, FAR_ZONE, f64::INFINITY];
        let edges_hz = edges.map(|edge| edge * self.emission.authorized_hz);
        let zones = std::array::from_fn(|step| Zone {
            distance_hz: edges_hz[step]..edges_hz[step + 1],
            under_mean_power_db: steps_db[step],
        });
        (zones, clause)
    }

    /// 80.211 names none. These are 1 to 4 % of the authorized bandwidth, and 300 Hz is usual on VHF.
    pub fn resolution_hz(&self) -> f64 {
        match self.emission.authorized_hz {
            ..1000.0 => 10.0,
            ..5000.0 => 100.0,
            _ => 300.0,
        }
    }
}
