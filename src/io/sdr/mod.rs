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
mod virtual_link;

pub use capture::open;
pub use choice::{GAIN_RANGE_DB, PPM_RANGE, Sdr, Source};
pub use usb::dongles;
