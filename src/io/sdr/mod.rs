//! An SDR as a live input: an RTL-SDR on USB, an rtl_tcp server, or the virtual transmitter.
//!
//! An [`Sdr`] is written as one line of text, which serves as an input card's id. Opened, it is a
//! `Capture` like a sound card's, whose audio comes with its IQ. It only receives: nothing here can
//! turn on a bias tee.

mod capture;
mod choice;
mod link;
mod tcp;
mod usb;

pub use capture::open;
pub use choice::{GAIN_RANGE_DB, PPM_RANGE, Sdr, Source};
pub use usb::dongles;

/// To be shown wherever a transmitter may be keyed into an SDR.
pub const ATTENUATOR_WARNING: &str = "A transmitter needs a dummy load, and 70 dB or more of loss ahead of the SDR. Keyed straight into it, it destroys the SDR.";
