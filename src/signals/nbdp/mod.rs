//! Narrow-band direct printing (SITOR; ITU-R M.476 and M.625), and NAVTEX (M.540) on top of it.
//!
//! A text is a row of seven-bit signals, each with four B and three Y. Mode B sends each twice, and
//! mode A sends them in blocks that the other station acknowledges. A [`Transmission`] is what is
//! sent, and a [`Sending`] keys it, with faults. The [`Receiver`] reports each message that it finds
//! as a [`Heard`], good or damaged, and prints `*` for any character that it is not sure of.

mod annotations;
mod code;
mod formats;
mod heard;
mod identity;
mod measure;
mod message;
mod navtex;
pub mod nrx;
mod receiver;
mod signal;
mod transmission;
mod transmitter;

pub use formats::{NAME, NAVTEX_NAME, error_percent, title};

pub use heard::{Heard, Mode};
pub use identity::Identity;
pub use navtex::{DROPPED_RATE, Navtex, NavtexId, WELL_RECEIVED_RATE};
pub use receiver::Receiver;
pub use signal::{Nbdp, hazard_of, hear};
pub use transmission::{MAX_TEXT_CHARACTERS, TextError, Transmission};
pub use transmitter::{SendError, Sending};
