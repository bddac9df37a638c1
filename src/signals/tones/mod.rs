//! Signals made of steady tones: the two alarms of 47 CFR 80.317, and the calibration signals.
//!
//! Each is generated as a [`Tones`] sequence, which is exact at any rate. They carry no message. One
//! tone tracker serves the measurement of them all, and the sorter gives each tone to one signal.
//! What counts as an alarm is far wider than the rules, so that a bad one is found, fails, and is
//! still a hazard.

pub mod alarm;
mod calibration;
mod readout;
mod rule;
mod sequence;
mod series;
mod signal;
mod sorter;
mod telegraph;
mod two_tone;

pub use calibration::Calibration;
pub use readout::{ToneReadout, Trim};
pub use rule::TwoToneRule;
pub use sequence::{LENGTH_S, Tones};
pub use signal::ToneSignals;
