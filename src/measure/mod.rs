//! Measurements of audio against the rules' limits.

mod analyzer;
mod call;
mod check;
mod clock;
mod dots;
mod fsk;
mod history;
mod level;
mod limits;
mod measurement;
mod purity;
mod reference;
mod sorter;
mod spectrum;
mod statistics;
mod telegraph;
mod tones;
mod two_tone;

pub use analyzer::Analyzer;
pub use check::{Check, Estimate, Figure, Limit, Reading, Verdict, summary};
pub use clock::{Clock, ClockError};
pub use level::{FLOOR_DBFS, Level, Rating};
pub use measurement::{Measurement, Options, Signal};
pub use purity::{PureSignal, pure_signals};
pub use reference::Calibrator;
pub use spectrum::{Peak, Spectrum};
pub use tones::Tone;
pub use two_tone::TwoToneRule;
