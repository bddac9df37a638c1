//! What is measured of a burst and of a homer. Scripts rely on the names.

use crate::check::Figure;

/// The `signal` keys of their JSON.
pub const BURST: &str = "beacon";
pub const HOMER: &str = "homer";

pub const BIT_RATE: Figure = Figure::new("bit_rate", "bit rate", "bit/s", 2);
pub const CARRIER_LENGTH: Figure = Figure::new("carrier_ms", "plain carrier", "ms", 1);
pub const BURST_LENGTH: Figure = Figure::new("burst_ms", "burst length", "ms", 1);
/// Audio shows only when the receiver was quieted, and not the power.
pub const QUIET_CARRIER_LENGTH: Figure = Figure::new(
    CARRIER_LENGTH.name,
    "plain carrier, by the quieting",
    "ms",
    1,
);
pub const QUIET_BURST_LENGTH: Figure =
    Figure::new(BURST_LENGTH.name, "burst length, by the quieting", "ms", 1);
pub use crate::signals::rf::figures::FREQUENCY_ERROR;
pub const NEAREST_FREQUENCY_ERROR: Figure = Figure::new(
    FREQUENCY_ERROR.name,
    "error from the nearest channel",
    "Hz",
    0,
);
/// Corrected by the SDR's calibration.
pub const FREQUENCY: Figure = Figure::new("frequency_hz", "carrier frequency", "Hz", 0);
/// What the frequency error is from.
pub const CHANNEL: Figure = Figure::new("channel_hz", "channel", "Hz", 0);
/// Half of the swing from peak to peak, and then each peak from the plain carrier's phase.
pub const DEVIATION: Figure = Figure::new("phase_deviation_rad", "phase deviation", "rad", 3);
pub const ADVANCE: Figure = Figure::new("positive_deviation_rad", "positive peak", "rad", 3);
pub const RETARD: Figure = Figure::new("negative_deviation_rad", "negative peak", "rad", 3);
pub const RISE_TIME: Figure = Figure::new("rise_time_us", "rise time", "µs", 0);
pub const FALL_TIME: Figure = Figure::new("fall_time_us", "fall time", "µs", 0);
pub const SYMMETRY: Figure = Figure::new("symmetry", "asymmetry", "", 3);
pub const CARRIER_TO_NOISE: Figure = Figure::new("cn0_dbhz", "carrier over noise", "dB-Hz", 0);

pub const SWEEP_RATE: Figure = Figure::new("sweep_rate_hz", "sweep rate", "Hz", 2);
pub const SWEEP_RANGE: Figure = Figure::new("sweep_range_hz", "sweep range", "Hz", 0);
pub const SWEEP_TOP: Figure = Figure::new("sweep_top_hz", "highest tone", "Hz", 0);
pub const SWEEP_BOTTOM: Figure = Figure::new("sweep_bottom_hz", "lowest tone", "Hz", 0);
/// Negative for a sweep downward.
pub const SWEEP_SLOPE: Figure = Figure::new("sweep_slope_hz_per_s", "sweep slope", "Hz/s", 0);
pub const CARRIER_SHARE: Figure = Figure::new("carrier_percent", "power within ±30 Hz", "%", 0);
pub const MODULATION_FACTOR: Figure = Figure::new("modulation_factor", "modulation factor", "", 2);
pub const DUTY: Figure = Figure::new("duty_percent", "modulation duty", "%", 0);
