//! What is measured of a transmission. Scripts rely on the names.

use crate::check::{Figure, Notation};

/// The `signal` key of its JSON.
pub const NAME: &str = "rf";

pub const FREQUENCY_ERROR: Figure = Figure::new("frequency_error_hz", "frequency error", "Hz", 0);
pub const PEAK_DEVIATION: Figure = Figure::new("peak_deviation_hz", "peak deviation", "Hz", 0);
pub const MODULATION_INDEX: Figure = Figure::new("modulation_index", "modulation index", "", 2);
pub const Y_INDEX: Figure = Figure::new("y_modulation_index", "index of the Y tone", "", 2)
    .shown_as("index of the mark (Y)", Notation::Plain);
pub const B_INDEX: Figure = Figure::new("b_modulation_index", "index of the B tone", "", 2)
    .shown_as("index of the space (B)", Notation::Plain);
pub const AM_DEPTH: Figure = Figure::new("am_depth_percent", "modulation depth", "%", 1);
pub const OCCUPIED_BANDWIDTH: Figure =
    Figure::new("occupied_bandwidth_hz", "occupied bandwidth", "Hz", 0);
pub const MASK_MARGIN: Figure = Figure::new("mask_margin_db", "mask margin", "dB", 1);
/// With no calibration the assigned frequency can't be found, so the mask is centered on the signal.
pub const CENTERED_MASK_MARGIN: Figure =
    Figure::new(MASK_MARGIN.name, "mask margin, about the carrier", "dB", 1);
pub const MASK_REACH: Figure = Figure::new("mask_reach_hz", "mask seen out to", "Hz", 0);
/// Of something over the mask, beyond its reach.
pub const STRAY_OFFSET: Figure = Figure::new("stray_offset_hz", "stray signal at", "Hz", 0);
pub const STRAY_LEVEL: Figure = Figure::new("stray_level_db", "stray signal's level", "dB", 0);
pub const TIME_ON_AIR: Figure = Figure::new("time_on_air_s", "time on the air", "s", 3);
pub const LOCK_OUT: Figure = Figure::new("lock_out_s", "lock-out", "s", 3);
/// Of the receiver's full scale. It says nothing of the transmitter's power.
pub const LEVEL: Figure = Figure::new("rf_level_dbfs", "level at the SDR", "dBFS", 1);
pub const CARRIER_TO_NOISE: Figure =
    Figure::new("carrier_to_noise_db", "signal over noise", "dB", 0);
