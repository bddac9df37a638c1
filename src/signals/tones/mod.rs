//! TODO

pub mod alarm;
mod calibration;
mod sequence;
mod sorter;
pub mod telegraph;
pub mod two_tone;

pub use calibration::Calibration;
pub use sequence::Tones;
pub use sorter::{MIN_STEADY_S, Sorter};
