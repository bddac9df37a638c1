//! The 121.5 MHz homer (A3X): a carrier, modulated by a tone that sweeps.
//!
//! The tracker follows the tone in an AM receiver's audio, or in the envelope of IQ, and gives each
//! train of sweeps. IQ also gives the carrier and the modulation.

mod carrier;
mod meter;
mod signal;
mod tracker;
mod train;

pub use signal::Homer;
