//! A transmitter's radio-frequency figures, from IQ. docs/rf-measurements.md gives the methods.
//!
//! The meter finds each transmission on the tuned channel, and works through it a segment at a
//! time, so that any length fits in bounded memory. Each segment adds to one spectrum, from which
//! come the occupied bandwidth and the mask, and is demodulated for the carrier and the modulation.
//! [`RfOptions`] and the channel's frequency choose the limits. What the receiver may have caused is
//! never held against the transmitter, and what it may have hidden never passes. RF has no messages
//! and no sound of its own, so it is no entry in the registry: the analyzer adds its meter for IQ.

mod am;
mod ambient;
mod bandwidth;
mod calibration;
mod carrier;
mod density;
mod detail;
mod detector;
mod deviation;
mod dsc_index;
mod emission;
pub mod figures;
mod fm;
mod judge;
mod limits;
mod mask;
mod meter;
mod options;
mod outskirts;
mod program;
mod segment;
mod skirt;
mod tally;
mod timers;
mod transmission;
mod transmitter_fault;
mod virtual_transmitter;

pub use calibration::{CalibrationError, RfCalibration};
pub use detail::RfDetail;
pub use emission::{CHANNEL_70_HZ, Emission};
pub use meter::RfMeter;
pub use options::{POWER_RANGE_W, RfOptions, Station, Timer};
pub use program::Program;
pub use transmitter_fault::TransmitterFault;
pub use virtual_transmitter::VirtualTransmitter;

/// Why a beacon's frequency doesn't pass unless its channel was stated.
pub(super) const CHANNEL_ASSUMED: &str = "A beacon doesn't name its channel, and one that is 3 kHz off lies on the next. The nearest is assumed, so the frequency can fail but not pass. Give the label's channel with --tune-hz, or in the EPIRB test.";

/// To be shown before a transmitter is keyed into an SDR.
pub const ATTENUATOR_WARNING: &str = "A transmitter destroys an SDR that is wired to it. Put the radio on a dummy load, with 70 dB or more of loss ahead of the SDR.";
