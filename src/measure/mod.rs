//! Measurements of audio against the rules' limits.

mod analyzer;
pub mod audit;
mod background;
mod burst;
mod call;
mod channels;
mod check;
mod clock;
mod dots;
mod fsk;
mod history;
mod level;
mod limits;
mod losses;
mod measurement;
mod picture;
mod reference;
mod sorter;
mod spectrum;
mod statistics;
mod telegraph;
mod tones;
mod two_tone;

pub use analyzer::Analyzer;
pub use background::drop_background;
pub use burst::{Burst, BurstFinder, Keying};
pub use call::modulation;
pub use channels::merge_channels;
pub use check::{Check, Estimate, Figure, Limit, Reading, Verdict, summarise, summary};
pub use clock::{Clock, ClockError};
pub use level::{FLOOR_DBFS, Level, Rating};
pub use measurement::{Measurement, Options, Signal};
pub use reference::Calibrator;
pub use spectrum::{Peak, Spectrum};
pub use tones::Tone;
pub use two_tone::TwoToneRule;
