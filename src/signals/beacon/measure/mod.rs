//! A burst against C/S T.001: its timing from audio or IQ, and from IQ its carrier and its modulation.

mod crossing;
mod envelope;
mod frequency;
mod meter;
mod phase;
mod quieting;

pub use frequency::{Clipping, is_mistuned_to, judge_frequency};
pub use meter::BurstMeter;
