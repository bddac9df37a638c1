//! From a capture of IQ to one channel, and to the audio that a radio tuned to it would give.
//!
//! A [`Tuning`] says which channel. The [`Tuner`] cuts it out with [`Downconverter`]s and
//! demodulates it. What comes out has fixed rates and no delay: sample `n` is `n / rate` seconds
//! into the capture, however that is cut into blocks. Nothing corrects the frequency or removes DC.

mod demodulator;
mod downconverter;
mod fir;
mod mixer;
mod periodogram;
mod tuner;
mod tuning;
pub mod waterfall;

pub use downconverter::Downconverter;
pub(crate) use fir::dot;
pub use tuner::{IqBlock, Tuner};
pub use tuning::{Channel, Coverage, Mode, PASS_HZ, RATE, Tuning, WIDE_PASS_HZ, WIDE_RATE_HZ};
